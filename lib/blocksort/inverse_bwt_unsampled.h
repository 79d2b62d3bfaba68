/* SPDX-License-Identifier: BSD-2-Clause */

/* The inverse BWT for BZZ, which stores the row of the whole text and no other. */

#ifndef ZPZ_BLOCKSORT_INVERSE_BWT_UNSAMPLED_H
#define ZPZ_BLOCKSORT_INVERSE_BWT_UNSAMPLED_H

#include "support/memory.h"

size_t zpz_bwt_inverse_unsampled_scratch(size_t size);

/*
 * Turns the BWT in `block` back into the text. Returns false if it is the BWT of no text. The size
 * is from 1 to PACKED_SIZE_MAX, and text_row is below it.
 */
bool zpz_bwt_inverse_unsampled(uint8_t *block, size_t size, uint8_t *scratch, uint32_t text_row);

#endif
