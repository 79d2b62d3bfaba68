/* SPDX-License-Identifier: BSD-2-Clause */

/* The trial for a filter of machine code: do operands repeat more as they are, or made absolute? */

#ifndef ZPZ_TRANSFORMS_OPERAND_REPEATS_H
#define ZPZ_TRANSFORMS_OPERAND_REPEATS_H

#include "support/system/compiler.h"

#define RECENT_OPERAND_BITS 10

/* Start from all zeros. */
struct operand_repeats {
    uint32_t recent[2][1 << RECENT_OPERAND_BITS];
    size_t counts[2];
};

static inline void count_operand(struct operand_repeats *repeats, uint32_t relative,
                                 uint32_t absolute)
{
    const uint32_t forms[2] = {relative, absolute};

    for (int i = 0; i < 2; i++) {
        uint32_t *slot = &repeats->recent[i][forms[i] * 0x9E3779B1U >> (32 - RECENT_OPERAND_BITS)];

        repeats->counts[i] += *slot == forms[i];
        *slot = forms[i];
    }
}

static inline bool absolute_wins(const struct operand_repeats *repeats, size_t size)
{
    return repeats->counts[1] > repeats->counts[0] + size / 16384 + 8;
}

#endif
