/* SPDX-License-Identifier: BSD-2-Clause */

/* A draft is the output for a small file, made in memory ahead of the file's turn. */

#ifndef CLI_BATCH_DRAFT_H
#define CLI_BATCH_DRAFT_H

#include "files/source.h"

/* Nothing here reports a failure. The file is then coded in the usual way, which does. */
struct draft {
    zpz_direction direction;
    zpz_options options;
    bool verifies;   /* It succeeds only if its output decodes to its input. */
    uint64_t memory; /* The most that it takes, unless it unpacks deflate streams. */

    /*
     * The size of a file does not show how much it unpacks to. So the coders of drafts that may
     * unpack count what they allocate, and fail if together they would pass a limit.
     */
    size_t shared_limit; /* Or 0. */
    size_t allocated;

    uint8_t *input;
    size_t input_size;
    uint8_t *output;
    size_t output_size; /* Until it is coded, the room that it needs. */

    bool succeeded;
    double seconds; /* That the coding took. */

    /* The pool's. */
    struct draft *newer;
    bool done;
};

/* False unless the source is a regular file of one .zpz block that fits in half of this memory. */
bool draft_plan(struct draft *draft, const struct settings *settings, const struct source *source,
                uint64_t memory_for_all);

/* Reads the input. After a failure there is nothing to free. */
bool draft_load(struct draft *draft, int fd);

/* Runs in any thread, and starts no other. */
void draft_code(struct draft *draft);

void draft_free(struct draft *draft);

#endif
