/* SPDX-License-Identifier: BSD-2-Clause */

/* Finds the long repeats of a block, from its start to its end, in linear time. */

#ifndef ZPZ_BLOCKSORT_PREPASS_LONG_MATCHES_H
#define ZPZ_BLOCKSORT_PREPASS_LONG_MATCHES_H

#include "support/memory.h"

struct zpz_repeat {
    uint32_t start;
    uint32_t length;
    uint32_t distance;
};

struct zpz_repeat_finder {
    const uint8_t *block;
    size_t size;
    uint32_t *table;
    unsigned table_bits;
    size_t next_stored;
    size_t next_sought;
    size_t last_end;
};

/* Takes at most 1 KiB and half the block's size from the scratch space. */
struct zpz_repeat_finder zpz_repeat_finder_start(const uint8_t *block, size_t size,
                                                 uint8_t **scratch);

/* Returns false when there are no more. */
bool zpz_find_repeat(struct zpz_repeat_finder *finder, struct zpz_repeat *repeat);

#endif
