/* SPDX-License-Identifier: BSD-2-Clause */

/* Adler-32 (RFC 1950), which names a dictionary as it does in zlib. */

#include <zpz.h>

#include "support/system/compiler.h"

#define MODULUS 65521U
#define LANES   ((size_t)16)

/* A lane's second sum stays within 32 bits for this many rounds. */
#define ROUNDS_MAX ((size_t)4096)

/* Each lane sums its own bytes, in a loop that compilers vectorise. */
static void add_rounds(uint64_t *sum, uint64_t *sum_of_sums, const uint8_t *data, size_t rounds)
{
    uint32_t firsts[LANES] = {0};
    uint32_t seconds[LANES] = {0};

    for (size_t round = 0; round < rounds; round++, data += LANES) {
        for (size_t lane = 0; lane < LANES; lane++) {
            firsts[lane] += data[lane];
            seconds[lane] += firsts[lane];
        }
    }
    *sum_of_sums += *sum * rounds * LANES;
    for (size_t lane = 0; lane < LANES; lane++) {
        *sum += firsts[lane];
        *sum_of_sums += (uint64_t)seconds[lane] * LANES - (uint64_t)firsts[lane] * lane;
    }
}

uint32_t zpz_adler32(uint32_t adler, const uint8_t *data, size_t size)
{
    uint64_t sum = adler & 0xFFFF;
    uint64_t sum_of_sums = adler >> 16;

    while (size >= LANES) {
        size_t rounds = min_size(size / LANES, ROUNDS_MAX);

        add_rounds(&sum, &sum_of_sums, data, rounds);
        sum %= MODULUS;
        sum_of_sums %= MODULUS;
        data += rounds * LANES;
        size -= rounds * LANES;
    }
    for (size_t i = 0; i < size; i++) {
        sum += data[i];
        sum_of_sums += sum;
    }
    return (uint32_t)(sum_of_sums % MODULUS << 16 | sum % MODULUS);
}
