/* SPDX-License-Identifier: BSD-2-Clause */

/* Arithmetic coding by rANS (Duda, 2013), with a 64-bit state that moves 32 bits at a time. */

#ifndef ZPZ_ENTROPY_RANS_H
#define ZPZ_ENTROPY_RANS_H

#include "support/bytes.h"

#define RANS_TOTAL_BITS  15
#define RANS_TOTAL       (1U << RANS_TOTAL_BITS)
#define RANS_FIRST_STATE (UINT64_C(1) << 31)

/* A symbol's slice of the total, and up to 16 uncoded bits that come with it. */
struct rans_step {
    uint16_t start;
    uint16_t width;
    uint16_t raw_bits;
    uint16_t raw;
};

/* Steps are encoded from the last, and the output grows downward. */
static ALWAYS_INLINE void rans_encode(uint64_t *state, struct rans_step step, uint8_t **out)
{
    uint64_t value = *state;
    size_t spills = value >> (63 - RANS_TOTAL_BITS - step.raw_bits) >= step.width;

    store_le32(*out - 4, (uint32_t)value);
    *out -= 4 * spills;
    value = value >> (32 * spills) << step.raw_bits | step.raw;
    *state = (value / step.width << RANS_TOTAL_BITS) + value % step.width + step.start;
}

/* A number within the next symbol's slice. */
static ALWAYS_INLINE unsigned rans_slot(uint64_t state)
{
    return state % RANS_TOTAL;
}

/* Returns the raw bits. A refill must follow. */
static ALWAYS_INLINE uint32_t rans_decode(uint64_t *state, struct rans_step step)
{
    uint64_t value = (*state >> RANS_TOTAL_BITS) * step.width + rans_slot(*state) - step.start;

    *state = value >> step.raw_bits;
    return (uint32_t)value & ((1U << step.raw_bits) - 1);
}

/* Reads four bytes, whether it takes them or not. */
static ALWAYS_INLINE void rans_refill(uint64_t *state, const uint8_t **in)
{
    uint64_t wanted = -(uint64_t)(*state < RANS_FIRST_STATE);

    *state = blend(wanted, *state << 32 | load_le32(*in), *state);
    *in += wanted & 4;
}

#endif
