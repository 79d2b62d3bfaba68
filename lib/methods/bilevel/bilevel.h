/* SPDX-License-Identifier: BSD-2-Clause */

/* The block methods for black-and-white images. */

#ifndef ZPZ_METHODS_BILEVEL_BILEVEL_H
#define ZPZ_METHODS_BILEVEL_BILEVEL_H

#include "methods/method.h"

extern const struct zpz_block_method zpz_bilevel_method;
extern const struct zpz_block_method zpz_bilevel_counts_method;

#endif
