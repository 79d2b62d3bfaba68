/* SPDX-License-Identifier: BSD-2-Clause */
/* The zp method of docs/methods.md. */
#include "reference.h"

#include <stdlib.h>

enum {
    CHAIN_SCALE = 19
};

/* The tables have room for the largest scale. */
struct zp_model {
    struct zp zp;
    int s;
    uint32_t position, recent, match, m;
    uint8_t window[1 << CHAIN_SCALE];
    uint32_t places[1 << 16];
    uint8_t pieces[1 << 15][16], common_pieces[17][16];
    uint8_t hits[1 << 16], common_hits[12];
};

/* Each function with a `known` byte learns from it, or decodes one if it is NULL. */

static uint8_t *window_at(struct zp_model *model, uint32_t position)
{
    return &model->window[position % (1u << model->s)];
}

static int decide(struct zp_model *model, uint8_t *own, uint8_t *common, const uint8_t *known,
                  int bit)
{
    uint8_t *context = *own != 0 ? own : common;

    if (known)
        zp_learn(&model->zp, context, bit);
    else
        bit = zp_adaptive(&model->zp, context);
    if (context == common)
        *own = bit ? 145 : 84;
    return bit;
}

static bool take_hit(struct zp_model *model, uint8_t p, const uint8_t *known)
{
    uint32_t m = model->m, g = m < 8 ? 0 : m < 24 ? 1 : 2;
    uint32_t own = hash(g << 16 | (model->recent & 0xFF) << 8 | p, hold(model->s + 1, 0, 16));
    uint32_t common = m < 12 ? m - 4 : 7 + (m / 8 < 4 ? m / 8 : 4);

    return decide(model, &model->hits[own], &model->common_hits[common], known,
                  known && *known == p);
}

static uint32_t take_half(struct zp_model *model, uint32_t k, const uint8_t *known)
{
    uint32_t piece = hash(k << 16 | (model->recent & 0xFFFF), hold(model->s + 1, 0, 15));
    uint32_t c = 1;

    for (int place = k == 0 ? 7 : 3; c < 16; place--) {
        int bit = decide(model, &model->pieces[piece][c], &model->common_pieces[k][c], known,
                         known && *known >> place & 1);

        c = 2 * c + (uint32_t)bit;
    }
    return c - 16;
}

/* Steps 1 and 2 */
static uint8_t take_byte(struct zp_model *model, const uint8_t *known)
{
    uint8_t p = *window_at(model, model->match);

    if (model->m > 0 && take_hit(model, p, known)) {
        model->match++;
        model->m++;
        return p;
    }
    model->m = 0;

    uint32_t high = take_half(model, 0, known);

    return (uint8_t)(16 * high + take_half(model, 1 + high, known));
}

static void find_match(struct zp_model *model, uint32_t q)
{
    uint32_t count = 0;

    while (count < 32 && count < q &&
           *window_at(model, q - 1 - count) == *window_at(model, model->position - 1 - count))
        count++;
    if (count >= 4) {
        model->m = count;
        model->match = q;
    }
}

/* Steps 3 and 4 */
static void remember(struct zp_model *model, uint8_t byte)
{
    *window_at(model, model->position++) = byte;
    model->recent = model->recent << 8 | byte;

    uint32_t *place = &model->places[hash(model->recent, hold(model->s, 0, 16))];

    if (model->m == 0)
        find_match(model, *place);
    *place = model->position;
}

struct zp_model *open_chain(void)
{
    struct zp_model *model = zeroed(1, sizeof *model);

    model->s = CHAIN_SCALE;
    return model;
}

void decode_in_chain(struct zp_model *model, struct input in, uint8_t *block, size_t n)
{
    zp_start(&model->zp, in);
    for (size_t i = 0; i < n; i++) {
        block[i] = take_byte(model, NULL);
        remember(model, block[i]);
    }
}

void learn_in_chain(struct zp_model *model, struct input data)
{
    /* Contexts move with `range`, so learning too needs a coder, if one with no message. */
    zp_start(&model->zp, (struct input){data.at, data.at});
    for (; data.at < data.end; data.at++)
        remember(model, take_byte(model, data.at));
}

void decode_zp(struct input in, uint8_t *block, size_t n)
{
    struct zp_model *model = open_chain();

    model->s = hold(ceil_log2(n), 8, CHAIN_SCALE);
    decode_in_chain(model, in, block, n);
    free(model);
}
