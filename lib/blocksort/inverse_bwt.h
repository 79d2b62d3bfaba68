/* SPDX-License-Identifier: BSD-2-Clause */

/* The inverse Burrows-Wheeler transform. forward_bwt.h defines the rows and their samples. */

#ifndef ZPZ_BLOCKSORT_INVERSE_BWT_H
#define ZPZ_BLOCKSORT_INVERSE_BWT_H

#include "parallel/team.h"
#include "support/memory.h"

#define BWT_SAMPLES_MAX 128

/* How many sampled_rows a text has. */
static inline size_t bwt_sample_count(size_t size, unsigned sample_shift)
{
    return ((size - 1) >> sample_shift) + 1;
}

size_t zpz_bwt_inverse_scratch(size_t size);

/*
 * Turns the BWT in `block` back into the text. Safe for any bytes and any sampled_rows below
 * `size`, of which there must be at most BWT_SAMPLES_MAX.
 */
void zpz_bwt_inverse(uint8_t *block, size_t size, uint8_t *scratch, unsigned sample_shift,
                     const uint32_t *sampled_rows, struct zpz_team *team);

#endif
