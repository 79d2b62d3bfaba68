/* SPDX-License-Identifier: BSD-2-Clause */

/* The one encoder and the one decoder of prefix codes. */

#ifndef ZPZ_ENTROPY_PREFIX_H
#define ZPZ_ENTROPY_PREFIX_H

#include <zpz/coders.h>

#include "support/bits.h"

#define PREFIX_TABLE_BITS 12
#define PREFIX_STREAMS    4

/* An entry is a symbol above its length. It is 0 where the word is longer, or there is none. */
struct zpz_prefix_table {
    const zpz_prefix_code *code;
    uint16_t entries[1 << PREFIX_TABLE_BITS];
};

/* Returns false if a word is too long, or starts another. */
bool zpz_prefix_table_init(struct zpz_prefix_table *table, const zpz_prefix_code *code);

/* Appends at a position in bits, which runs on past the capacity. All symbols must have a code. */
void zpz_prefix_append(const zpz_prefix_code *code, const uint8_t *symbols, size_t count,
                       uint8_t *output, size_t capacity, uint64_t *position);

/* The symbols that each stream has. The last has the rest too. */
static inline size_t prefix_share(size_t count)
{
    return count / PREFIX_STREAMS;
}

/* Decodes the parts of a message together, from the positions where they start to their ends. */
zpz_status zpz_prefix_decode_streams(const struct zpz_prefix_table *table, const uint8_t *input,
                                     size_t size, uint8_t *symbols, size_t count,
                                     uint64_t positions[PREFIX_STREAMS]);

#endif
