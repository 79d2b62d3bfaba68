/* SPDX-License-Identifier: BSD-2-Clause */

/* Finds where the content changes so much that the two sides are better sorted apart. */

#ifndef ZPZ_BLOCKSORT_PREPASS_BLOCK_SPLIT_H
#define ZPZ_BLOCKSORT_PREPASS_BLOCK_SPLIT_H

#include "methods/method.h"

/* As the `split` of a block method. Takes at most the data's size from the scratch space. */
size_t zpz_split_block(const uint8_t *data, size_t size, uint8_t *scratch, size_t *ends);

#endif
