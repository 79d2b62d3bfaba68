/* SPDX-License-Identifier: BSD-2-Clause */

/* The block method `zp`, for blocks too small to sort. */

#ifndef ZPZ_METHODS_CLASSIC_ZP_METHOD_H
#define ZPZ_METHODS_CLASSIC_ZP_METHOD_H

#include "methods/method.h"

extern const struct zpz_block_method zpz_zp_method;

#endif
