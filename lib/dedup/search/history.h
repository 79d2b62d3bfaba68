/* SPDX-License-Identifier: BSD-2-Clause */

/* The encoder's window: the latest literals, in a ring of pages that are allocated as needed. */

#ifndef ZPZ_DEDUP_SEARCH_HISTORY_H
#define ZPZ_DEDUP_SEARCH_HISTORY_H

#include "support/memory.h"

struct zpz_history {
    uint8_t **pages;    /* NULL until the first is needed. */
    size_t page_count;  /* In the ring. */
    size_t pages_held;  /* The first so many exist. */
    unsigned page_bits; /* The logarithm of a page's size. */
    size_t first_size;  /* The first page starts small, and doubles. */
    uint64_t origin;    /* The first window position that went to the start of the first page. */
    uint64_t lap;       /* The latest one that did, or is about to. It spares a division. */
    uint64_t start;     /* The earliest window position that is held. */
    uint64_t end;       /* The window position of the next literal. */
};

/* Bytes that are contiguous in memory: `before` of them before `at`, and `after` from it on. */
struct zpz_contiguous {
    const uint8_t *at;
    size_t before;
    size_t after;
};

/* The pages and their table will take at most `memory` bytes, which must be at least 512. */
void zpz_history_init(struct zpz_history *history, uint64_t memory);

/* What it takes at most, having been given so many literals. */
uint64_t zpz_history_memory(const struct zpz_history *history, uint64_t literals);

/* Forgets all literals, and keeps the pages. The next literal will have this position. */
void zpz_history_restart(struct zpz_history *history, uint64_t position);

/* Makes sure that so many more literals can be appended. */
bool zpz_history_reserve(struct zpz_history *history, const struct zpz_allocator *allocator,
                         size_t count);

void zpz_history_append(struct zpz_history *history, const uint8_t *literals, size_t count);

/* Takes back the literals from this position on. */
void zpz_history_truncate(struct zpz_history *history, uint64_t position);

/* The position must be held. */
static inline struct zpz_contiguous zpz_history_at(const struct zpz_history *history,
                                                   uint64_t position)
{
    size_t page_size = (size_t)1 << history->page_bits;
    uint64_t place = position - history->lap +
                     (position < history->lap ? (uint64_t)history->page_count * page_size : 0);
    size_t offset = (size_t)place & (page_size - 1);

    return (struct zpz_contiguous){history->pages[place >> history->page_bits] + offset,
                                   clamp_size(offset, position - history->start),
                                   clamp_size(page_size - offset, history->end - position)};
}

/* The copy must hold no memory. After a failure it can be ended. */
bool zpz_history_copy(struct zpz_history *copy, const struct zpz_history *source,
                      const struct zpz_allocator *allocator);

void zpz_history_end(struct zpz_history *history, const struct zpz_allocator *allocator);

#endif
