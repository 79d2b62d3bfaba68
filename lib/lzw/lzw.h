/* SPDX-License-Identifier: BSD-2-Clause */

/* The formats .Z, TIFF, PDF and GIF as the stream layer sees them, and the block method `lzw`. */

#ifndef ZPZ_LZW_LZW_H
#define ZPZ_LZW_LZW_H

#include "methods/method.h"
#include "support/codec.h"

#define COMPRESS_MAGIC       "\x1F\x9D"
#define COMPRESS_HEADER_SIZE ((size_t)3)
#define COMPRESS_BLOCK_MODE  0x80U

/* Each serves all four formats. */
extern const struct zpz_codec zpz_lzw_encoder;
extern const struct zpz_codec zpz_lzw_decoder;

const char *zpz_lzw_options(zpz_options *options, zpz_direction direction);
uint64_t zpz_lzw_bound(uint64_t input_size, const zpz_options *options);

extern const struct zpz_block_method zpz_lzw_method;

#endif
