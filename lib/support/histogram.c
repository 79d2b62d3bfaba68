/* SPDX-License-Identifier: BSD-2-Clause */

/* Counts bytes. */

#include "support/histogram.h"

#include "support/bytes.h"

/* Several tables, since a run of one byte would make each count wait for the one before. */
void zpz_count_bytes(const uint8_t *data, size_t size, uint32_t counts[256])
{
    uint32_t partial[4][256] = {{0}};
    size_t i = 0;

    for (; i + 8 <= size; i += 8) {
        uint64_t word = load_le64(data + i);

#pragma GCC unroll 8
        for (int k = 0; k < 8; k++)
            partial[k & 3][(word >> (8 * k)) & 0xFF]++;
    }
    for (; i < size; i++)
        partial[0][data[i]]++;
    for (int byte = 0; byte < 256; byte++)
        counts[byte] = partial[0][byte] + partial[1][byte] + partial[2][byte] + partial[3][byte];
}
