/* SPDX-License-Identifier: BSD-2-Clause */

/* A greedy search for long matches, at positions that are sampled by their content. */

#include "dedup/finder.h"

#include "support/bytes.h"

#define INDEX_BITS 18
#define INDEX_SIZE (sizeof(uint32_t) << INDEX_BITS)
#define MATCH_MIN  ((size_t)64)

void zpz_finder_init(struct zpz_finder *finder, uint64_t window)
{
    *finder = (struct zpz_finder){.window = window};
    zpz_history_init(&finder->history, window);
}

uint64_t zpz_finder_memory(uint64_t window, uint64_t stream_size)
{
    struct zpz_finder finder;

    zpz_finder_init(&finder, window);
    return zpz_history_memory(&finder.history, stream_size) + INDEX_SIZE;
}

static size_t length_at(const struct zpz_history *history, uint64_t source, const uint8_t *data,
                        size_t size)
{
    struct zpz_stretch stretch = zpz_history_at(history, source);
    size_t length = 0;

    while (length < min_size(size, stretch.after) && data[length] == stretch.at[length])
        length++;
    return length;
}

bool zpz_finder_run(struct zpz_finder *finder, const struct zpz_allocator *allocator,
                    const uint8_t *job, size_t size, enum zpz_dedup_mode mode,
                    struct zpz_buffer *list)
{
    struct zpz_history *history = &finder->history;
    uint64_t first = history->end;
    uint64_t floor = first + size > finder->window ? first + size - finder->window : 0;
    size_t appended = 0;
    size_t copied = 0;

    (void)mode;
    list->size = 0;
    if (finder->index == NULL)
        finder->index = zpz_allocate_zeroed(allocator, INDEX_SIZE);
    if (finder->index == NULL || !zpz_history_reserve(history, allocator, size))
        return false;
    for (size_t at = 0; at + MATCH_MIN <= size; at++) {
        uint64_t hash = (load_le64(job + at) + 1) * UINT64_C(0x9E3779B97F4A7C15);

        if (hash >> 58 != 0)
            continue;
        hash = (hash + load_le64(job + at + 8)) * UINT64_C(0xD6E8FEB86659FD93);
        zpz_history_append(history, job + appended, at - appended);
        appended = at;

        uint32_t *entry = &finder->index[hash >> (64 - INDEX_BITS)];
        uint64_t source = history->end - (uint32_t)((uint32_t)history->end - *entry);
        bool is_held =
            source >= history->start && source < history->end && source >= min_u64(floor, first);
        struct zpz_copy copy = {
            (uint32_t)(at - copied),
            is_held ? (uint32_t)length_at(history, source, job + at, size - at) : 0, source};

        if (copy.length < MATCH_MIN) {
            *entry = (uint32_t)history->end;
            continue;
        }
        if (!zpz_buffer_reserve(list, allocator, list->size + sizeof copy,
                                zpz_finder_copies_max(size) * sizeof copy))
            return false;
        memcpy(list->data + list->size, &copy, sizeof copy);
        list->size += sizeof copy;
        appended = copied = at + copy.length;
        at = copied - 1;
    }
    zpz_history_append(history, job + appended, size - appended);
    return true;
}

size_t zpz_join_literals(uint8_t *job, size_t size, struct zpz_copies copies)
{
    size_t joined = 0;
    size_t passed = 0;

    for (size_t i = 0; i <= copies.count; i++) {
        size_t count = i < copies.count ? copies.items[i].literals : size - passed;

        if (joined != passed)
            memmove(job + joined, job + passed, count);
        joined += count;
        passed += count + (i < copies.count ? copies.items[i].length : 0);
    }
    return joined;
}

void zpz_finder_empty(struct zpz_finder *finder)
{
    zpz_history_restart(&finder->history, finder->history.end);
}

void zpz_finder_reset(struct zpz_finder *finder)
{
    zpz_history_restart(&finder->history, 0);
    if (finder->index != NULL)
        memset(finder->index, 0, INDEX_SIZE);
}

bool zpz_finder_copy(struct zpz_finder *copy, const struct zpz_finder *source,
                     const struct zpz_allocator *allocator)
{
    *copy = (struct zpz_finder){.window = source->window};
    if (!zpz_history_copy(&copy->history, &source->history, allocator))
        return false;
    if (source->index == NULL)
        return true;
    copy->index = zpz_allocate(allocator, INDEX_SIZE);
    if (copy->index != NULL)
        memcpy(copy->index, source->index, INDEX_SIZE);
    return copy->index != NULL;
}

void zpz_finder_end(struct zpz_finder *finder, const struct zpz_allocator *allocator)
{
    zpz_history_end(&finder->history, allocator);
    zpz_release(allocator, finder->index, INDEX_SIZE);
    finder->index = NULL;
}
