/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Turns each job of a stream, in order, into literals and copies of earlier literals.
 *
 * A copy's source ends at or before the window position of the copy itself. It starts within the
 * job's own literals, or else within the last `window` literals as counted at the end of the job,
 * or lies in the reference.
 */

#ifndef ZPZ_DEDUP_SEARCH_FINDER_H
#define ZPZ_DEDUP_SEARCH_FINDER_H

#include "dedup/search/finder_state.h"
#include "dedup/search/prepared_job.h"

/* Allocates nothing. The window is from 1 KiB to 16 GiB. */
void zpz_finder_init(struct zpz_finder *finder, uint64_t window);

/*
 * The most that a finder holds at any time, for a stream of this size, or UINT64_MAX if that is
 * unknown. It is at most the window and 1 MiB.
 */
uint64_t zpz_finder_memory(uint64_t window, uint64_t stream_size);

/* The window position of the next job's first literal. */
static inline uint64_t zpz_finder_position(const struct zpz_finder *finder)
{
    return finder->history.end;
}

/*
 * Lists the job's copies in `items`, which has room for zpz_finder_copies_max(), and takes its
 * literals into the window. Returns false if memory ran out, and the job can then be run again.
 */
bool zpz_finder_run(struct zpz_finder *finder, const struct zpz_allocator *allocator,
                    const struct zpz_prepared_job *job, struct zpz_copy *items, size_t *count);

/* Joins the job's literals at its start, and returns their number. */
size_t zpz_join_literals(uint8_t *job, size_t size, struct zpz_copies copies);

/* No later copy will come from before this point. Positions go on counting. */
void zpz_finder_empty(struct zpz_finder *finder);

/* Starts a new stream with the same window, at position 0. Keeps the memory, but no reference. */
void zpz_finder_reset(struct zpz_finder *finder, const struct zpz_allocator *allocator);

/* Before the first job. The literals' positions then follow those of the reference. */
struct zpz_fault zpz_finder_set_reference(struct zpz_finder *finder, const zpz_source *source,
                                          uint64_t budget, const struct zpz_allocator *allocator);

/* The copy must hold no memory. After a failure it can be ended. */
bool zpz_finder_copy(struct zpz_finder *copy, const struct zpz_finder *source,
                     const struct zpz_allocator *allocator);

void zpz_finder_end(struct zpz_finder *finder, const struct zpz_allocator *allocator);

#endif
