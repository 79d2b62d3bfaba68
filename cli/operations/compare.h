/* SPDX-License-Identifier: BSD-2-Clause */

/* The table that --compare prints. */

#ifndef CLI_OPERATIONS_COMPARE_H
#define CLI_OPERATIONS_COMPARE_H

#include "files/source.h"

/* The source must have been peeked at. */
void compare_source(const struct settings *settings, struct source *source);

#endif
