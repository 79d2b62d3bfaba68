/* SPDX-License-Identifier: BSD-2-Clause */

/* The parsers' vector operations, in plain C. This defines what they mean. */

#ifndef ZPZ_LZ77_PORTABLE_OPERATIONS_H
#define ZPZ_LZ77_PORTABLE_OPERATIONS_H

#include "lz77/optimal.h"

/* A bit for each of the 16 entries that has this tag, the first entry lowest. */
static ALWAYS_INLINE uint32_t row_matches(const uint32_t *row, uint32_t tag, uint32_t tag_mask)
{
    uint32_t places = 0;

    for (unsigned place = 0; place < 16; place++)
        places |= (row[place] & tag_mask) == tag ? 1U << place : 0;
    return places;
}

/* Puts an entry first, and drops the last. */
static ALWAYS_INLINE void row_insert(uint32_t *row, uint32_t entry)
{
    uint32_t earlier[15];

    memcpy(earlier, row, sizeof earlier);
    memcpy(row + 1, earlier, sizeof earlier);
    row[0] = entry;
}

/* How many of the first COMPARED_SIZE bytes are equal. */
static ALWAYS_INLINE uint32_t equal_bytes(const uint8_t *here, const uint8_t *earlier)
{
    return (uint32_t)match_length(here, (size_t)(here - earlier), here + COMPARED_SIZE);
}

/* Each of ARRIVALS_AT_ONCE arrivals takes the offer, if that has its length and is cheaper. */
static ALWAYS_INLINE void lower_arrivals(uint32_t *restrict arrivals, uint32_t *restrict distances,
                                         const uint32_t *restrict by_length, int32_t first_length,
                                         struct offer offer)
{
    for (int32_t i = 0; i < (int32_t)ARRIVALS_AT_ONCE; i++) {
        bool fits = (first_length + i >= offer.least) & (first_length + i <= offer.most);
        uint32_t offered = fits ? offer.base + by_length[i] : NO_ARRIVAL;

        distances[i] = offered < arrivals[i] ? offer.distance : distances[i];
        arrivals[i] = offered < arrivals[i] ? offered : arrivals[i];
    }
}

#endif
