/* SPDX-License-Identifier: BSD-2-Clause */

/* The kernel for NEON, where a table instruction looks up 16 nibbles at once. */

#include "parity/kernel.h"

#if ZPZ_ARM64

#include <arm_neon.h>

static ALWAYS_INLINE void add_bytes(uint8_t *to, uint8x16_t bytes)
{
    vst1q_u8(to, vld1q_u8(to) ^ bytes);
}

static ALWAYS_INLINE void add_row(uint8_t *to, const uint8_t *from)
{
    for (size_t at = 0; at < ROW_SIZE; at += 16)
        add_bytes(to + at, vld1q_u8(from + at));
}

static ALWAYS_INLINE uint8x16_t look_up_bytes(const uint8_t tables[2][16], uint8x16_t bytes)
{
    return vqtbl1q_u8(vld1q_u8(tables[0]), bytes & vdupq_n_u8(15)) ^
           vqtbl1q_u8(vld1q_u8(tables[1]), vshrq_n_u8(bytes, 4));
}

static ALWAYS_INLINE uint8x16_t look_up(const uint8_t tables[4][16], uint8x16_t low,
                                        uint8x16_t high)
{
    return look_up_bytes(tables, low) ^ look_up_bytes(tables + 2, high);
}

static ALWAYS_INLINE void add_row_multiple(uint8_t *to, const uint8_t *from,
                                           const struct zpz_products *products)
{
    for (size_t at = 0; at < ROW_SYMBOLS; at += 16) {
        uint8x16_t low = vld1q_u8(from + at);
        uint8x16_t high = vld1q_u8(from + ROW_SYMBOLS + at);

        add_bytes(to + at, look_up(products->low, low, high));
        add_bytes(to + ROW_SYMBOLS + at, look_up(products->high, low, high));
    }
}

#define KERNEL zpz_neon_parity_kernel
#include "parity/loops.h"

#endif
