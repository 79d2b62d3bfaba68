/* SPDX-License-Identifier: BSD-2-Clause */

/* Builds the table of successors by a counting sort of the transform. */

#include "blocksort/successors.h"

#include "support/histogram.h"

static ALWAYS_INLINE void link_rows(const uint8_t *bytes, uint32_t first_row, size_t count,
                                    uint32_t *entries, uint32_t next[256], bool packed)
{
    for (uint32_t i = 0; i < count; i++) {
        uint8_t byte = bytes[i];
        uint32_t row = first_row + i;

        entries[next[byte]++] = packed ? row << 8 | byte : row;
    }
}

static ALWAYS_INLINE void link_all(const uint8_t *transform, size_t size, uint32_t text_row,
                                   uint32_t *entries, uint32_t next[256], bool packed)
{
    link_rows(transform, text_row, 1, entries, next, packed);
    link_rows(transform + 1, 0, text_row, entries, next, packed);
    link_rows(transform + 1 + text_row, text_row + 1, size - 1 - text_row, entries, next, packed);
}

void zpz_bwt_successors(const uint8_t *transform, size_t size, uint32_t text_row, uint32_t *entries,
                        uint32_t ends[256])
{
    uint32_t row = 0;

    zpz_count_bytes(transform, size, ends);
    for (int byte = 0; byte < 256; byte++) {
        uint32_t count = ends[byte];

        ends[byte] = row;
        row += count;
    }
    if (size <= PACKED_SIZE_MAX)
        link_all(transform, size, text_row, entries, ends, true);
    else
        link_all(transform, size, text_row, entries, ends, false);
}
