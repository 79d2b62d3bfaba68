/* SPDX-License-Identifier: BSD-2-Clause */

/* A radix sort from the highest bits in which the tags differ. */

#include "blocksort/sort/items.h"

#include <string.h>

/* NOLINTNEXTLINE(misc-no-recursion): at most once for each byte of a tag. */
void zpz_sort_items_by_radix(struct zpz_item *items, struct zpz_item *spare, size_t count)
{
    uint64_t differing = 0;
    uint32_t ends[256] = {0};

    for (size_t i = 1; i < count; i++)
        differing |= items[i].tag ^ items[0].tag;
    if (differing == 0)
        return;

    unsigned shift = 56 - min_unsigned((unsigned)__builtin_clzll(differing), 56);

    for (size_t i = 0; i < count; i++)
        ends[(uint8_t)(items[i].tag >> shift)]++;
    for (uint32_t byte = 0, total = 0; byte < 256; byte++) {
        total += ends[byte];
        ends[byte] = total - ends[byte];
    }
    for (size_t i = 0; i < count; i++)
        spare[ends[(uint8_t)(items[i].tag >> shift)]++] = items[i];
    memcpy(items, spare, count * sizeof *items);
    for (uint32_t byte = 0, start = 0; byte < 256; start = ends[byte++])
        sort_items(items + start, spare, ends[byte] - start);
}
