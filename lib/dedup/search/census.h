/* SPDX-License-Identifier: BSD-2-Clause */

/* Estimates what bytes would cost to block sorting, from how often their strings are in the job. */

#ifndef ZPZ_DEDUP_SEARCH_CENSUS_H
#define ZPZ_DEDUP_SEARCH_CENSUS_H

#include "dedup/search/anchors.h"

/* Costs and savings are in fractions of a bit. */
#define BIT 256

/* The most bytes that one estimate looks at. */
#define CENSUS_SAMPLE_MAX ((size_t)128)

struct zpz_census {
    uint8_t *counts;
    unsigned bits; /* The logarithm of their number. */
};

void zpz_census_take(struct zpz_census census, const uint8_t *job, size_t size);

/* How often the string at an anchor occurs, or more. It stops at 255. */
static ALWAYS_INLINE uint8_t *census_count(struct zpz_census census, const uint8_t *anchor)
{
    return &census.counts[longer_hash(anchor, load_le32(anchor + 8)) >> (32 - census.bits)];
}

/*
 * The cost of so many bytes, after each of which ANCHOR_SPAN must exist. `has_twin` says that the
 * same bytes are among the job's literals already.
 */
uint32_t zpz_census_cost(struct zpz_census census, const uint8_t *data, size_t size, bool has_twin);

#endif
