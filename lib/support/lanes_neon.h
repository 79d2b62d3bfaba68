/* SPDX-License-Identifier: BSD-2-Clause */

/* The operations of lanes_portable.h in NEON. */

#ifndef ZPZ_SUPPORT_LANES_NEON_H
#define ZPZ_SUPPORT_LANES_NEON_H

#include <arm_neon.h>

#include "support/squash.h"

typedef struct {
    int16x8_t low;
    int16x8_t high;
} lanes;

#define BOTH_HALVES(operation) ((lanes){operation(a.low, b.low), operation(a.high, b.high)})

static ALWAYS_INLINE lanes lanes_load(const int16_t *from)
{
    return (lanes){vld1q_s16(from), vld1q_s16(from + 8)};
}

static ALWAYS_INLINE void lanes_store(int16_t *to, lanes a)
{
    vst1q_s16(to, a.low);
    vst1q_s16(to + 8, a.high);
}

static ALWAYS_INLINE lanes lanes_add(lanes a, lanes b)
{
    return BOTH_HALVES(vqaddq_s16);
}

static ALWAYS_INLINE lanes lanes_subtract(lanes a, lanes b)
{
    return BOTH_HALVES(vsubq_s16);
}

static ALWAYS_INLINE lanes lanes_and(lanes a, lanes b)
{
    return BOTH_HALVES(vandq_s16);
}

static ALWAYS_INLINE lanes lanes_mean(lanes a, lanes b)
{
    return BOTH_HALVES(vrhaddq_s16);
}

static ALWAYS_INLINE lanes lanes_scale(lanes a, int16_t rate)
{
    return (lanes){vqrdmulhq_n_s16(a.low, rate), vqrdmulhq_n_s16(a.high, rate)};
}

static ALWAYS_INLINE lanes lanes_multiply(lanes a, lanes b)
{
    return BOTH_HALVES(vqrdmulhq_s16);
}

static ALWAYS_INLINE lanes lanes_where_above(lanes a, unsigned value, int16_t fill)
{
    int16x8_t limit = vdupq_n_s16((int16_t)value);
    lanes above = {vreinterpretq_s16_u16(vcgtq_s16(a.low, limit)),
                   vreinterpretq_s16_u16(vcgtq_s16(a.high, limit))};

    return lanes_and(above, (lanes){vdupq_n_s16(fill), vdupq_n_s16(fill)});
}

static ALWAYS_INLINE unsigned lanes_least_difference(lanes a, lanes b)
{
    lanes all = BOTH_HALVES(vsubq_s16);

    return vminvq_u16(vminq_u16(vreinterpretq_u16_s16(all.low), vreinterpretq_u16_s16(all.high)));
}

static ALWAYS_INLINE lanes lanes_fill(int16_t value)
{
    return (lanes){vdupq_n_s16(value), vdupq_n_s16(value)};
}

static ALWAYS_INLINE unsigned lanes_last_at_most(lanes a, unsigned value)
{
    int16x8_t limit = vdupq_n_s16((int16_t)value);
    uint16x8_t votes = vaddq_u16(vcleq_s16(a.low, limit), vcleq_s16(a.high, limit));

    return (uint16_t)~vaddvq_u16(votes);
}

static ALWAYS_INLINE unsigned lanes_first_at_most(lanes a, unsigned value)
{
    return 15 - lanes_last_at_most(a, value);
}

static ALWAYS_INLINE int16x8_t running_product_of_half(int16x8_t a)
{
    static const uint8_t sources[3][16] = {
        {16, 16, 0, 1, 16, 16, 4, 5, 16, 16, 8, 9, 16, 16, 12, 13},
        {16, 16, 16, 16, 2, 3, 2, 3, 16, 16, 16, 16, 10, 11, 10, 11},
        {16, 16, 16, 16, 16, 16, 16, 16, 6, 7, 6, 7, 6, 7, 6, 7}};
    const uint8x16_t ones = vreinterpretq_u8_s16(vdupq_n_s16(INT16_MAX));

#pragma GCC unroll 3
    for (int step = 0; step < 3; step++)
        a = vqrdmulhq_s16(a, vreinterpretq_s16_u8(vqtbx1q_u8(ones, vreinterpretq_u8_s16(a),
                                                             vld1q_u8(sources[step]))));
    return a;
}

static ALWAYS_INLINE lanes lanes_running_product(lanes a)
{
    int16x8_t low = running_product_of_half(a.low);

    return (lanes){vqrdmulhq_n_s16(low, INT16_MAX),
                   vqrdmulhq_laneq_s16(running_product_of_half(a.high), low, 7)};
}

static ALWAYS_INLINE uint16x8_t high_square(uint16x8_t a)
{
    uint32x4_t low = vmull_u16(vget_low_u16(a), vget_low_u16(a));

    return vuzp2q_u16(vreinterpretq_u16_u32(low), vreinterpretq_u16_u32(vmull_high_u16(a, a)));
}

static ALWAYS_INLINE int16x8_t squash_half(int16x8_t a)
{
    uint16x8_t negative = vcltzq_s16(a);
    uint16x8_t rest = vmvnq_u16(vshlq_n_u16(veorq_u16(vreinterpretq_u16_s16(a), negative), 1));
    uint16x8_t tail = vshrq_n_u16(high_square(high_square(rest)), 2);

    return vreinterpretq_s16_u16(
        veorq_u16(vmaxq_u16(tail, vdupq_n_u16(SQUASH_LEAST)), vshrq_n_u16(vmvnq_u16(negative), 1)));
}

static ALWAYS_INLINE lanes lanes_squash(lanes a)
{
    return (lanes){squash_half(a.low), squash_half(a.high)};
}

#endif
