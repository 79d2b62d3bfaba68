/* SPDX-License-Identifier: BSD-2-Clause */

/* Maps window positions to pages of memory, or to places in the store. */

#include "dedup/window/window.h"

/* A huge page. Only the first page starts smaller, and grows. */
#define RING_PAGE_SIZE (2 * MIB)

/* What passes through the stack at once, from one window to another. */
#define TRANSFER_SIZE (16 * KIB)

/* A stretch of the ring that lies within one page. */
struct slot {
    uint64_t place; /* In the ring. */
    size_t page;
    size_t start; /* In the page. */
    size_t size;
};

static size_t page_count(uint64_t size)
{
    return (size_t)((size + RING_PAGE_SIZE - 1) / RING_PAGE_SIZE);
}

static struct zpz_buffer *page_at(const struct zpz_window *window, size_t number)
{
    return (struct zpz_buffer *)(void *)window->pages.data + number;
}

/* The slot for as many of `count` bytes at this position as one can hold. */
static struct slot slot_of(const struct zpz_window *window, uint64_t position, uint64_t count)
{
    uint64_t place = position < window->size ? position : position % window->size;
    size_t start = (size_t)(place % RING_PAGE_SIZE);

    return (struct slot){place, (size_t)(place / RING_PAGE_SIZE), start,
                         clamp_size(RING_PAGE_SIZE - start, min_u64(count, window->size - place))};
}

/* Memory */

uint64_t zpz_window_memory(uint64_t size, uint64_t end)
{
    uint64_t reach = min_u64(size, end);
    uint64_t pages =
        min_u64(size, min_u64(2 * reach + KIB, (uint64_t)page_count(reach) * RING_PAGE_SIZE));
    uint64_t while_growing = min_u64(pages, RING_PAGE_SIZE) / 2;

    return pages + while_growing + page_count(size) * sizeof(struct zpz_buffer) + INTERVALS_MEMORY;
}

static bool reserve_page_table(struct zpz_window *window)
{
    size_t size = page_count(window->size) * sizeof(struct zpz_buffer);

    if (window->pages.size > 0)
        return true;
    if (!zpz_buffer_reserve(&window->pages, window->allocator, size, size))
        return false;
    memset(window->pages.data, 0, size);
    window->pages.size = size;
    return true;
}

static bool reserve_slot(struct zpz_window *window, struct slot slot)
{
    if (!reserve_page_table(window))
        return false;

    struct zpz_buffer *page = page_at(window, slot.page);
    size_t whole = clamp_size(RING_PAGE_SIZE, window->size - (slot.place - slot.start));
    size_t end = slot.start + slot.size;

    if (!zpz_buffer_reserve(page, window->allocator, slot.page == 0 ? end : whole, whole))
        return false;
    page->size = max_size(page->size, end);
    return true;
}

static void release_pages(struct zpz_window *window)
{
    for (size_t i = 0; i < window->pages.size / sizeof(struct zpz_buffer); i++)
        zpz_buffer_release(page_at(window, i), window->allocator);
    zpz_buffer_release(&window->pages, window->allocator);
}

void zpz_window_start(struct zpz_window *window, uint64_t size)
{
    if (size != window->size)
        release_pages(window);
    window->size = size;
    window->held.size = 0;
}

void zpz_window_release(struct zpz_window *window)
{
    release_pages(window);
    zpz_buffer_release(&window->held, window->allocator);
    zpz_temporary_file_close(&window->file);
}

bool zpz_window_copy(struct zpz_window *copy, const struct zpz_window *source,
                     const struct zpz_allocator *allocator)
{
    *copy = (struct zpz_window){
        .allocator = allocator, .size = source->size, .allows_file = source->allows_file};
    if (source->pages.size > 0 && !reserve_page_table(copy))
        return false;
    for (size_t i = 0; i < source->pages.size / sizeof(struct zpz_buffer); i++)
        if (!zpz_buffer_copy(page_at(copy, i), page_at(source, i), allocator))
            return false;
    return zpz_buffer_copy(&copy->held, &source->held, allocator);
}

/* Literals */

static struct zpz_fault write_to_store(struct zpz_window *window, struct slot slot,
                                       const uint8_t *data)
{
    const zpz_window_store *store = &window->store;
    bool is_written = store->write_at != NULL
                          ? store->write_at(store->handle, data, slot.size, slot.place) == 0
                          : zpz_temporary_file_write(&window->file, data, slot.size, slot.place);

    return is_written ? NO_FAULT : STORE_FAULT;
}

static bool read_from_store(const struct zpz_window *window, struct slot slot, uint8_t *out)
{
    const zpz_window_store *store = &window->store;

    return store->read_at != NULL
               ? store->read_at(store->handle, out, slot.size, slot.place) == 0
               : zpz_temporary_file_read(&window->file, out, slot.size, slot.place);
}

static struct zpz_fault write_slot(struct zpz_window *window, struct slot slot, const uint8_t *data)
{
    if (window->is_spilled)
        return write_to_store(window, slot, data);
    if (!reserve_slot(window, slot))
        return MEMORY_FAULT;
    memcpy(page_at(window, slot.page)->data + slot.start, data, slot.size);
    return NO_FAULT;
}

struct zpz_fault zpz_window_put(struct zpz_window *window, uint64_t position, const uint8_t *data,
                                size_t size)
{
    uint64_t end = position + size;
    struct zpz_interval added = {end - min_u64(size, window->size), end};

    if (added.start == end)
        return NO_FAULT;
    zpz_intervals_keep(&window->held, (struct zpz_interval){end - min_u64(end, window->size),
                                                            added.start + window->size});
    for (uint64_t next = added.start; next < end;) {
        struct slot slot = slot_of(window, next, end - next);

        TRY(write_slot(window, slot, data + (next - position)));
        next += slot.size;
    }
    return zpz_intervals_add(&window->held, added, window->allocator) ? NO_FAULT : MEMORY_FAULT;
}

struct zpz_fault zpz_window_put_all(struct zpz_window *window, const struct zpz_window *source)
{
    uint8_t literals[TRANSFER_SIZE];
    struct zpz_interval held = zpz_intervals_find(&source->held, 0);

    while (held.start < held.end) {
        size_t size = clamp_size(sizeof literals, held.end - held.start);

        if (!zpz_window_get(source, held.start, literals, size))
            return STORE_FAULT;
        TRY(zpz_window_put(window, held.start, literals, size));
        held.start += size;
        if (held.start == held.end)
            held = zpz_intervals_find(&source->held, held.end);
    }
    return NO_FAULT;
}

size_t zpz_window_run(const struct zpz_window *window, uint64_t position, size_t count,
                      bool *is_held)
{
    struct zpz_interval next = zpz_intervals_find(&window->held, position);

    *is_held = next.start <= position;
    return clamp_size(count, (*is_held ? next.end : next.start) - position);
}

bool zpz_window_get(const struct zpz_window *window, uint64_t position, uint8_t *out, size_t size)
{
    for (size_t done = 0; done < size;) {
        struct slot slot = slot_of(window, position + done, size - done);

        if (!window->is_spilled)
            memcpy(out + done, page_at(window, slot.page)->data + slot.start, slot.size);
        else if (!read_from_store(window, slot, out + done))
            return false;
        done += slot.size;
    }
    return true;
}

struct zpz_fault zpz_window_spill(struct zpz_window *window)
{
    struct zpz_interval held = zpz_intervals_find(&window->held, 0);

    while (held.start < held.end) {
        struct slot slot = slot_of(window, held.start, held.end - held.start);

        TRY(write_to_store(window, slot, page_at(window, slot.page)->data + slot.start));
        held.start += slot.size;
        if (held.start == held.end)
            held = zpz_intervals_find(&window->held, held.end);
    }
    release_pages(window);
    window->is_spilled = true;
    return NO_FAULT;
}
