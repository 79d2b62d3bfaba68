/* SPDX-License-Identifier: BSD-2-Clause */

/* Recognises data that sorting cannot shrink, such as what is already compressed. */

#ifndef ZPZ_BLOCKSORT_PREPASS_INCOMPRESSIBLE_H
#define ZPZ_BLOCKSORT_PREPASS_INCOMPRESSIBLE_H

#include "support/memory.h"

#define TESTED_SIZE (8 * KIB)

struct zpz_randomness_test {
    uint32_t *seen; /* A sample of the short strings in all the data tested so far. */
    unsigned seen_bits;
};

/* Takes at most 1 KiB and an eighth of the block's size from the scratch space. */
struct zpz_randomness_test zpz_randomness_test_start(size_t block_size, uint8_t **scratch);

/* The size is from TESTED_SIZE to twice that. */
bool zpz_is_incompressible(struct zpz_randomness_test *test, const uint8_t *data, size_t size);

#endif
