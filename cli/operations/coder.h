/* SPDX-License-Identifier: BSD-2-Clause */

/* Moving one input through the library. */

#ifndef CLI_OPERATIONS_CODER_H
#define CLI_OPERATIONS_CODER_H

#include "batch/draft.h"
#include "files/sink.h"
#include "files/source.h"
#include "operations/digest.h"
#include "report/progress.h"

/* The caller sets the first two fields, and the rest to zeros. */
struct coder_result {
    bool has_digest;
    bool is_quiet; /* The run gets no summary. */

    struct totals totals;
    struct digest digest;      /* Of the uncompressed data. */
    zpz_options options;       /* As they were used. */
    const struct draft *draft; /* If it is all of the output. It lasts until the pool drops it. */
};

/*
 * Codes the rest of a source that has been peeked at. A NULL sink discards the output. Failures
 * are reported; the output that came before one is still written. result may be NULL.
 * With --recover, damage is reported, but is a failure only if nothing survives it.
 */
bool coder_run(const struct settings *settings, zpz_direction direction, struct source *source,
               struct sink *sink, struct coder_result *result);

#endif
