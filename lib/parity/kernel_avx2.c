/* SPDX-License-Identifier: BSD-2-Clause */

/* The kernel for AVX2, where a byte shuffle looks up 32 nibbles at once. */

#include "parity/kernel.h"

#if ZPZ_X86_64

#include "support/lanes_avx2.h"

static ALWAYS_INLINE void add_half_row(uint8_t *to, __m256i bytes)
{
    lanes_store(to, lanes_load(to) ^ bytes);
}

static ALWAYS_INLINE void add_row(uint8_t *to, const uint8_t *from)
{
    add_half_row(to, lanes_load(from));
    add_half_row(to + ROW_SYMBOLS, lanes_load(from + ROW_SYMBOLS));
}

static ALWAYS_INLINE __m256i look_up_nibbles(const uint8_t *table, __m256i bytes)
{
    return _mm256_shuffle_epi8(_mm256_broadcastsi128_si256(_mm_loadu_si128((const void *)table)),
                               bytes & _mm256_set1_epi8(15));
}

static ALWAYS_INLINE __m256i look_up(const uint8_t tables[4][16], __m256i low, __m256i high)
{
    return look_up_nibbles(tables[0], low) ^ look_up_nibbles(tables[1], _mm256_srli_epi16(low, 4)) ^
           look_up_nibbles(tables[2], high) ^
           look_up_nibbles(tables[3], _mm256_srli_epi16(high, 4));
}

static ALWAYS_INLINE void add_row_multiple(uint8_t *to, const uint8_t *from,
                                           const struct zpz_products *products)
{
    __m256i low = lanes_load(from);
    __m256i high = lanes_load(from + ROW_SYMBOLS);

    add_half_row(to, look_up(products->low, low, high));
    add_half_row(to + ROW_SYMBOLS, look_up(products->high, low, high));
}

#define KERNEL zpz_avx2_parity_kernel
#include "parity/loops.h"

END_OF_AVX2

#endif
