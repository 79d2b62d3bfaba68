/* SPDX-License-Identifier: BSD-2-Clause */
/* "Bits and numbers" of docs/spec/copies.md. */
#include "decisions.h"

bool bit(struct zp *zp, struct context *context)
{
    static const int shifts[8] = {2, 2, 3, 3, 4, 4, 4, 5};
    int p = 4096 + context->change, shift = shifts[context->uses];
    bool one = zp_decide(zp, (uint32_t)(8 * p));

    context->change += one ? (8192 - p) >> shift : -(p >> shift);
    context->uses = clamp(context->uses + 1, 0, 7);
    return one;
}

unsigned unary(struct zp *zp, struct context *steps, unsigned most)
{
    unsigned value = 0;

    while (value < most && bit(zp, &steps[value]))
        value++;
    return value;
}

unsigned tree(struct zp *zp, struct context *nodes, unsigned depth)
{
    unsigned node = 1;

    for (unsigned i = 0; i < depth; i++)
        node = 2 * node + bit(zp, &nodes[node]);
    return node - (1U << depth);
}

uint64_t number(struct zp *zp, struct number_model *model)
{
    unsigned group = unary(zp, model->groups, 5);
    unsigned width = 8 * group + tree(zp, model->widths[group], 3);
    unsigned modelled = width < 16 ? (width < 3 ? width : 3) : 0;
    uint64_t value = (1U << modelled) + tree(zp, model->leading[width], modelled);

    for (unsigned i = modelled; i < width; i++)
        value = 2 * value + (uint64_t)zp_pass_through(zp);
    return value;
}
