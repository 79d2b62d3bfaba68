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

/* How many batches hold the positions of a job that can be anchors. */
static inline size_t batch_count(size_t job_size)
{
    return (job_size - min_size(job_size, ANCHOR_SPAN) + BATCH_SIZE - 1) / BATCH_SIZE;
}

/* The most that a batch keeps: twice the mean. Only data with a short period has more. */
#define ANCHORS_PER_BATCH_MAX(sparseness) (2 * BATCH_SIZE >> (sparseness))

static ALWAYS_INLINE uint64_t anchor_hash(const uint8_t *at)
{
    return load_le64(at) * UINT64_C(0x9E3779B97F4A7C15);
}

/* A hash of an anchor's eight bytes, and of up to eight more. */
static ALWAYS_INLINE uint64_t string_hash64(const uint8_t *at, uint64_t more)
{
    uint64_t hash = anchor_hash(at);

    return ((hash << 32 | hash >> 32) + more) * UINT64_C(0xD6E8FEB86659FD93);
}

static ALWAYS_INLINE uint32_t string_hash32(const uint8_t *at, uint64_t more)
{
    return (uint32_t)(string_hash64(at, more) >> 32);
}

/* One position in 2^sparseness is an anchor, and is then also one at any lower sparseness. */
static ALWAYS_INLINE bool is_anchor(const uint8_t *at, unsigned sparseness)
{
    return ~(UINT64_MAX >> sparseness) < anchor_hash(at);
}

#endif
