/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Fits the classes of ranks (classes.h) to one BWT, by dynamic programming.
 *
 * Low bits go uncoded, which wastes bits wherever the ranks of a class are not equally likely, as
 * when the alphabet ends within it. The search finds the classes that cost least: from the last
 * class to the first, the best size for each rank that the class could start at.
 */

#include "blocksort/qlfc/class_fit.h"

#include <string.h>

#include "support/histogram.h"

#define RANK_END   256U
#define IMPOSSIBLE (UINT64_MAX / 2)

/* In 256ths of a bit. It is above a bit, since contexts would have saved some of it. */
#define LOW_BIT_COST 261U

static uint64_t class_cost(uint32_t members, uint32_t total, unsigned low_bits)
{
    if (members == 0)
        return 0;
    return (uint64_t)members * (LOW_BIT_COST * low_bits + fine_log2(total) - fine_log2(members));
}

static unsigned class_end(unsigned base, unsigned low_bits)
{
    return min_unsigned(base + (1U << low_bits), RANK_END);
}

/* Puts one more class in front. costs[base] is for all ranks from that base up. */
static void add_class(const uint32_t *below, uint64_t *costs, uint8_t *choices)
{
    for (unsigned base = 1; base < RANK_END; base++) {
        costs[base] = IMPOSSIBLE;
        for (uint8_t low_bits = 0; low_bits <= FITTED_LOW_BITS_MAX; low_bits++) {
            unsigned end = class_end(base, low_bits);
            uint64_t cost =
                costs[end] + class_cost(below[end] - below[base], below[RANK_END], low_bits);

            if (cost < costs[base]) {
                costs[base] = cost;
                choices[base] = low_bits;
            }
        }
    }
}

void zpz_fit_rank_classes(const uint8_t *ranks, size_t count, uint8_t low_bits[16])
{
    uint32_t below[RANK_END + 1] = {0};
    uint64_t costs[RANK_END + 1];
    uint8_t choices[16][RANK_END + 1] = {{0}};

    zpz_count_bytes(ranks, count, below + 1);
    for (unsigned rank = 1; rank <= RANK_END; rank++) {
        below[rank] += below[rank - 1];
        costs[rank] = below[rank] == count ? 0 : IMPOSSIBLE;
    }
    for (unsigned class = 16; class -- > 0;)
        add_class(below, costs, choices[class]);
    for (unsigned class = 0, base = 1; class < 16; class ++) {
        low_bits[class] = choices[class][base];
        base = class_end(base, low_bits[class]);
    }
}
