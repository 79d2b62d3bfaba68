/* SPDX-License-Identifier: BSD-2-Clause */

/* The Burrows-Wheeler transform. */

#ifndef ZPZ_BLOCKSORT_SORT_H
#define ZPZ_BLOCKSORT_SORT_H

#include "support/memory.h"

/*
 * The rows are the text's suffixes in sorted order, counted from 0. The transform is the text's
 * last byte, then for each row the byte before its suffix; the whole text's row gives none.
 *
 * starts[i] becomes the row of the suffix at i << start_shift, for each such place in the text.
 * Returns the transform, which lies at the front of the scratch space; NULL if memory ran out.
 * The size must not be 0.
 */
uint8_t *zpz_bwt_forward(const uint8_t *text, size_t size, uint8_t *scratch, unsigned start_shift,
                         uint32_t *starts);

size_t zpz_bwt_forward_scratch(size_t size);

#endif
