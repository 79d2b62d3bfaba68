/* SPDX-License-Identifier: BSD-2-Clause */

/* Finds the dialect of an LZW stream from its bytes. */

#ifndef ZPZ_LZW_HEADER_H
#define ZPZ_LZW_HEADER_H

#include "lzw/core_decoder.h"

/* How far the two dialects of 9-bit .Z are followed to tell them apart. */
#define LZW_LOOK_AHEAD ((size_t)512)

/* Each 10-bit code has an even chance to rule that dialect out. Fewer bytes leave it a guess. */
#define LZW_LOOK_AHEAD_CONCLUSIVE ((size_t)64)

/*
 * Looks at the first bytes of a stream; the status is ZPZ_NEED_INPUT if they are too few. Sets
 * *header_size to the number of them that are not codes.
 */
struct zpz_fault zpz_lzw_parse_header(const zpz_options *options, const uint8_t *data, size_t size,
                                      bool ended, struct zpz_lzw_dialect *dialect,
                                      size_t *header_size);

/*
 * Whether these bytes, which follow the code that filled a 9-bit table, make sense in the dialect
 * that goes on with 10 bits. They must be followed by BITS_SLACK more.
 */
bool zpz_lzw_suits_ten_bits(const struct zpz_lzw_core_decoder *core, const uint8_t *data,
                            size_t size);

#endif
