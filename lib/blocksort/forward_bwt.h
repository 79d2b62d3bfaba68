/* SPDX-License-Identifier: BSD-2-Clause */

/* The Burrows-Wheeler transform. */

#ifndef ZPZ_BLOCKSORT_FORWARD_BWT_H
#define ZPZ_BLOCKSORT_FORWARD_BWT_H

#include "parallel/team.h"
#include "support/memory.h"

/*
 * The rows are the text's suffixes in sorted order, counted from 0. The BWT is the text's last
 * byte, then for each row the byte before its suffix; the whole text's row gives none.
 *
 * sampled_rows[i] becomes the row of the suffix at i << sample_shift, for each such position in the
 * text. The size must not be 0, and BWT_TEXT_SLACK bytes after the text must be readable.
 *
 * Returns the BWT. It lies in the scratch space, after at least 3 * size free bytes and before 64
 * more. Returns NULL if the space is too small for this text.
 */
uint8_t *zpz_bwt_forward(const uint8_t *text, size_t size, uint8_t *scratch, size_t scratch_size,
                         unsigned sample_shift, uint32_t *sampled_rows, struct zpz_team *team);

#define BWT_TEXT_SLACK ((size_t)8)

/* The least space. It is too small only for data that is nearly random. */
size_t zpz_bwt_forward_scratch(size_t size);

/* Space that suits any text. It is less than the least space for twice the size. */
size_t zpz_bwt_forward_scratch_for_any(size_t size);

#endif
