/* SPDX-License-Identifier: BSD-2-Clause */

/* MSD radix sort from the highest bits in which the tags differ, finished by insertion sort. */

#include "blocksort/sais/radix_sort.h"

#include <string.h>

#define DIGIT_BITS_MAX 10U

/* NOLINTNEXTLINE(misc-no-recursion): each level takes at least four bits of a tag. */
void zpz_sort_items_by_radix(struct zpz_item *items, struct zpz_item *spare, size_t count)
{
    uint64_t least = UINT64_MAX;
    uint64_t most = 0;
    uint32_t ends[1U << DIGIT_BITS_MAX];

    for (size_t i = 0; i < count; i++) {
        least = items[i].tag < least ? items[i].tag : least;
        most = items[i].tag > most ? items[i].tag : most;
    }
    if (least == most)
        return;

    unsigned bits = min_unsigned(ceil_log2((uint32_t)count) + 1, DIGIT_BITS_MAX);
    unsigned shift = 64 - bits - min_unsigned((unsigned)__builtin_clzll(most - least), 64 - bits);
    size_t digits = (size_t)((most - least) >> shift) + 1;
    uint32_t largest = 0;

    memset(ends, 0, digits * sizeof *ends);
    for (size_t i = 0; i < count; i++) {
        spare[i] = items[i];
        ends[(items[i].tag - least) >> shift]++;
    }
    for (uint32_t digit = 0, total = 0; digit < digits; digit++) {
        largest = ends[digit] > largest ? ends[digit] : largest;
        total += ends[digit];
        ends[digit] = total - ends[digit];
    }
    for (size_t i = 0; i < count; i++)
        items[ends[(spare[i].tag - least) >> shift]++] = spare[i];
    for (uint32_t digit = 0, start = 0; largest >= RADIX_FROM && digit < digits;
         start = ends[digit++])
        if (ends[digit] - start >= RADIX_FROM)
            zpz_sort_items_by_radix(items + start, spare, ends[digit] - start);
    insert_items(items, count);
}
