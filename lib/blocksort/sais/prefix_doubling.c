/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Suffixes that agree in their first `depth` symbols form a group, and share its first row as their
 * rank. Sorting a group by the ranks `depth` and twice `depth` further on triples the depth (after
 * Larsson and Sadakane, 2007). That is cheap as long as the groups melt away quickly.
 */

#include "blocksort/sais/prefix_doubling.h"

#include <string.h>

#include "blocksort/sais/radix_sort.h"
#include "support/memory.h"

/* On a row whose suffix is in one group with the next row's. */
#define JOINS_NEXT UINT32_C(0x80000000)

#define BATCH      ((size_t)512)
#define LOOK_AHEAD ((size_t)24)

struct refiner {
    size_t size;
    uint32_t *rows;
    uint32_t *ranks; /* Counted from 1. The one past the end is 0. */
    struct zpz_item *items;
    struct zpz_item *spare;
};

/* Returns the size of the largest group. */
static size_t group_by_symbol(struct refiner refiner, const uint32_t *text, size_t alphabet,
                              uint32_t *ends)
{
    uint32_t largest = 0;

    memset(ends, 0, alphabet * sizeof *ends);
    for (size_t i = 0; i < refiner.size; i++) {
        PREFETCH(ends, text[i + LOOK_AHEAD] * sizeof *ends);
        ends[text[i]]++;
    }
    for (size_t symbol = 0, total = 0; symbol < alphabet; symbol++) {
        largest = ends[symbol] > largest ? ends[symbol] : largest;
        total += ends[symbol];
        ends[symbol] = (uint32_t)total - ends[symbol];
    }
    for (size_t i = 0; i < refiner.size; i++) {
        PREFETCH(ends, text[i + LOOK_AHEAD] * sizeof *ends);
        refiner.ranks[i] = ends[text[i]] + 1;
    }
    refiner.ranks[refiner.size] = 0;
    for (size_t i = 0; i < refiner.size; i++) {
        PREFETCH(ends, text[i + LOOK_AHEAD] * sizeof *ends);
        PREFETCH(refiner.rows, refiner.ranks[i + LOOK_AHEAD] * sizeof *ends);
        refiner.rows[ends[text[i]]++] = (uint32_t)i | JOINS_NEXT;
    }
    for (size_t symbol = 0; symbol < alphabet; symbol++)
        refiner.rows[ends[symbol] - 1] &= ~JOINS_NEXT;
    return largest;
}

/* Lists the suffixes of whole groups from *row on, with their rows. Returns how many. */
static size_t gather_groups(struct refiner refiner, size_t *row, size_t depth)
{
    size_t count = 0;
    size_t at = *row;

    for (uint32_t joined = 0; at < refiner.size && (count < BATCH || joined); at++) {
        uint32_t entry = refiner.rows[at];

        refiner.items[count].id = entry;
        refiner.items[count].length = (uint32_t)at;
        count += (entry | joined) >> 31;
        joined = entry & JOINS_NEXT;
    }
    for (size_t i = 0; i < count; i++) {
        size_t later = (refiner.items[i].id & ~JOINS_NEXT) + depth;

        PREFETCH(refiner.ranks, ((refiner.items[i + LOOK_AHEAD].id & ~JOINS_NEXT) + depth) * 4);
        refiner.items[i].tag = (uint64_t)refiner.ranks[later] << 32 |
                               refiner.ranks[min_size(later + depth, refiner.size)];
    }
    *row = at;
    return count;
}

/* Returns the size of the group. */
static ALWAYS_INLINE size_t split_group(struct refiner refiner, struct zpz_item *items)
{
    uint32_t first_row = items->length;
    uint32_t rank = first_row + 1;
    uint32_t count = 2;

    while (items[count - 1].id & JOINS_NEXT)
        count++;
    sort_items(items, refiner.spare, count);
    for (uint32_t i = 0; i < count; i++) {
        uint32_t suffix = items[i].id & ~JOINS_NEXT;
        uint32_t joins = -(uint32_t)((items[i].tag == items[i + 1].tag) & (i + 1 < count));

        refiner.rows[first_row + i] = suffix | (joins & JOINS_NEXT);
        refiner.ranks[suffix] = rank;
        rank = (uint32_t)blend(joins, rank, first_row + i + 2);
    }
    return count;
}

/* Returns how many suffixes were still in groups. */
static size_t refine(struct refiner refiner, size_t depth)
{
    size_t total = 0;

    for (size_t row = 0; row < refiner.size;) {
        size_t count = gather_groups(refiner, &row, depth);

        for (size_t i = 0; i < count;)
            i += split_group(refiner, refiner.items + i);
        total += count;
    }
    return total;
}

bool zpz_sort_suffixes_by_doubling(const uint32_t *text, size_t size, size_t alphabet,
                                   uint32_t *space, size_t space_size)
{
    const size_t item_words = sizeof(struct zpz_item) / sizeof *space;
    struct refiner refiner = {.size = size, .ranks = space + size};
    uint8_t *rest = (uint8_t *)(refiner.ranks + size + 1);

    if (2 * size + 1 + alphabet > space_size)
        return false;
    refiner.rows = space;

    size_t capacity =
        group_by_symbol(refiner, text, alphabet, (uint32_t *)rest) + BATCH + LOOK_AHEAD;

    if (2 * size + 2 * capacity * item_words + SCRATCH_ALIGNMENT > space_size)
        return false;
    refiner.items = scratch_take(&rest, 2 * capacity * sizeof(struct zpz_item));
    refiner.spare = refiner.items + capacity;
    for (size_t depth = 1, allowed = size; allowed > 0; depth *= 3) {
        size_t count = refine(refiner, depth);

        if (count > allowed)
            return false;
        allowed = count == 0 ? 0 : count - count / 8 + size / 32;
    }
    return true;
}
