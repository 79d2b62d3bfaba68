/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * The encoder's side of the window. The calling thread enters each job, and the thread that runs
 * the job deduplicates it, in three steps. Only the second is serial.
 *
 * 1. It prepares the job for the search, which needs nothing but the job.
 * 2. In its turn, it finds the copies and takes the literals into the window.
 * 3. It takes the copies' CRCs, and joins the literals.
 */

#ifndef ZPZ_CONTAINER_ENCODE_DEDUPLICATOR_H
#define ZPZ_CONTAINER_ENCODE_DEDUPLICATOR_H

#include "container/block/block.h"
#include "dedup/search/finder.h"

struct zpz_deduplicator {
    const struct zpz_allocator *allocator;
    uint64_t window; /* As the header states it, or 0. */
    uint16_t tag;

    /* The calling thread's. It cannot know how many of these bytes stay literals. */
    uint64_t entered;      /* The sizes of the stream's jobs in the window. */
    uint64_t most_entered; /* In any stream so far, for which memory may still be held. */

    /* For the job whose turn it is. */
    struct zpz_finder finder;
    uint64_t full_flush_offset; /* That of the job before. */
    bool is_searching;
};

/* Whether blocks of this method, which may be ZPZ_METHOD_AUTO, take part in a window. */
bool zpz_method_uses_window(unsigned method);

/* The most that it allocates for so many literals. */
uint64_t zpz_deduplicator_memory(const zpz_options *options, uint64_t literal_count);

/* Raises a job's demand to what deduplication needs, and to what it may leave. */
struct zpz_demand zpz_with_deduplication(struct zpz_demand demand, const struct zpz_level *level,
                                         unsigned method, size_t size);

/* The state starts as zeros. */
void zpz_deduplicator_init(struct zpz_deduplicator *deduplicator, const zpz_options *options,
                           const struct zpz_allocator *allocator);

/* Starts a new stream, and keeps the memory. */
void zpz_deduplicator_reset(struct zpz_deduplicator *deduplicator, const zpz_options *options);

/* From the first job, unless the header has gone out before it. */
void zpz_deduplicator_choose_tag(struct zpz_deduplicator *deduplicator,
                                 const struct zpz_block_job *block);

/* Gives a job its record's window and a turn, if it is of a kind that belongs in the window. */
struct zpz_fault zpz_deduplicator_enter(struct zpz_deduplicator *deduplicator,
                                        struct zpz_block_job *block, struct zpz_pipeline *pipeline);

/*
 * Leaves the literals and copies in a job that has a window. One that is the whole stream runs in
 * the calling thread, and sets the window to what it needs, which may be none. After a fault the
 * job is unchanged.
 */
struct zpz_fault zpz_deduplicate(struct zpz_deduplicator *deduplicator, struct zpz_block_job *block,
                                 struct zpz_workspace *workspace);

/* The copy starts as the same struct, and must be ended even after a failure. */
bool zpz_deduplicator_copy(struct zpz_deduplicator *copy, const struct zpz_deduplicator *source,
                           const struct zpz_allocator *allocator);

void zpz_deduplicator_end(struct zpz_deduplicator *deduplicator);

#endif
