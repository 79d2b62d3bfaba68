/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * A decoder's window: a ring of literals, in which a position lies at its remainder by the size.
 * It knows which positions it holds, since damage and seeks leave gaps. The ring is in memory, in
 * pages that are allocated as literals reach them, until it is spilled to a store: the caller's, or
 * else a temporary file.
 */

#ifndef ZPZ_DEDUP_WINDOW_WINDOW_H
#define ZPZ_DEDUP_WINDOW_WINDOW_H

#include "dedup/window/intervals.h"
#include "support/codec.h"
#include "support/system/temporary_file.h"

/* Start from all zeros, apart from the allocator. */
struct zpz_window {
    const struct zpz_allocator *allocator;
    uint64_t size;
    struct zpz_buffer pages; /* An array of zpz_buffer. */
    struct zpz_buffer held;  /* A set of intervals. */
    zpz_window_store store;  /* The caller's, or all zeros. */
    struct zpz_temporary_file file;
    bool allows_file;
    bool is_spilled;
};

#define STORE_FAULT fault_of(ZPZ_E_IO, "the window's store cannot be read or written")

/* The most that a window in memory allocates for positions below `end`. */
uint64_t zpz_window_memory(uint64_t size, uint64_t end);

/* Empties the window, and gives it this size. It keeps its memory if the size is the same. */
void zpz_window_start(struct zpz_window *window, uint64_t size);

/* Takes literals at any position, in the place of those that lie a window's size from them. */
struct zpz_fault zpz_window_put(struct zpz_window *window, uint64_t position, const uint8_t *data,
                                size_t size);

/* Takes all that another window of the same size holds, wherever either of them is kept. */
struct zpz_fault zpz_window_put_all(struct zpz_window *window, const struct zpz_window *source);

/* Tells whether it holds a position, and returns for how many of `count` from there that is so. */
size_t zpz_window_run(const struct zpz_window *window, uint64_t position, size_t count,
                      bool *is_held);

/* All of the positions must be held. Returns false if the store fails. */
bool zpz_window_get(const struct zpz_window *window, uint64_t position, uint8_t *out, size_t size);

static inline bool window_has_store(const struct zpz_window *window)
{
    return window->store.write_at != NULL || window->allows_file;
}

static inline bool window_can_spill(const struct zpz_window *window)
{
    return window_has_store(window) && !window->is_spilled;
}

/* Moves the ring to the store for good, and frees the pages. */
struct zpz_fault zpz_window_spill(struct zpz_window *window);

/*
 * For a window in memory. The copy does not get the caller's store, and must be released even after
 * a failure.
 */
bool zpz_window_copy(struct zpz_window *copy, const struct zpz_window *source,
                     const struct zpz_allocator *allocator);

/* Empties the window, and frees its memory and its file. It stays usable. */
void zpz_window_release(struct zpz_window *window);

#endif
