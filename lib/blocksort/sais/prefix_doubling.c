/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Suffix sorting by prefix doubling (Manber and Myers, 1993; Larsson and Sadakane, 2007).
 *
 * Suffixes that agree in their first `depth` symbols form a group, and share its first row as their
 * rank. Sorting a group by the rank `depth` symbols further on doubles the depth. Here the key also
 * holds the rank at twice `depth`, so each round triples it. That is cheap only while the groups
 * shrink quickly, so this gives up, after linear work, when they do not.
 *
 * Threads share the rows. A group's keys must all be read in one state of the ranks, so each round
 * then has two steps: all threads sort their groups, and then all write the new ranks.
 */

#include "blocksort/sais/prefix_doubling.h"

#include <string.h>

#include "blocksort/sais/radix_sort.h"
#include "support/memory.h"

/* On a row whose suffix is in one group with the next row's. */
#define JOINS_NEXT UINT32_C(0x80000000)

/* On a row whose suffix has a new rank that is not yet written. */
#define HAS_NEW_RANK UINT32_C(0x40000000)

#define BATCH      ((size_t)512)
#define LOOK_AHEAD ((size_t)32)
#define SCAN_STEP  ((size_t)8)

struct doubler {
    size_t size;
    uint32_t *rows;
    uint32_t *ranks; /* Counted from 1. The one past the end is 0. */
    struct zpz_item *items;
    size_t capacity; /* Of the items. As many spare ones follow them. */

    /* The rows of this part, which hold whole groups. */
    size_t start;
    size_t end;
    size_t depth;
    size_t grouped; /* How many suffixes the last round found in groups. */
};

/* Leaves the end of each symbol's group in `ends`. */
static void group_by_symbol(struct doubler doubler, const uint32_t *text, size_t alphabet,
                            uint32_t *ends)
{
    memset(ends, 0, alphabet * sizeof *ends);
    for (size_t i = 0; i < doubler.size; i++) {
        PREFETCH(ends, text[i + LOOK_AHEAD] * sizeof *ends);
        ends[text[i]]++;
    }
    for (size_t symbol = 0, total = 0; symbol < alphabet; symbol++) {
        total += ends[symbol];
        ends[symbol] = (uint32_t)total - ends[symbol];
    }
    for (size_t i = 0; i < doubler.size; i++) {
        PREFETCH(ends, text[i + LOOK_AHEAD] * sizeof *ends);
        doubler.ranks[i] = ends[text[i]] + 1;
    }
    doubler.ranks[doubler.size] = 0;
    for (size_t i = 0; i < doubler.size; i++) {
        PREFETCH(ends, text[i + LOOK_AHEAD] * sizeof *ends);
        PREFETCH(doubler.rows, doubler.ranks[i + LOOK_AHEAD] * sizeof *ends);
        doubler.rows[ends[text[i]]++] = (uint32_t)i | JOINS_NEXT;
    }
    for (size_t symbol = 0; symbol < alphabet; symbol++)
        doubler.rows[ends[symbol] - 1] &= ~JOINS_NEXT;
}

static ALWAYS_INLINE bool lack_flag(const uint32_t *rows, uint32_t flag)
{
    uint32_t all = 0;

#pragma GCC unroll 8
    for (size_t i = 0; i < SCAN_STEP; i++)
        all |= rows[i];
    return (all & flag) == 0;
}

static ALWAYS_INLINE void prefetch_ranks(struct doubler doubler, uint32_t entry, size_t depth)
{
    size_t suffix = entry & ~JOINS_NEXT;

    PREFETCH(doubler.ranks, suffix * sizeof *doubler.ranks);
    PREFETCH(doubler.ranks, (suffix + depth) * sizeof *doubler.ranks);
    PREFETCH(doubler.ranks, (suffix + 2 * depth) * sizeof *doubler.ranks);
}

/* Lists the suffixes of whole groups from *row on, with their rows. Returns how many. */
static size_t gather_groups(struct doubler doubler, size_t *row, size_t depth)
{
    size_t count = 0;
    size_t at = *row;

    for (uint32_t joined = 0; at < doubler.end && (count < BATCH || joined);) {
        /* After the first rounds, most rows are in no group. */
        while (!joined && at + SCAN_STEP < doubler.end && lack_flag(doubler.rows + at, JOINS_NEXT))
            at += SCAN_STEP;
        for (size_t end = min_size(at + (count < BATCH ? SCAN_STEP : 1), doubler.end); at < end;
             at++) {
            uint32_t entry = doubler.rows[at];

            doubler.items[count].id = entry;
            doubler.items[count].length = (uint32_t)at;
            count += (entry | joined) >> 31;
            joined = entry & JOINS_NEXT;
        }
    }
    for (size_t i = 0; i < LOOK_AHEAD; i++)
        prefetch_ranks(doubler, doubler.items[i].id, depth);
    for (size_t i = 0; i < count; i++) {
        size_t later = (doubler.items[i].id & ~JOINS_NEXT) + depth;

        prefetch_ranks(doubler, doubler.items[i + LOOK_AHEAD].id, depth);
        doubler.items[i].tag = (uint64_t)doubler.ranks[later] << 32 |
                               doubler.ranks[min_size(later + depth, doubler.size)];
    }
    *row = at;
    return count;
}

/* Returns the size of the group. */
static ALWAYS_INLINE size_t split_group(struct doubler doubler, struct zpz_item *items,
                                        bool is_alone)
{
    uint32_t first_row = items->length;
    uint32_t rank = first_row + 1;
    uint32_t count = 2;

    while (items[count - 1].id & JOINS_NEXT)
        count++;
    sort_items(items, doubler.items + doubler.capacity, count);
    for (uint32_t i = 0; i < count; i++) {
        uint32_t suffix = items[i].id & ~JOINS_NEXT;
        uint32_t joins = -(uint32_t)((items[i].tag == items[i + 1].tag) & (i + 1 < count));

        doubler.rows[first_row + i] = suffix | (joins & JOINS_NEXT) | (is_alone ? 0 : HAS_NEW_RANK);
        if (is_alone)
            doubler.ranks[suffix] = rank;
        rank = (uint32_t)blend(joins, rank, first_row + i + 2);
    }
    return count;
}

static ALWAYS_INLINE void split_groups(struct doubler *part, bool is_alone)
{
    struct doubler doubler = *part;
    size_t total = 0;

    for (size_t row = doubler.start; row < doubler.end;) {
        size_t count = gather_groups(doubler, &row, doubler.depth);

        for (size_t i = 0; i < count;)
            i += split_group(doubler, doubler.items + i, is_alone);
        total += count;
    }
    part->grouped = total;
}

static void split_part(void *parts, unsigned number)
{
    split_groups((struct doubler *)parts + number, false);
}

static void rank_part(void *parts, unsigned number)
{
    struct doubler doubler = ((struct doubler *)parts)[number];
    uint32_t joined = 0;
    uint32_t rank = 0;

    for (size_t at = doubler.start; at < doubler.end;) {
        struct zpz_item *items = doubler.items;
        size_t count = 0;

        while (at < doubler.end && count < BATCH) {
            while (at + SCAN_STEP < doubler.end && lack_flag(doubler.rows + at, HAS_NEW_RANK))
                at += SCAN_STEP;
            for (size_t end = min_size(at + SCAN_STEP, doubler.end); at < end; at++) {
                uint32_t entry = doubler.rows[at];

                rank = (uint32_t)blend(-(uint64_t)(joined >> 31), rank, at + 1);
                items[count].id = entry % HAS_NEW_RANK;
                items[count].length = rank;
                count += entry / HAS_NEW_RANK % 2;
                doubler.rows[at] = entry & ~HAS_NEW_RANK;
                joined = entry;
            }
        }
        for (size_t i = 0; i < count; i++) {
            PREFETCH(doubler.ranks, items[i + LOOK_AHEAD].id * sizeof *doubler.ranks);
            doubler.ranks[items[i].id] = items[i].length;
        }
    }
}

/* Returns how many suffixes were still in groups. */
static size_t deepen(struct doubler *parts, unsigned count, size_t depth, struct zpz_team *team)
{
    size_t total = 0;

    for (unsigned i = 0; i < count; i++)
        parts[i].depth = depth;
    if (count == 1) {
        split_groups(parts, true);
    } else {
        zpz_team_run(team, split_part, parts, count);
        zpz_team_run(team, rank_part, parts, count);
    }
    for (unsigned i = 0; i < count; i++)
        total += parts[i].grouped;
    return total;
}

/* Gives each part whole groups, and a capacity for its largest. */
static void share_rows(struct doubler whole, const uint32_t *ends, struct doubler *parts,
                       unsigned count)
{
    size_t row = 0;

    for (unsigned i = 0; i < count; i++) {
        size_t largest = 0;

        parts[i] = whole;
        parts[i].start = row;
        for (size_t end = part_start(whole.size, i + 1, count); row < end; row = *ends++)
            largest = max_size(largest, *ends - row);
        parts[i].end = row;
        parts[i].capacity = largest + BATCH + SCAN_STEP + LOOK_AHEAD;
    }
}

/* Each part has twice its capacity, for sorting. Returns the words that they all may take. */
static size_t lay_out_items(struct zpz_scratch *scratch, struct doubler *parts, unsigned count)
{
    for (unsigned i = 0; i < count; i++)
        parts[i].items = scratch_add(scratch, 2 * parts[i].capacity * sizeof *parts[i].items);
    return scratch->size / sizeof(uint32_t) + 1;
}

/* Returns false if the groups shrink too slowly. */
static bool sort_groups(struct doubler *parts, unsigned part_count, size_t size,
                        struct zpz_team *team)
{
    for (size_t depth = 1, allowed = size; allowed > 0; depth *= 3) {
        size_t count = deepen(parts, part_count, depth, team);

        if (count > allowed)
            return false;
        allowed = count == 0 ? 0 : count - count / 8 + size / 32;
    }
    return true;
}

bool zpz_sort_suffixes_by_doubling(const uint32_t *text, size_t size, size_t alphabet,
                                   uint32_t *space, size_t space_size, struct zpz_team *team)
{
    struct doubler whole = {.size = size, .ranks = space + size};
    struct doubler parts[TEAM_SIZE_MAX];
    unsigned part_count = zpz_team_parts(team, size * sizeof *space);

    if (2 * size + 1 + alphabet > space_size)
        return false;
    whole.rows = space;

    uint32_t *ends = whole.ranks + size + 1;
    struct zpz_scratch items = scratch_at((uint8_t *)ends);

    group_by_symbol(whole, text, alphabet, ends);
    for (;;) {
        share_rows(whole, ends, parts, part_count);
        if (2 * size + 1 + lay_out_items(&(struct zpz_scratch){0}, parts, part_count) <= space_size)
            break;
        if (--part_count == 0)
            return false;
    }
    lay_out_items(&items, parts, part_count);

    bool is_sorted = sort_groups(parts, part_count, size, team);

    scratch_clear(&items);
    return is_sorted;
}
