/* SPDX-License-Identifier: BSD-2-Clause */

/* The operations on a row of the row hash, in plain C. This defines what they mean. */

#ifndef ZPZ_LZ77_PORTABLE_ROWS_H
#define ZPZ_LZ77_PORTABLE_ROWS_H

#include "support/bytes.h"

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

#endif
