/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Alphabet reordering (Chapin and Tate, 1998). Sorting puts contexts that start with neighbouring
 * bytes side by side, so it helps if letters that behave alike, such as the vowels, are neighbours.
 */

#include "transforms/alphabet.h"

/* The letters in their new order. */
static const char letters[] = "aeiouybcdgfhrlsmnpqjktwvxz";

bool zpz_alphabet_suits(const uint8_t *block, size_t size)
{
    size_t stride = size / 2048 | 1;
    size_t count = 0;

    for (size_t at = 0; at < size; at += stride)
        count += (uint8_t)(block[at] - 'a') < 26;
    return count * stride > size / 8 * 3;
}

void zpz_reorder_alphabet(uint8_t *data, size_t size, bool undoing)
{
    uint8_t map[256];

    for (unsigned byte = 0; byte < 256; byte++)
        map[byte] = (uint8_t)byte;
    for (unsigned i = 0; i < 26; i++) {
        unsigned from = undoing ? 'a' + i : (unsigned)letters[i];
        unsigned to = undoing ? (unsigned)letters[i] : 'a' + i;

        map[from] = (uint8_t)to;
        map[from - 'a' + 'A'] = (uint8_t)(to - 'a' + 'A');
    }
#pragma GCC unroll 8
    for (size_t at = 0; at < size; at++)
        data[at] = map[data[at]];
}
