/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * The operations of lanes_portable.h in AVX2. All that follows this header is compiled for AVX2, up
 * to END_OF_AVX2, so shared headers that hold inline functions come before it.
 */

#ifndef ZPZ_SUPPORT_LANES_AVX2_H
#define ZPZ_SUPPORT_LANES_AVX2_H

#include <immintrin.h>

#include "support/squash.h"

#ifdef __clang__
#pragma clang attribute push(__attribute__((target("avx2,bmi,bmi2,lzcnt"))), apply_to = function)
#define END_OF_AVX2 _Pragma("clang attribute pop")
#else
#pragma GCC target("avx2,bmi,bmi2,lzcnt")
#define END_OF_AVX2
#endif

typedef __m256i lanes;

static ALWAYS_INLINE lanes lanes_load(const void *from)
{
    return _mm256_loadu_si256(from);
}

static ALWAYS_INLINE void lanes_store(void *to, lanes a)
{
    _mm256_storeu_si256(to, a);
}

static ALWAYS_INLINE lanes lanes_add(lanes a, lanes b)
{
    return _mm256_adds_epi16(a, b);
}

static ALWAYS_INLINE lanes lanes_subtract(lanes a, lanes b)
{
    return _mm256_sub_epi16(a, b);
}

static ALWAYS_INLINE lanes lanes_and(lanes a, lanes b)
{
    return a & b;
}

static ALWAYS_INLINE lanes lanes_scale(lanes a, int16_t rate)
{
    return _mm256_mulhrs_epi16(a, _mm256_set1_epi16(rate));
}

static ALWAYS_INLINE lanes lanes_multiply(lanes a, lanes b)
{
    return _mm256_mulhrs_epi16(a, b);
}

static ALWAYS_INLINE lanes lanes_mean(lanes a, lanes b)
{
    return _mm256_avg_epu16(a, b);
}

static ALWAYS_INLINE lanes lanes_where_above(lanes a, unsigned value, int16_t fill)
{
    return _mm256_cmpgt_epi16(a, _mm256_set1_epi16((int16_t)value)) & _mm256_set1_epi16(fill);
}

static ALWAYS_INLINE unsigned lanes_least_difference(lanes a, lanes b)
{
    lanes all = _mm256_sub_epi16(a, b);
    __m128i half = _mm_min_epu16(_mm256_castsi256_si128(all), _mm256_extracti128_si256(all, 1));

    return (uint16_t)_mm_cvtsi128_si32(_mm_minpos_epu16(half));
}

static ALWAYS_INLINE lanes lanes_fill(int16_t value)
{
    return _mm256_set1_epi16(value);
}

static ALWAYS_INLINE unsigned lanes_last_at_most(lanes a, unsigned value)
{
    lanes above = _mm256_cmpgt_epi16(a, _mm256_set1_epi16((int16_t)value));

    return _tzcnt_u32((uint32_t)_mm256_movemask_epi8(above)) / 2 - 1;
}

static ALWAYS_INLINE unsigned lanes_first_at_most(lanes a, unsigned value)
{
    lanes above = _mm256_cmpgt_epi16(a, _mm256_set1_epi16((int16_t)value));

    return _tzcnt_u32(~(uint32_t)_mm256_movemask_epi8(above)) / 2;
}

/* A byte of `sources` with its top bit set stands for a factor of 1. */
static ALWAYS_INLINE lanes multiply_by_lanes(lanes a, lanes factors, lanes sources)
{
    lanes ones = _mm256_srli_epi16(_mm256_srai_epi16(sources, 15), 1);

    return _mm256_mulhrs_epi16(a, _mm256_shuffle_epi8(factors, sources) | ones);
}

static ALWAYS_INLINE lanes lanes_running_product(lanes a)
{
    const int64_t pairs = 0x0504FFFF0100FFFF;
    const int64_t later_pairs = 0x0D0CFFFF0908FFFF;
    const int64_t fours = 0x03020302FFFFFFFF;
    const int64_t later_fours = 0x0B0A0B0AFFFFFFFF;
    const int64_t eights = 0x0706070607060706;
    const int64_t halves = 0x0F0E0F0E0F0E0F0E;

    a = multiply_by_lanes(a, a, _mm256_setr_epi64x(pairs, later_pairs, pairs, later_pairs));
    a = multiply_by_lanes(a, a, _mm256_setr_epi64x(fours, later_fours, fours, later_fours));
    a = multiply_by_lanes(a, a, _mm256_setr_epi64x(-1, eights, -1, eights));

    __m128i first_half = _mm_shuffle_epi8(_mm256_castsi256_si128(a), _mm_set1_epi64x(halves));

    return _mm256_mulhrs_epi16(a, _mm256_inserti128_si256(lanes_fill(INT16_MAX), first_half, 1));
}

static ALWAYS_INLINE lanes lanes_squash(lanes a)
{
    lanes negative = _mm256_srai_epi16(a, 15);
    lanes rest = ~_mm256_slli_epi16(a ^ negative, 1);
    lanes square = _mm256_mulhi_epu16(rest, rest);
    lanes tail = _mm256_srli_epi16(_mm256_mulhi_epu16(square, square), 2);

    return _mm256_max_epi16(tail, _mm256_set1_epi16(SQUASH_LEAST)) ^
           _mm256_srli_epi16(~negative, 1);
}

#endif
