/* SPDX-License-Identifier: BSD-2-Clause */

/* The table that --benchmark prints. */

#ifndef CLI_OPERATIONS_BENCHMARK_H
#define CLI_OPERATIONS_BENCHMARK_H

#include "files/source.h"

/* The source must have been peeked at. */
void benchmark_source(const struct settings *settings, struct source *source);

#endif
