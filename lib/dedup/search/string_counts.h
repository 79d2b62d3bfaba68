/* SPDX-License-Identifier: BSD-2-Clause */

/* Estimates what bytes would cost to block sorting, from how often their strings are in the job. */

#ifndef ZPZ_DEDUP_SEARCH_STRING_COUNTS_H
#define ZPZ_DEDUP_SEARCH_STRING_COUNTS_H

#include "dedup/search/anchors.h"

/* Costs and savings are in fractions of a bit. */
#define BIT 256

/* The most bytes that one estimate looks at. */
#define COST_SAMPLE_MAX ((size_t)128)

struct zpz_string_counts {
    uint8_t *table;
    unsigned bits; /* The logarithm of its size. */
};

void zpz_count_strings(struct zpz_string_counts counts, const uint8_t *job, size_t size);

/* How often the string at an anchor occurs, or more. It stops at 255. */
static ALWAYS_INLINE uint8_t *string_count(struct zpz_string_counts counts, const uint8_t *anchor)
{
    return &counts.table[longer_hash(anchor, load_le32(anchor + 8)) >> (32 - counts.bits)];
}

/*
 * The cost of so many bytes, after each of which ANCHOR_SPAN must exist. `is_local` says that the
 * same bytes are among the job's literals already.
 */
uint32_t zpz_sorting_cost(struct zpz_string_counts counts, const uint8_t *data, size_t size,
                          bool is_local);

#endif
