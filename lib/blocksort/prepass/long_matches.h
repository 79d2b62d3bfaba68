/* SPDX-License-Identifier: BSD-2-Clause */

/* Finds the long matches of a block, from its start to its end, in linear time. */

#ifndef ZPZ_BLOCKSORT_PREPASS_LONG_MATCHES_H
#define ZPZ_BLOCKSORT_PREPASS_LONG_MATCHES_H

#include "support/memory.h"

/* Sorting codes a shorter match about as well, and learns from it too. */
#define LONG_MATCH_MIN ((size_t)192)

struct zpz_long_match {
    uint32_t start;
    uint32_t length;
    uint32_t distance;
};

struct zpz_long_match_finder {
    const uint8_t *block;
    size_t size;
    uint32_t *table;
    unsigned table_bits;
    size_t next_stored;
    size_t next_sought;
    size_t last_end;
    bool has_window;
};

/* Takes at most 1 KiB and half the block's size from the scratch space. */
struct zpz_long_match_finder zpz_long_match_finder_start(const uint8_t *block, size_t size,
                                                         bool has_window, uint8_t **scratch);

/* Returns false when there are no more. */
bool zpz_find_long_match(struct zpz_long_match_finder *finder, struct zpz_long_match *match);

#endif
