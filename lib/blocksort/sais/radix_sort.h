/* SPDX-License-Identifier: BSD-2-Clause */

/* Sorts items by a 64-bit tag, in linear time. */

#ifndef ZPZ_BLOCKSORT_SAIS_RADIX_SORT_H
#define ZPZ_BLOCKSORT_SAIS_RADIX_SORT_H

#include "support/system/compiler.h"

#define RADIX_FROM 16

struct zpz_item {
    uint64_t tag;
    uint32_t id;
    uint32_t length;
};

void zpz_sort_items_by_radix(struct zpz_item *items, struct zpz_item *spare, size_t count);

static ALWAYS_INLINE void insert_items(struct zpz_item *items, size_t count)
{
    for (size_t i = 1; i < count; i++) {
        struct zpz_item item = items[i];
        size_t at = i;

        for (; at > 0 && items[at - 1].tag > item.tag; at--)
            items[at] = items[at - 1];
        items[at] = item;
    }
}

/* The spare array is as long as the items. */
static ALWAYS_INLINE void sort_items(struct zpz_item *items, struct zpz_item *spare, size_t count)
{
    if (count >= RADIX_FROM)
        zpz_sort_items_by_radix(items, spare, count);
    else
        insert_items(items, count);
}

#endif
