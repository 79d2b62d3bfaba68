/* SPDX-License-Identifier: BSD-2-Clause */
/* The zp method of docs/spec/methods.md. */
#include "reference.h"

#include <stdlib.h>

enum {
    CHAIN_RING_BITS = 19
};

/* The tables have room for the largest ring. */
struct zp_model {
    struct zp zp;
    int s;
    uint32_t position, recent, match, m;
    uint8_t ring[1 << CHAIN_RING_BITS];
    uint32_t match_table[1 << 16];
    uint8_t trees[1 << 15][16], fallback_trees[17][16];
    uint8_t match_flags[1 << 16], fallback_flags[12];
};

/* Each function with a `known` byte learns from it, or decodes one if it is NULL. */

static uint8_t *ring_at(struct zp_model *model, uint32_t position)
{
    return &model->ring[position % (1u << model->s)];
}

static int decide(struct zp_model *model, uint8_t *own, uint8_t *fallback, const uint8_t *known,
                  int bit)
{
    uint8_t *context = *own != 0 ? own : fallback;

    if (known)
        zp_learn(&model->zp, context, bit);
    else
        bit = zp_adaptive(&model->zp, context);
    if (context == fallback)
        *own = bit ? 145 : 84;
    return bit;
}

static bool take_match_flag(struct zp_model *model, uint8_t p, const uint8_t *known)
{
    uint32_t m = model->m, g = m < 8 ? 0 : m < 24 ? 1 : 2;
    uint32_t own = hash(g << 16 | (model->recent & 0xFF) << 8 | p, clamp(model->s + 1, 0, 16));
    uint32_t fallback = m < 12 ? m - 4 : 7 + (m / 8 < 4 ? m / 8 : 4);

    return decide(model, &model->match_flags[own], &model->fallback_flags[fallback], known,
                  known && *known == p);
}

static uint32_t take_nibble(struct zp_model *model, uint32_t k, const uint8_t *known)
{
    uint32_t tree = hash(k << 16 | (model->recent & 0xFFFF), clamp(model->s + 1, 0, 15));
    uint32_t c = 1;

    for (int shift = k == 0 ? 7 : 3; c < 16; shift--) {
        int bit = decide(model, &model->trees[tree][c], &model->fallback_trees[k][c], known,
                         known && *known >> shift & 1);

        c = 2 * c + (uint32_t)bit;
    }
    return c - 16;
}

/* Steps 1 and 2 */
static uint8_t take_byte(struct zp_model *model, const uint8_t *known)
{
    uint8_t p = *ring_at(model, model->match);

    if (model->m > 0 && take_match_flag(model, p, known)) {
        model->match++;
        model->m++;
        return p;
    }
    model->m = 0;

    uint32_t high = take_nibble(model, 0, known);

    return (uint8_t)(16 * high + take_nibble(model, 1 + high, known));
}

static void find_match(struct zp_model *model, uint32_t q)
{
    uint32_t count = 0;

    while (count < 32 && count < q &&
           *ring_at(model, q - 1 - count) == *ring_at(model, model->position - 1 - count))
        count++;
    if (count >= 4) {
        model->m = count;
        model->match = q;
    }
}

/* Steps 3 and 4 */
static void update_history(struct zp_model *model, uint8_t byte)
{
    *ring_at(model, model->position++) = byte;
    model->recent = model->recent << 8 | byte;

    uint32_t *slot = &model->match_table[hash(model->recent, clamp(model->s, 0, 16))];

    if (model->m == 0)
        find_match(model, *slot);
    *slot = model->position;
}

struct zp_model *open_zp_chain(void)
{
    struct zp_model *model = zeroed(1, sizeof *model);

    model->s = CHAIN_RING_BITS;
    return model;
}

void decode_in_zp_chain(struct zp_model *model, struct input in, uint8_t *block, size_t n)
{
    zp_start(&model->zp, in);
    for (size_t i = 0; i < n; i++) {
        block[i] = take_byte(model, NULL);
        update_history(model, block[i]);
    }
}

void learn_in_zp_chain(struct zp_model *model, struct input data)
{
    /* Contexts move with `range`, so learning too needs a coder, if one with no message. */
    zp_start(&model->zp, (struct input){data.at, data.at});
    for (; data.at < data.end; data.at++)
        update_history(model, take_byte(model, data.at));
}

void decode_zp(struct input in, uint8_t *block, size_t n)
{
    struct zp_model *model = open_zp_chain();

    model->s = clamp(ceil_log2(n), 8, CHAIN_RING_BITS);
    decode_in_zp_chain(model, in, block, n);
    free(model);
}
