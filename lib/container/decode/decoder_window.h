/* SPDX-License-Identifier: BSD-2-Clause */

/* The decoder's window: which stream it is of, and where it is kept under the memory limit. */

#ifndef ZPZ_CONTAINER_DECODE_DECODER_WINDOW_H
#define ZPZ_CONTAINER_DECODE_DECODER_WINDOW_H

#include "container/block/block.h"

#define NO_STREAM UINT64_MAX

/* It follows the output, and so may be a stream behind the input. */
struct zpz_decoder_window {
    struct zpz_window ring;
    uint64_t stream_id; /* These two are those of the blocks whose literals it holds. */
    uint16_t tag;
    uint64_t promised; /* The memory that it may take for the blocks that were admitted. */

    /* A reader can decode a source block again, so its ring may be smaller than the window. */
    bool is_cache;
    uint64_t size_max;
};

void zpz_decoder_window_init(struct zpz_decoder_window *window,
                             const struct zpz_allocator *allocator);

/* The most memory that it holds once it has taken this block. */
uint64_t zpz_decoder_window_need(const struct zpz_decoder_window *window,
                                 const struct zpz_record *block);

/* Whether it can take the block within `room`. If so, it counts on that memory. */
bool zpz_decoder_window_admit(struct zpz_decoder_window *window, const struct zpz_record *block,
                              uint64_t room);

/* While no block is waiting for it: gives up the memory of streams before this one. */
void zpz_decoder_window_trim(struct zpz_decoder_window *window, uint64_t stream_id);

/*
 * Brings its need down towards `room`: moves it to the store, or shrinks a cache. Does nothing if
 * it can do neither.
 */
struct zpz_fault zpz_decoder_window_shed(struct zpz_decoder_window *window, uint64_t room);

/* Empties it if it is of another stream than this block. */
void zpz_decoder_window_enter(struct zpz_decoder_window *window, const struct zpz_block_job *block);

/* Takes the literals of a decoded block of that stream, while they are still joined. */
struct zpz_fault zpz_decoder_window_take(struct zpz_decoder_window *window,
                                         const struct zpz_block_job *block);

/* Frees its memory and its file. It stays usable. */
void zpz_decoder_window_release(struct zpz_decoder_window *window);

/* Forgets its stream, and keeps its pages. */
void zpz_decoder_window_reset(struct zpz_decoder_window *window);

/* Returns a complaint, or NULL. */
const char *zpz_decoder_window_set_store(struct zpz_decoder_window *window,
                                         const zpz_window_store *store);

#endif
