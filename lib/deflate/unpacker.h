/* SPDX-License-Identifier: BSD-2-Clause */

/* Takes a job's literals apart, block by block. */

#ifndef ZPZ_DEFLATE_UNPACKER_H
#define ZPZ_DEFLATE_UNPACKER_H

#include "deflate/rebuilder.h"
#include "deflate/stream_list.h"
#include "methods/method.h"

/* How far the job's streams have been unpacked. */
struct zpz_unpacker {
    const uint8_t *literals;
    size_t literal_count;
    struct zpz_stream_list *list; /* Its resume point is for the next stream. */
    size_t next;
    size_t gap_max; /* A block ends before so many other bytes in a row. */
};

struct unpacked_block {
    /* The caller sets these. Neither the literals nor the plain and other bytes pass the capacity.
     */
    size_t start;
    size_t capacity;
    uint8_t *buffer; /* For the plain bytes, then the other bytes, and then BLOCK_SLACK. */
    uint8_t *corrections;
    size_t corrections_max;

    size_t end;
    size_t stream_bytes;
    struct unpacked_form form;
};

size_t zpz_unpacker_scratch(size_t capacity);

/*
 * Moves past at least one stream or fragment. Returns false unless something was unpacked, and has
 * been seen to rebuild. Of the task, it uses the scratch space and the CPU's features.
 */
bool zpz_unpack_block(struct zpz_unpacker *unpacker, struct unpacked_block *block,
                      const struct zpz_block_task *task);

#endif
