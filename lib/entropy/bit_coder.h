/* SPDX-License-Identifier: BSD-2-Clause */

/* Adaptive bits and numbers on the ZP coder, written once for both directions. */

#ifndef ZPZ_ENTROPY_BIT_CODER_H
#define ZPZ_ENTROPY_BIT_CODER_H

#include <zpz/zp.h>

#include "support/system/compiler.h"

/* Each function below returns the value that was coded. A decoder ignores the one it is given. */
struct bit_coder {
    bool decodes;
    zpz_zp_encoder encoder;
    zpz_zp_decoder decoder;
};

/*
 * A context is a probability of 13 bits, with the top one inverted so that zeros are a fresh
 * context. Below it, 3 bits count the first uses, in which the probability moves faster.
 */
#define FRESH_CONTEXT 0x8000U
#define USES_MAX      7U

static ALWAYS_INLINE bool code_bit(struct bit_coder *coder, uint16_t *context, bool bit)
{
    static const uint8_t shifts[USES_MAX + 1] = {2, 2, 3, 3, 4, 4, 4, 5};
    uint32_t uses = *context & USES_MAX;
    uint32_t probability = (*context ^ FRESH_CONTEXT) >> 3;

    if (coder->decodes)
        bit = zpz_zp_decode_part(&coder->decoder,
                                 zpz_zp_share(coder->decoder.range, probability << 3));
    else
        zpz_zp_encode_given(&coder->encoder, probability << 3, bit);
    probability +=
        zpz_zp_pick(bit, (0x2000 - probability) >> shifts[uses], -(probability >> shifts[uses]));
    *context = (uint16_t)((probability << 3 ^ FRESH_CONTEXT) + uses + (uses < USES_MAX));
    return bit;
}

static ALWAYS_INLINE bool code_raw_bit(struct bit_coder *coder, bool bit)
{
    if (coder->decodes)
        return zpz_zp_decode_raw(&coder->decoder);
    zpz_zp_encode_raw(&coder->encoder, bit);
    return bit;
}

/* A value up to `most`, as that many ones and, below `most`, a zero. */
static ALWAYS_INLINE unsigned code_unary(struct bit_coder *coder, uint16_t *steps, unsigned most,
                                         unsigned value)
{
    unsigned step = 0;

    while (step < most && code_bit(coder, &steps[step], value > step))
        step++;
    return step;
}

/* The low bits of a value go down a binary tree, the highest first. The root is context 1. */
static ALWAYS_INLINE unsigned code_tree(struct bit_coder *coder, uint16_t *tree, unsigned depth,
                                        uint64_t value)
{
    unsigned node = 1;

    for (unsigned left = depth; left-- > 0;)
        node = 2 * node + code_bit(coder, &tree[node], value >> left & 1);
    return node - (1U << depth);
}

#define WIDTH_GROUPS    6U
#define MODELLED_WIDTHS 16U
#define MODELLED_BITS   3U

struct number_model {
    uint16_t groups[WIDTH_GROUPS - 1];
    uint16_t widths[WIDTH_GROUPS][8];
    uint16_t leading[MODELLED_WIDTHS][1 << MODELLED_BITS];
};

/*
 * Elias's gamma code, for a number from 1 to below 2^48: how many bits follow its top one, and then
 * those bits. Only the first few of them are worth modelling.
 */
static ALWAYS_INLINE uint64_t code_number(struct bit_coder *coder, struct number_model *model,
                                          uint64_t number)
{
    unsigned width = coder->decodes ? 0 : 63 - (unsigned)__builtin_clzll(number);
    unsigned group = code_unary(coder, model->groups, WIDTH_GROUPS - 1, width / 8);

    width = 8 * group + code_tree(coder, model->widths[group], 3, width);

    unsigned modelled = width < MODELLED_WIDTHS ? min_unsigned(width, MODELLED_BITS) : 0;
    uint64_t value = 1U << modelled | code_tree(coder, model->leading[width % MODELLED_WIDTHS],
                                                modelled, number >> (width - modelled));

    for (unsigned left = width - modelled; left-- > 0;)
        value = 2 * value + code_raw_bit(coder, number >> left & 1);
    return value;
}

#endif
