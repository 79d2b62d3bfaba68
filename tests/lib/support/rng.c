/* SPDX-License-Identifier: BSD-2-Clause */

/* Seeded random numbers. */

#include "rng.h"

uint64_t rng_next(struct rng *rng)
{
    rng->state += UINT64_C(0x9E3779B97F4A7C15);
    uint64_t value = rng->state;
    value = (value ^ (value >> 30)) * UINT64_C(0xBF58476D1CE4E5B9);
    value = (value ^ (value >> 27)) * UINT64_C(0x94D049BB133111EB);
    return value ^ (value >> 31);
}

uint8_t rng_byte(struct rng *rng)
{
    return (uint8_t)rng_next(rng);
}

size_t rng_below(struct rng *rng, size_t limit)
{
    return (size_t)(rng_next(rng) % limit);
}

size_t rng_size(struct rng *rng, unsigned bits)
{
    size_t limit = (size_t)1 << rng_below(rng, bits + 1);
    return 1 + rng_below(rng, limit);
}
