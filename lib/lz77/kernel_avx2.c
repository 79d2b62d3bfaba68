/* SPDX-License-Identifier: BSD-2-Clause */

/* The kernel for AVX2. portable_rows.h says what the operations mean. */

#include "lz77/lz77.h"

#if ZPZ_X86_64

#include "entropy/zp_slice.h"
#include "lz77/prefix_tokens.h"
#include "support/lanes_avx2.h"

static ALWAYS_INLINE uint32_t half_row_matches(const uint32_t *half, uint32_t tag,
                                               uint32_t tag_mask)
{
    __m256i tags = lanes_load(half) & _mm256_set1_epi32((int)tag_mask);

    return (uint32_t)_mm256_movemask_ps(
        _mm256_castsi256_ps(_mm256_cmpeq_epi32(tags, _mm256_set1_epi32((int)tag))));
}

static ALWAYS_INLINE uint32_t row_matches(const uint32_t *row, uint32_t tag, uint32_t tag_mask)
{
    return half_row_matches(row, tag, tag_mask) | half_row_matches(row + 8, tag, tag_mask) << 8;
}

/* Loads and stores keep to the two halves, so that a load can be served from a store. */
static ALWAYS_INLINE void row_insert(uint32_t *row, uint32_t entry)
{
    __m256i first = lanes_load(row);
    __m256i second = lanes_load(row + 8);
    __m256i before = _mm256_permute2x128_si256(_mm256_set1_epi32((int)entry), first, 0x20);

    lanes_store(row, _mm256_alignr_epi8(first, before, 12));
    lanes_store(row + 8,
                _mm256_alignr_epi8(second, _mm256_permute2x128_si256(first, second, 0x21), 12));
}

#define KERNEL zpz_avx2_lz77_kernel
#include "lz77/kernel.h"

END_OF_AVX2

#endif
