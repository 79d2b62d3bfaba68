/* SPDX-License-Identifier: BSD-2-Clause */

/* The kernel for AVX2. portable_operations.h says what the operations mean. */

#include "lz77/lz77.h"

#if ZPZ_X86_64

#include "entropy/zp_slice.h"
#include "lz77/prefix_tokens.h"
#include "support/byte_vector.h"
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

static ALWAYS_INLINE void lower_arrivals(uint32_t *arrivals, uint32_t *distances,
                                         const uint32_t *by_length, int32_t first_length,
                                         struct offer offer)
{
    __m256i lengths = _mm256_add_epi32(_mm256_set1_epi32(first_length),
                                       _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7));
    __m256i unfit = _mm256_cmpgt_epi32(_mm256_set1_epi32(offer.least), lengths) |
                    _mm256_cmpgt_epi32(lengths, _mm256_set1_epi32(offer.most));
    __m256i offered = _mm256_add_epi32(lanes_load(by_length), _mm256_set1_epi32((int)offer.base));
    __m256i old = lanes_load(arrivals);
    __m256i lowered = _mm256_min_epu32(offered | unfit, old);

    lanes_store(arrivals, lowered);
    lanes_store(distances,
                _mm256_blendv_epi8(_mm256_set1_epi32((int)offer.distance), lanes_load(distances),
                                   _mm256_cmpeq_epi32(lowered, old)));
}

static ALWAYS_INLINE uint32_t equal_bytes(const uint8_t *a, const uint8_t *b)
{
    return _tzcnt_u32(
        ~(uint32_t)_mm256_movemask_epi8(_mm256_cmpeq_epi8(lanes_load(a), lanes_load(b))));
}

#define KERNEL zpz_avx2_lz77_kernel
#include "lz77/kernel.h"

END_OF_AVX2

#endif
