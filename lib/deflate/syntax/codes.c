/* SPDX-License-Identifier: BSD-2-Clause */

/* Deflate's prefix codes, from their lengths. */

#include <string.h>

#include "deflate/syntax/deflate.h"

const uint8_t zpz_deflate_run_order[RUN_SYMBOL_COUNT] = {16, 17, 18, 0, 8,  7, 9,  6, 10, 5,
                                                         11, 4,  12, 3, 13, 2, 14, 1, 15};

void zpz_deflate_fixed_lengths(uint8_t lengths[SYMBOL_COUNT])
{
    memset(lengths, 8, FIRST_DISTANCE);
    memset(lengths + 144, 9, END_OF_BLOCK - 144);
    memset(lengths + END_OF_BLOCK, 7, 280 - END_OF_BLOCK);
    memset(lengths + FIRST_DISTANCE, 5, DISTANCE_COUNT);
}

bool zpz_deflate_code_is_valid(const uint8_t *lengths, unsigned count)
{
    const uint32_t whole = 1U << CODEWORD_MAX;
    uint32_t taken = 0;
    unsigned sum = 0;

    for (unsigned i = 0; i < count; i++) {
        taken += (whole >> lengths[i]) % whole;
        sum += lengths[i];
    }
    return taken == whole || sum <= 1;
}

static unsigned reversed(unsigned codeword, unsigned length)
{
    codeword = (codeword & 0x5555) << 1 | (codeword >> 1 & 0x5555);
    codeword = (codeword & 0x3333) << 2 | (codeword >> 2 & 0x3333);
    codeword = (codeword & 0x0F0F) << 4 | (codeword >> 4 & 0x0F0F);
    return (unsigned)__builtin_bswap16((uint16_t)codeword) >> (16 - length);
}

void zpz_deflate_codewords(const uint8_t *lengths, unsigned count, uint16_t *codewords)
{
    unsigned next[CODEWORD_MAX + 2] = {0};

    for (unsigned i = 0; i < count; i++)
        next[lengths[i] + 1] += lengths[i] > 0;
    for (unsigned length = 2; length <= CODEWORD_MAX; length++)
        next[length] = 2 * (next[length - 1] + next[length]);
    for (unsigned i = 0; i < count; i++)
        codewords[i] = lengths[i] == 0 ? 0 : (uint16_t)reversed(next[lengths[i]]++, lengths[i]);
}
