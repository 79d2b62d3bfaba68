/* SPDX-License-Identifier: BSD-2-Clause */

/* Seeded random numbers (SplitMix64): the same sequence on every machine. */

#ifndef TESTS_RNG_H
#define TESTS_RNG_H

#include <stddef.h>
#include <stdint.h>

/* Any value is a good seed. */
struct rng {
    uint64_t state;
};

uint64_t rng_next(struct rng *rng);
uint8_t rng_byte(struct rng *rng);

/* 0 to limit - 1. */
size_t rng_below(struct rng *rng, size_t limit);

/* 1 to 2^bits, with every order of magnitude about as likely. */
size_t rng_size(struct rng *rng, unsigned bits);

#endif
