/* SPDX-License-Identifier: BSD-2-Clause */

/* Loops over the symbols of shards, compiled once for each instruction set. */

#ifndef ZPZ_PARITY_KERNEL_H
#define ZPZ_PARITY_KERNEL_H

#include <string.h>

#include "parity/field.h"
#include "support/system/cpu.h"

/* A row of a shard holds the low bytes of 32 symbols, and then their high bytes. */
#define ROW_SYMBOLS ((size_t)32)
#define ROW_SIZE    (2 * ROW_SYMBOLS)

/* The two bytes of a factor's product with each value of each of a symbol's four nibbles. */
struct zpz_products {
    uint8_t low[4][16];
    uint8_t high[4][16];
};

/* Sizes are whole rows, and the two arrays do not overlap. */
struct zpz_parity_kernel {
    void (*add)(uint8_t *to, const uint8_t *from, size_t size);
    void (*add_multiple)(uint8_t *to, const uint8_t *from, size_t size, unsigned factor);

    /* a += factor * b, and then b += a. */
    void (*butterfly)(uint8_t *a, uint8_t *b, size_t size, unsigned factor);
    void (*inverse_butterfly)(uint8_t *a, uint8_t *b, size_t size, unsigned factor);
};

extern const struct zpz_parity_kernel zpz_portable_parity_kernel;
extern const struct zpz_parity_kernel zpz_avx2_parity_kernel;
extern const struct zpz_parity_kernel zpz_neon_parity_kernel;

static inline void fill_products(struct zpz_products *products, unsigned factor)
{
    for (unsigned nibble = 0; nibble < 4; nibble++) {
        uint8_t *low = products->low[nibble];
        uint8_t *high = products->high[nibble];

        low[0] = high[0] = 0;
        for (unsigned bit = 1; bit < 16; bit *= 2, factor = field_times_x(factor))
            for (unsigned rest = 0; rest < bit; rest++) {
                low[bit + rest] = (uint8_t)(low[rest] ^ factor);
                high[bit + rest] = (uint8_t)(high[rest] ^ factor >> 8);
            }
    }
}

#endif
