/* SPDX-License-Identifier: BSD-2-Clause */

/* The table that --compare prints. */

#ifndef CLI_COMPARE_H
#define CLI_COMPARE_H

#include "source.h"

/* The source must have been peeked at. */
void compare_source(const struct settings *settings, struct source *source);

#endif
