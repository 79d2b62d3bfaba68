/* SPDX-License-Identifier: BSD-2-Clause */

/* Moving one input through the library. */

#ifndef CLI_OPERATIONS_CODER_H
#define CLI_OPERATIONS_CODER_H

#include "files/sink.h"
#include "files/source.h"
#include "report/progress.h"

/*
 * Codes the rest of a source that has been peeked at. A NULL sink discards the output. Failures
 * are reported; the output that came before one is still written. totals may be NULL.
 * With --recover, damage is reported, but is a failure only if nothing survives it.
 */
bool coder_run(const struct settings *settings, zpz_direction direction, struct source *source,
               struct sink *sink, struct totals *totals);

#endif
