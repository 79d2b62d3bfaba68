/* SPDX-License-Identifier: BSD-2-Clause */

/* The block method `bwt`. */

#ifndef ZPZ_BLOCKSORT_BWT_METHOD_H
#define ZPZ_BLOCKSORT_BWT_METHOD_H

#include "methods/method.h"

extern const struct zpz_block_method zpz_bwt_method;

#endif
