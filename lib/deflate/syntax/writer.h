/* SPDX-License-Identifier: BSD-2-Clause */

/* Puts headers and tokens together into the bits of a deflate stream. */

#ifndef ZPZ_DEFLATE_SYNTAX_WRITER_H
#define ZPZ_DEFLATE_SYNTAX_WRITER_H

#include "deflate/syntax/deflate.h"
#include "support/bits.h"

/* It may store up to 2 * BITS_SLACK past its end. */
struct zpz_deflate_writer {
    struct bit_writer bits;
    const uint8_t *end;
    bool has_fixed_code;
    uint8_t lengths[SYMBOL_COUNT];
    uint16_t codewords[SYMBOL_COUNT];
};

/*
 * `opens` says that the part has a header, or is the first. Returns false if the bits pass the end,
 * a code is not valid, or a symbol has no codeword.
 */
bool zpz_deflate_write(struct zpz_deflate_writer *writer, const struct block_part *part,
                       bool opens);

/* Fills the last byte up with these bits. Returns false if they are too many. */
bool zpz_deflate_pad(struct zpz_deflate_writer *writer, unsigned padding);

#endif
