/* SPDX-License-Identifier: BSD-2-Clause */

/* The block methods that code each byte by itself. */

#ifndef ZPZ_METHODS_CLASSIC_CLASSIC_H
#define ZPZ_METHODS_CLASSIC_CLASSIC_H

#include "methods/method.h"

/* They gain nothing from a larger block, and this one stays in the cache. */
#define CLASSIC_BLOCK_SIZE MIB

extern const struct zpz_block_method zpz_huffman_method;
extern const struct zpz_block_method zpz_shannon_fano_method;
extern const struct zpz_block_method zpz_adaptive_huffman_method;
extern const struct zpz_block_method zpz_arithmetic_method;
extern const struct zpz_block_method zpz_rle_method;

#endif
