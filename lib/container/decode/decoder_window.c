/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Keeps the decoder's window in memory while it fits the limit, and then moves it to a store. A
 * reader's window is only a cache, so it can shrink instead.
 */

#include "container/decode/decoder_window.h"

/* Up to this size, it is not worth asking how much memory the machine has. */
#define MODEST_MEMORY (256 * MIB)

void zpz_decoder_window_init(struct zpz_decoder_window *window,
                             const struct zpz_allocator *allocator)
{
    *window = (struct zpz_decoder_window){
        .ring.allocator = allocator, .stream_id = NO_STREAM, .size_max = ZPZ_WINDOW_MAX};
}

static uint64_t ring_size(const struct zpz_decoder_window *window, const struct zpz_record *block)
{
    return min_u64(block->window, window->size_max);
}

uint64_t zpz_decoder_window_need(const struct zpz_decoder_window *window,
                                 const struct zpz_record *block)
{
    uint64_t size = ring_size(window, block);

    if (size == 0 || window->ring.is_spilled)
        return window->promised;
    return max_u64(window->promised, zpz_window_memory(size, record_window_end(block)));
}

/* Even without a limit, a store is better than swapping. */
static bool outgrows_machine(const struct zpz_decoder_window *window, uint64_t need)
{
    return need > window->promised && need > MODEST_MEMORY && window_can_spill(&window->ring) &&
           need > zpz_physical_memory() / 2;
}

bool zpz_decoder_window_admit(struct zpz_decoder_window *window, const struct zpz_record *block,
                              uint64_t room)
{
    uint64_t need = zpz_decoder_window_need(window, block);

    if (need > room || outgrows_machine(window, need))
        return false;
    window->promised = need;
    return true;
}

void zpz_decoder_window_trim(struct zpz_decoder_window *window, uint64_t stream_id)
{
    if (window->stream_id != stream_id)
        zpz_decoder_window_release(window);
    window->promised = min_u64(window->promised, zpz_window_memory(window->ring.size, UINT64_MAX));
}

static struct zpz_fault spill(struct zpz_decoder_window *window)
{
    TRY(zpz_window_spill(&window->ring));
    window->promised = INTERVALS_MEMORY;
    return NO_FAULT;
}

static void shrink_cache(struct zpz_decoder_window *window, uint64_t room)
{
    uint64_t size = window->size_max;

    while (size >= ZPZ_WINDOW_MIN && zpz_window_memory(size, size) > room)
        size -= size / 8;
    window->size_max = size >= ZPZ_WINDOW_MIN ? size : 0;
    zpz_window_release(&window->ring);
    zpz_window_start(&window->ring, min_u64(window->ring.size, window->size_max));
    window->promised = window->ring.size > 0 ? zpz_window_memory(window->ring.size, UINT64_MAX) : 0;
}

struct zpz_fault zpz_decoder_window_shed(struct zpz_decoder_window *window, uint64_t room)
{
    if (window->is_cache && (!window_has_store(&window->ring) || room < INTERVALS_MEMORY)) {
        shrink_cache(window, room);
        return NO_FAULT;
    }
    return window_can_spill(&window->ring) ? spill(window) : NO_FAULT;
}

void zpz_decoder_window_enter(struct zpz_decoder_window *window, const struct zpz_block_job *block)
{
    uint64_t size = ring_size(window, &block->record);

    if (block->stream_id == window->stream_id && block->record.window_tag == window->tag &&
        size == window->ring.size)
        return;
    window->stream_id = block->stream_id;
    window->tag = block->record.window_tag;
    zpz_window_start(&window->ring, size);
}

static struct zpz_fault put_literals(struct zpz_window *ring, const struct zpz_block_job *block)
{
    return zpz_window_put(ring, block->record.window_position, block->job.data.data,
                          record_literal_count(&block->record));
}

struct zpz_fault zpz_decoder_window_take(struct zpz_decoder_window *window,
                                         const struct zpz_block_job *block)
{
    struct zpz_fault fault = put_literals(&window->ring, block);

    if (fault.status == ZPZ_E_MEMORY && window_can_spill(&window->ring)) {
        TRY(spill(window));
        fault = put_literals(&window->ring, block);
    }
    return fault.status == ZPZ_E_MEMORY && window->is_cache ? NO_FAULT : fault;
}

void zpz_decoder_window_release(struct zpz_decoder_window *window)
{
    zpz_window_release(&window->ring);
    window->promised = window->ring.is_spilled ? INTERVALS_MEMORY : 0;
}

/* A file is not kept, since a child of fork() shares it with the parent. */
void zpz_decoder_window_reset(struct zpz_decoder_window *window)
{
    window->stream_id = NO_STREAM;
    if (window->ring.is_spilled)
        zpz_decoder_window_release(window);
}

const char *zpz_decoder_window_set_store(struct zpz_decoder_window *window,
                                         const zpz_window_store *store)
{
    if (store == NULL || store->write_at == NULL || store->read_at == NULL)
        return "the store lacks a function";
    if (window->ring.store.write_at != NULL || window->ring.is_spilled)
        return "there is a store already";
    window->ring.store = *store;
    return NULL;
}
