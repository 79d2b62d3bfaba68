/* SPDX-License-Identifier: BSD-2-Clause */

/* A hash table from the bytes at an anchor to the window position where they last stood. */

#ifndef ZPZ_DEDUP_SEARCH_ANCHOR_INDEX_H
#define ZPZ_DEDUP_SEARCH_ANCHOR_INDEX_H

#include "support/memory.h"

/*
 * An entry has the low bits of a position, and below them more bits of the hash, which rule out
 * most false candidates. In a window above 512 MiB, positions are rounded down to make room.
 */
struct zpz_anchor_index {
    uint32_t *entries;
    unsigned bits; /* The logarithm of the number in use, or 0 for none. */
    unsigned allocated_bits;
    unsigned check_bits;
    unsigned rounded_bits;
};

void zpz_anchor_index_init(struct zpz_anchor_index *index, uint64_t window);

/* Grows to at least 2^bits entries, and keeps all that it holds. */
bool zpz_anchor_index_reserve(struct zpz_anchor_index *index, const struct zpz_allocator *allocator,
                              unsigned bits);

/* Keeps the memory, but will grow in the same steps as a new index. */
static inline void zpz_anchor_index_clear(struct zpz_anchor_index *index)
{
    index->bits = 0;
}

/* The copy must hold no memory. */
bool zpz_anchor_index_copy(struct zpz_anchor_index *copy, const struct zpz_anchor_index *source,
                           const struct zpz_allocator *allocator);

/* Leaves it as zpz_anchor_index_init() did. */
void zpz_anchor_index_release(struct zpz_anchor_index *index,
                              const struct zpz_allocator *allocator);

static ALWAYS_INLINE uint32_t *index_entry(const struct zpz_anchor_index *index, uint32_t hash)
{
    return &index->entries[hash >> (32 - index->bits)];
}

static ALWAYS_INLINE uint32_t index_check(const struct zpz_anchor_index *index, uint32_t word)
{
    return word & ((1U << index->check_bits) - 1);
}

static ALWAYS_INLINE void index_store(const struct zpz_anchor_index *index, uint32_t hash,
                                      uint64_t position)
{
    *index_entry(index, hash) =
        (uint32_t)(position >> index->rounded_bits) << index->check_bits | index_check(index, hash);
}

/* The latest rounded position up to `end` that the entry can mean. It may wrap below 0. */
static ALWAYS_INLINE uint64_t index_position(const struct zpz_anchor_index *index, uint32_t entry,
                                             uint64_t end)
{
    uint64_t latest = end >> index->rounded_bits;
    uint32_t back = ((uint32_t)latest - (entry >> index->check_bits)) << index->check_bits;

    return (latest - (back >> index->check_bits)) << index->rounded_bits;
}

#endif
