/* SPDX-License-Identifier: BSD-2-Clause */

/* A set of window positions, as sorted intervals that do not touch. It starts as an empty buffer.
 */

#ifndef ZPZ_DEDUP_WINDOW_INTERVALS_H
#define ZPZ_DEDUP_WINDOW_INTERVALS_H

#include "support/memory.h"

struct zpz_interval {
    uint64_t start;
    uint64_t end;
};

/* A set that needs more forgets its lowest. */
#define INTERVALS_MAX ((size_t)1024)

/* The most that a set allocates, also while it grows. */
#define INTERVALS_MEMORY (INTERVALS_MAX * sizeof(struct zpz_interval) * 3 / 2)

/* The first interval that ends after the position. If there is none, both ends are UINT64_MAX. */
struct zpz_interval zpz_intervals_find(const struct zpz_buffer *set, uint64_t position);

/* Where the last interval ends, or 0 for an empty set. */
uint64_t zpz_intervals_end(const struct zpz_buffer *set);

/* Returns false if memory ran out. */
bool zpz_intervals_add(struct zpz_buffer *set, struct zpz_interval added,
                       const struct zpz_allocator *allocator);

/* Removes all positions outside these bounds. */
void zpz_intervals_keep(struct zpz_buffer *set, struct zpz_interval bounds);

#endif
