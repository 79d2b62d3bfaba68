/* SPDX-License-Identifier: BSD-2-Clause */

/* The kernel in plain C. */

#include "parity/kernel.h"

static ALWAYS_INLINE void add_row(uint8_t *restrict to, const uint8_t *restrict from)
{
    for (size_t i = 0; i < ROW_SIZE; i++)
        to[i] ^= from[i];
}

static ALWAYS_INLINE uint8_t look_up(const uint8_t tables[4][16], unsigned low, unsigned high)
{
    return tables[0][low & 15] ^ tables[1][low >> 4] ^ tables[2][high & 15] ^ tables[3][high >> 4];
}

static ALWAYS_INLINE void add_row_multiple(uint8_t *restrict to, const uint8_t *restrict from,
                                           const struct zpz_products *products)
{
    for (size_t i = 0; i < ROW_SYMBOLS; i++) {
        to[i] ^= look_up(products->low, from[i], from[ROW_SYMBOLS + i]);
        to[ROW_SYMBOLS + i] ^= look_up(products->high, from[i], from[ROW_SYMBOLS + i]);
    }
}

#define KERNEL zpz_portable_parity_kernel
#include "parity/loops.h"
