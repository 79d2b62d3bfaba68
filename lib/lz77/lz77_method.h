/* SPDX-License-Identifier: BSD-2-Clause */

/* The block methods `lz77` and `lz77-zp`. */

#ifndef ZPZ_LZ77_LZ77_METHOD_H
#define ZPZ_LZ77_LZ77_METHOD_H

#include "methods/method.h"

extern const struct zpz_block_method zpz_lz77_method;
extern const struct zpz_block_method zpz_lz77_zp_method;

#endif
