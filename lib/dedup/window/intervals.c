/* SPDX-License-Identifier: BSD-2-Clause */

/* A set of intervals as a sorted array. Without damage or seeks, it has one element. */

#include "dedup/window/intervals.h"

#include <string.h>

static struct zpz_interval *items_of(const struct zpz_buffer *set)
{
    return (struct zpz_interval *)(void *)set->data;
}

static size_t count_of(const struct zpz_buffer *set)
{
    return set->size / sizeof(struct zpz_interval);
}

static size_t first_ending_after(const struct zpz_buffer *set, uint64_t position)
{
    size_t low = 0;

    for (size_t high = count_of(set); low < high;) {
        size_t middle = low + (high - low) / 2;

        if (items_of(set)[middle].end > position)
            high = middle;
        else
            low = middle + 1;
    }
    return low;
}

/* Moves the intervals from index `from` on, so that they start at index `to`. */
static void move_rest(struct zpz_buffer *set, size_t to, size_t from)
{
    size_t rest = count_of(set) - from;

    if (rest > 0)
        memmove(items_of(set) + to, items_of(set) + from, rest * sizeof(struct zpz_interval));
    set->size = (to + rest) * sizeof(struct zpz_interval);
}

struct zpz_interval zpz_intervals_find(const struct zpz_buffer *set, uint64_t position)
{
    size_t index = first_ending_after(set, position);

    return index < count_of(set) ? items_of(set)[index]
                                 : (struct zpz_interval){UINT64_MAX, UINT64_MAX};
}

uint64_t zpz_intervals_end(const struct zpz_buffer *set)
{
    return set->size > 0 ? items_of(set)[count_of(set) - 1].end : 0;
}

bool zpz_intervals_add(struct zpz_buffer *set, struct zpz_interval added,
                       const struct zpz_allocator *allocator)
{
    if (count_of(set) == INTERVALS_MAX)
        move_rest(set, 0, 1);
    if (!zpz_buffer_reserve(set, allocator, set->size + sizeof added, INTERVALS_MAX * sizeof added))
        return false;

    struct zpz_interval *items = items_of(set);
    size_t first = added.start == 0 ? 0 : first_ending_after(set, added.start - 1);
    size_t after = first;

    for (; after < count_of(set) && items[after].start <= added.end; after++)
        added = (struct zpz_interval){min_u64(added.start, items[after].start),
                                      max_u64(added.end, items[after].end)};
    move_rest(set, first + 1, after);
    items[first] = added;
    return true;
}

void zpz_intervals_keep(struct zpz_buffer *set, struct zpz_interval bounds)
{
    struct zpz_interval *items = items_of(set);

    move_rest(set, 0, first_ending_after(set, bounds.start));
    while (set->size > 0 && items[count_of(set) - 1].start >= bounds.end)
        set->size -= sizeof bounds;
    if (set->size == 0)
        return;
    items[0].start = max_u64(items[0].start, bounds.start);
    items[count_of(set) - 1].end = min_u64(items[count_of(set) - 1].end, bounds.end);
}
