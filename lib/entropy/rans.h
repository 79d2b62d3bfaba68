/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * rANS, the range variant of asymmetric numeral systems (Duda, 2013, arXiv:1311.2540).
 *
 * The state is one integer. Encoding a symbol multiplies it by about total / frequency, and leaves
 * its low bits within the symbol's slice of the total, from where the decoder reads the symbol and
 * undoes the step. The state works as a stack, so symbols are encoded in reverse order.
 *
 * The state has 64 bits and is renormalised 32 bits at a time. A symbol can carry up to 16 raw bits
 * in the same step, so that both share one renormalisation.
 */

#ifndef ZPZ_ENTROPY_RANS_H
#define ZPZ_ENTROPY_RANS_H

#include "support/bytes.h"

#define RANS_TOTAL_BITS  15
#define RANS_TOTAL       (1U << RANS_TOTAL_BITS)
#define RANS_FIRST_STATE (UINT64_C(1) << 31)

/* A symbol's slice of the total, and up to 16 uncoded bits that come with it. */
struct rans_step {
    uint16_t bounds[2];
    uint16_t raw_bits;
    uint16_t raw;
};

/* Steps are encoded from the last, and the output grows downward. */
static ALWAYS_INLINE void rans_encode(uint64_t *state, struct rans_step step, uint8_t **out)
{
    uint64_t width = (uint64_t)step.bounds[1] - step.bounds[0];
    uint64_t value = *state;
    size_t spills = value >> (63 - RANS_TOTAL_BITS - step.raw_bits) >= width;

    store_le32(*out - 4, (uint32_t)value);
    *out -= 4 * spills;
    value = value >> (32 * spills) << step.raw_bits | step.raw;
    *state = (value / width << RANS_TOTAL_BITS) + value % width + step.bounds[0];
}

/* A number within the next symbol's slice. */
static ALWAYS_INLINE unsigned rans_slot(uint64_t state)
{
    return state % RANS_TOTAL;
}

/* Returns the raw bits. A refill must follow. */
static ALWAYS_INLINE size_t rans_decode(uint64_t *state, uint64_t start, uint64_t end,
                                        unsigned raw_bits)
{
    uint64_t value = (*state >> RANS_TOTAL_BITS) * (end - start) + rans_slot(*state) - start;

    *state = value >> raw_bits;
    return (size_t)(value & ((UINT64_C(1) << raw_bits) - 1));
}

/* Returns false if the input has run out. A branch on the state would often be mispredicted. */
static ALWAYS_INLINE bool rans_refill(uint64_t *state, const uint8_t **in, const uint8_t *in_end)
{
    size_t is_low = *state < RANS_FIRST_STATE;

    if (UNLIKELY(in_end - *in < 4))
        return !is_low;
    *state = blend(-(uint64_t)is_low, *state << 32 | load_le32(*in), *state);
    *in += 4 * is_low;
    return true;
}

#endif
