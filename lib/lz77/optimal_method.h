/* SPDX-License-Identifier: BSD-2-Clause */

/* The LZ77 methods with an optimal parse. */

#ifndef ZPZ_LZ77_OPTIMAL_METHOD_H
#define ZPZ_LZ77_OPTIMAL_METHOD_H

#include "methods/method.h"

extern const struct zpz_block_method zpz_lz77_opt_method;
extern const struct zpz_block_method zpz_lz77_opt_zp_method;

#endif
