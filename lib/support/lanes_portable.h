/* SPDX-License-Identifier: BSD-2-Clause */

/* Operations on 16 lanes of 16 bits, in plain C. This defines what they mean in every kernel. */

#ifndef ZPZ_SUPPORT_LANES_PORTABLE_H
#define ZPZ_SUPPORT_LANES_PORTABLE_H

#include <string.h>

#include "support/squash.h"

typedef struct {
    int16_t at[16];
} lanes;

#define EACH_LANE(expression)                                                                      \
    lanes result;                                                                                  \
    for (int i = 0; i < 16; i++)                                                                   \
        result.at[i] = (int16_t)(expression);                                                      \
    return result

static ALWAYS_INLINE lanes lanes_load(const int16_t *from)
{
    EACH_LANE(from[i]);
}

static ALWAYS_INLINE void lanes_store(int16_t *to, lanes a)
{
    memcpy(to, a.at, sizeof a.at);
}

static ALWAYS_INLINE int saturate(int value)
{
    return value < INT16_MIN ? INT16_MIN : value > INT16_MAX ? INT16_MAX : value;
}

static ALWAYS_INLINE lanes lanes_add(lanes a, lanes b)
{
    EACH_LANE(saturate(a.at[i] + b.at[i]));
}

/* The difference must fit. */
static ALWAYS_INLINE lanes lanes_subtract(lanes a, lanes b)
{
    EACH_LANE(a.at[i] - b.at[i]);
}

static ALWAYS_INLINE lanes lanes_and(lanes a, lanes b)
{
    EACH_LANE(a.at[i] & b.at[i]);
}

/* Multiplies by rate / 32768, and rounds. */
static ALWAYS_INLINE lanes lanes_scale(lanes a, int16_t rate)
{
    EACH_LANE((a.at[i] * rate + 0x4000) >> 15);
}

/* The same with a rate for each lane. */
static ALWAYS_INLINE lanes lanes_multiply(lanes a, lanes b)
{
    EACH_LANE((a.at[i] * b.at[i] + 0x4000) >> 15);
}

/* For lanes that are not negative. Rounds up. */
static ALWAYS_INLINE lanes lanes_mean(lanes a, lanes b)
{
    EACH_LANE((a.at[i] + b.at[i] + 1) >> 1);
}

static ALWAYS_INLINE lanes lanes_where_above(lanes a, unsigned value, int16_t fill)
{
    EACH_LANE(a.at[i] > (int)value ? fill : 0);
}

/* The least of a - b, each taken modulo 2^16. */
static ALWAYS_INLINE unsigned lanes_least_difference(lanes a, lanes b)
{
    uint16_t least = UINT16_MAX;

    for (int i = 0; i < 16; i++)
        least = (uint16_t)(a.at[i] - b.at[i]) < least ? (uint16_t)(a.at[i] - b.at[i]) : least;
    return least;
}

static ALWAYS_INLINE lanes lanes_fill(int16_t value)
{
    EACH_LANE(value);
}

/* The lanes must rise, from one that is at most the value. */
static ALWAYS_INLINE unsigned lanes_last_at_most(lanes a, unsigned value)
{
    unsigned count = 0;

    for (int i = 1; i < 16; i++)
        count += a.at[i] <= (int)value;
    return count;
}

/* The lanes must fall, to one that is at most the value. */
static ALWAYS_INLINE unsigned lanes_first_at_most(lanes a, unsigned value)
{
    unsigned count = 0;

    for (int i = 0; i < 16; i++)
        count += a.at[i] > (int)value;
    return count;
}

/* In each block of twice `half` lanes: 1 for the first half, and that half's last for the second.
 */
static ALWAYS_INLINE lanes factors_for(lanes a, int half)
{
    EACH_LANE(i & half ? a.at[((i & -half) + 15) % 16] : INT16_MAX);
}

/*
 * For probabilities out of 32768. It is Sklansky's parallel prefix, whose rounding never puts a
 * lane above the one before.
 */
static ALWAYS_INLINE lanes lanes_running_product(lanes a)
{
#pragma GCC unroll 4
    for (int half = 1; half < 16; half *= 2)
        a = lanes_multiply(a, factors_for(a, half));
    return a;
}

static ALWAYS_INLINE lanes lanes_squash(lanes a)
{
    EACH_LANE(squash(a.at[i]));
}

#endif
