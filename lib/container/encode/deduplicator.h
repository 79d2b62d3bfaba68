/* SPDX-License-Identifier: BSD-2-Clause */

/* The encoder's side of the window. It runs in the calling thread, on each job in turn. */

#ifndef ZPZ_CONTAINER_ENCODE_DEDUPLICATOR_H
#define ZPZ_CONTAINER_ENCODE_DEDUPLICATOR_H

#include "container/block/block.h"
#include "dedup/search/finder.h"

struct zpz_deduplicator {
    const struct zpz_allocator *allocator;
    uint64_t window;   /* As the header states it, or 0. */
    uint64_t position; /* Of the next literal. */
    uint64_t farthest; /* The highest in any stream so far, for which memory is still held. */
    uint16_t tag;
    struct zpz_finder finder;
    struct zpz_buffer list; /* The finder's latest copies. */
    struct zpz_buffer crcs; /* Theirs, until the literals are joined and there is room. */
};

/* Whether blocks of this method, which may be ZPZ_METHOD_AUTO, take part in a window. */
bool zpz_method_uses_window(unsigned method);

/* The most that it allocates for so many literals. */
uint64_t zpz_deduplicator_memory(const zpz_options *options, uint64_t literal_count);

/* The state starts as zeros. */
void zpz_deduplicator_init(struct zpz_deduplicator *deduplicator, const zpz_options *options,
                           const struct zpz_allocator *allocator);

/* Starts a new stream, and keeps the memory. */
void zpz_deduplicator_reset(struct zpz_deduplicator *deduplicator, const zpz_options *options);

/* From the first job, unless the header has gone out before it. */
void zpz_deduplicator_choose_tag(struct zpz_deduplicator *deduplicator,
                                 const struct zpz_block_job *block);

/*
 * Takes a job into the window if it is of a kind that belongs there, and leaves its literals and
 * copies in it. A job that `is_whole_stream` sets the window to what it needs, which may be none.
 */
struct zpz_fault zpz_deduplicate(struct zpz_deduplicator *deduplicator, struct zpz_block_job *block,
                                 bool is_whole_stream, size_t buffer_ceiling);

/* The copy starts as the same struct, and must be ended even after a failure. */
bool zpz_deduplicator_copy(struct zpz_deduplicator *copy, const struct zpz_deduplicator *source,
                           const struct zpz_allocator *allocator);

void zpz_deduplicator_end(struct zpz_deduplicator *deduplicator);

#endif
