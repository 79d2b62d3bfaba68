/* SPDX-License-Identifier: BSD-2-Clause */

/* Completing the user's options for one input on this machine. */

#ifndef CLI_TUNING_H
#define CLI_TUNING_H

#include "source.h"

/* The source must have been peeked at. */
zpz_options tuning_options(const struct settings *settings, zpz_direction direction,
                           const struct source *source);

#endif
