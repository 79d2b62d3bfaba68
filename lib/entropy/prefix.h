/* SPDX-License-Identifier: BSD-2-Clause */

/* The one encoder and the one decoder of prefix codes. */

#ifndef ZPZ_ENTROPY_PREFIX_H
#define ZPZ_ENTROPY_PREFIX_H

#include <zpz/coders.h>

#include "support/bits.h"

#define PREFIX_TABLE_BITS 12
#define PREFIX_PARTS      4

/* An entry is symbol << 8 | length, or 0 if no codeword that fits the table starts so. */
struct zpz_prefix_table {
    const zpz_prefix_code *code;
    uint16_t entries[1 << PREFIX_TABLE_BITS];
};

/* Returns false if a codeword is too long, or is a prefix of another. */
bool zpz_prefix_table_init(struct zpz_prefix_table *table, const zpz_prefix_code *code);

/* Appends at a position in bits, which runs on past the capacity. All symbols must have a code. */
void zpz_prefix_append(const zpz_prefix_code *code, const uint8_t *symbols, size_t count,
                       uint8_t *output, size_t capacity, uint64_t *position);

/* The number of symbols in each part. The last part also takes the remainder. */
static inline size_t prefix_part_size(size_t count)
{
    return count / PREFIX_PARTS;
}

/* Decodes the parts of a message together, from the positions where they start to their ends. */
zpz_status zpz_prefix_decode_parts(const struct zpz_prefix_table *table, const uint8_t *input,
                                   size_t size, uint8_t *symbols, size_t count,
                                   uint64_t positions[PREFIX_PARTS]);

#endif
