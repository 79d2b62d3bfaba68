/* SPDX-License-Identifier: BSD-2-Clause */

/* Grows, fills and copies the ring of pages that holds the encoder's window. */

#include "dedup/search/history.h"

#include <string.h>

#include "support/caps.h"

/* The largest page is a huge page of the system. A small window has at least 32 pages. */
#define PAGE_BITS_MAX  CAP(21, 14)
#define PAGE_BITS_MIN  6
#define PAGE_COUNT_MIN 32

/* What a page costs in the table. It is the same everywhere, as the output must be. */
#define POINTER_SIZE 8

void zpz_history_init(struct zpz_history *history, uint64_t memory)
{
    unsigned bits = PAGE_BITS_MAX;

    while (bits > PAGE_BITS_MIN && memory >> bits < PAGE_COUNT_MIN)
        bits--;
    *history = (struct zpz_history){
        .page_count = (size_t)(memory / ((UINT64_C(1) << bits) + POINTER_SIZE)), .page_bits = bits};
}

static size_t page_size(const struct zpz_history *history)
{
    return (size_t)1 << history->page_bits;
}

static uint64_t capacity(const struct zpz_history *history)
{
    return (uint64_t)history->page_count << history->page_bits;
}

static size_t size_of_page(const struct zpz_history *history, size_t page)
{
    return page == 0 ? history->first_size : page_size(history);
}

uint64_t zpz_history_memory(const struct zpz_history *history, uint64_t literals)
{
    uint64_t held = min_u64(literals, capacity(history));

    /* The first page is briefly held in two sizes. */
    held += min_u64(2 * held, page_size(history));
    return min_u64(held, capacity(history)) + history->page_count * POINTER_SIZE;
}

void zpz_history_restart(struct zpz_history *history, uint64_t position)
{
    history->origin = history->lap = history->start = history->end = position;
}

static bool grow_first_page(struct zpz_history *history, const struct zpz_allocator *allocator,
                            size_t needed)
{
    struct zpz_buffer page = {history->pages[0], history->first_size, history->first_size};

    if (!zpz_buffer_reserve(&page, allocator, needed, page_size(history)))
        return false;
    history->pages[0] = page.data;
    history->first_size = page.capacity;
    history->pages_held = max_size(history->pages_held, 1);
    return true;
}

/* Makes the first so many bytes of the ring exist. */
static bool hold(struct zpz_history *history, const struct zpz_allocator *allocator, uint64_t size)
{
    if (size == 0)
        return true;
    if (history->pages == NULL)
        history->pages = zpz_allocate_zeroed(allocator, history->page_count * sizeof(uint8_t *));
    if (history->pages == NULL ||
        !grow_first_page(history, allocator, clamp_size(page_size(history), size)))
        return false;
    for (; (uint64_t)history->pages_held << history->page_bits < size; history->pages_held++) {
        history->pages[history->pages_held] = zpz_allocate(allocator, page_size(history));
        if (history->pages[history->pages_held] == NULL)
            return false;
    }
    return true;
}

bool zpz_history_reserve(struct zpz_history *history, const struct zpz_allocator *allocator,
                         size_t count)
{
    return hold(history, allocator,
                min_u64(history->end - history->origin + count, capacity(history)));
}

void zpz_history_append(struct zpz_history *history, const uint8_t *literals, size_t count)
{
    while (count > 0) {
        uint64_t place = history->end - history->lap;
        size_t offset = (size_t)place & (page_size(history) - 1);
        size_t part = min_size(count, page_size(history) - offset);

        memcpy(history->pages[place >> history->page_bits] + offset, literals, part);
        history->end += part;
        if (place + part == capacity(history))
            history->lap = history->end;
        literals += part;
        count -= part;
    }
    if (history->end - history->start > capacity(history))
        history->start = history->end - capacity(history);
}

void zpz_history_truncate(struct zpz_history *history, uint64_t position)
{
    history->start = min_u64(history->start, position);
    history->end = position;
    while (history->lap > position)
        history->lap -= capacity(history);
}

bool zpz_history_copy(struct zpz_history *copy, const struct zpz_history *source,
                      const struct zpz_allocator *allocator)
{
    uint64_t used = min_u64(source->end - source->origin, capacity(source));

    *copy = *source;
    copy->pages = NULL;
    copy->pages_held = copy->first_size = 0;
    if (!hold(copy, allocator, used))
        return false;
    for (size_t page = 0; page < copy->pages_held; page++)
        memcpy(copy->pages[page], source->pages[page],
               clamp_size(page_size(source), used - ((uint64_t)page << source->page_bits)));
    return true;
}

void zpz_history_end(struct zpz_history *history, const struct zpz_allocator *allocator)
{
    for (size_t page = 0; page < history->pages_held; page++)
        zpz_release(allocator, history->pages[page], size_of_page(history, page));
    zpz_release(allocator, history->pages, history->page_count * sizeof(uint8_t *));
    history->pages = NULL;
    history->pages_held = history->first_size = 0;
}
