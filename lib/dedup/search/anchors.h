/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Anchors are positions that are sampled by their content, as in Manber's "Finding Similar Files in
 * a Large File System" (1994). A position is one if the hash of its next eight bytes is large, so
 * two copies of a string have their anchors in the same places. A run of zeros has none.
 */

#ifndef ZPZ_DEDUP_SEARCH_ANCHORS_H
#define ZPZ_DEDUP_SEARCH_ANCHORS_H

#include "support/bytes.h"

/* So many bytes from an anchor on must exist. */
#define ANCHOR_SPAN ((size_t)16)

/* Anchors are collected a batch of positions at a time, so that their cache misses overlap. */
#define BATCH_SIZE ((size_t)2048)

static ALWAYS_INLINE uint64_t anchor_hash(const uint8_t *at)
{
    return load_le64(at) * UINT64_C(0x9E3779B97F4A7C15);
}

/* A hash of an anchor's eight bytes, and of up to eight more. */
static ALWAYS_INLINE uint32_t longer_hash(const uint8_t *at, uint64_t more)
{
    uint64_t hash = anchor_hash(at);

    return (uint32_t)(((hash << 32 | hash >> 32) + more) * UINT64_C(0xD6E8FEB86659FD93) >> 32);
}

/*
 * Lists the anchors among so many positions, and returns their number. One position in
 * 2^sparseness is an anchor. A branch on that would often be mispredicted.
 */
static ALWAYS_INLINE size_t collect_anchors(const uint8_t *data, size_t size, unsigned sparseness,
                                            uint16_t *offsets)
{
    const uint64_t bound = ~(UINT64_MAX >> sparseness);
    size_t count = 0;

#pragma GCC unroll 8
    for (size_t i = 0; i < size; i++) {
        offsets[count] = (uint16_t)i;
        count += bound < anchor_hash(data + i);
    }
    return count;
}

#endif
