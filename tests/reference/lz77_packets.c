/* SPDX-License-Identifier: BSD-2-Clause */
/* The packets of docs/spec/lz77.md. */
#include "reference.h"

#include <stdlib.h>

enum {
    FIRST_NEW_KIND = 4,
    CLASSES = 12
};

/* One that is all 0 has not been used yet. */
struct context {
    int rate, shares[SHARES];
};

struct decoder {
    struct zp zp;
    struct window window;
    size_t c;
    unsigned h;
    struct context kind[4][4][4], after_match[256], after_literal[256];
    struct context high[256], high_expected[3][256];
    struct context low[256][16], low_expected[3][256], low_unexpected[16][16];
    struct context slot[CLASSES], near[16], far[CLASSES];
    struct context length[16], group[2][15], within[2][16];
    int kind_weight[3], high_weight[3], low_weight[3], unexpected_weight; /* 0 until used. */
};

/* Symbols */

static void start_if_unused(struct context *context)
{
    if (context->rate != 0)
        return;
    context->rate = 10240;
    for (int i = 0; i < SHARES; i++)
        context->shares[i] = 2048 * i;
}

static void adapt(struct context *context, unsigned s, int least)
{
    adapt_shares(context->shares, s, context->rate);
    context->rate += floor_shift((least - context->rate) * context->rate + 0x4000, 15);
}

static unsigned take_in_one(struct decoder *d, struct context *context)
{
    start_if_unused(context);

    unsigned s = take_slice(&d->zp, context->shares);

    adapt(context, s, 128);
    return s;
}

static unsigned take_in_two(struct decoder *d, struct context *first, struct context *second,
                            int *weight)
{
    int lead[SHARES + 1] = {0}, mixture[SHARES + 1] = {[SHARES] = 32768}, log = 0;

    start_if_unused(first);
    start_if_unused(second);
    if (*weight == 0)
        *weight = 1 << 18;
    for (int i = 0; i < SHARES; i++) {
        lead[i] = first->shares[i] - second->shares[i];
        mixture[i] = second->shares[i] + floor_shift(lead[i] * (*weight / 16) + 0x4000, 15);
    }

    unsigned s = take_slice(&d->zp, mixture);

    while (2 << log <= mixture[s + 1] - mixture[s] + 16)
        log++;
    *weight += floor_shift((lead[s + 1] - lead[s]) * 1024, log);
    *weight = *weight < 1 << 15 ? 1 << 15 : *weight > 15 << 15 ? 15 << 15 : *weight;
    adapt(first, s, 512);
    adapt(second, s, 512);
    return s;
}

/* Packets */

static void decode_literal(struct decoder *d, unsigned b, unsigned e)
{
    size_t c = d->c < 2 ? d->c : 2;
    unsigned u = take_in_two(d, &d->high[b], &d->high_expected[c][e], &d->high_weight[c]);
    struct context *second = u == e >> 4 ? &d->low_expected[c][e] : &d->low_unexpected[e & 15][u];
    int *weight = u == e >> 4 ? &d->low_weight[c] : &d->unexpected_weight;
    uint8_t byte = (uint8_t)(16 * u + take_in_two(d, &d->low[b][u], second, weight));

    trace(u == e >> 4 ? "packets, an expected nibble" : "packets, an unexpected nibble");
    add_literals(&d->window, &byte, 1);
    d->c++;
}

static uint64_t take_distance(struct decoder *d, unsigned g)
{
    unsigned t = take_in_one(d, &d->slot[g]);
    uint64_t v = t;

    if (g > 0) {
        unsigned w = 2 * g - 1 + t / 8;

        v = ((uint64_t)(8 + t % 8) << w) + take_adaptive_raw_number(&d->zp, w);
    }

    uint64_t sum = 16 * v + take_in_one(d, g == 0 ? &d->near[t] : &d->far[g]);

    require(sum > 15, "bad distance of a match");
    return sum - 15;
}

static uint64_t take_length_less_2(struct decoder *d, unsigned k)
{
    unsigned s = take_in_one(d, &d->length[k]), m = k >= FIRST_NEW_KIND;

    if (s < 10)
        return s;
    trace_number(m ? "packets, a new distance with length" : "packets, a repeat with length", s);
    if (s == 15) {
        unsigned w = 8 + take_adaptive_raw_number(&d->zp, 5);

        require(w <= 28, "a number is too wide");
        return 74 + ((uint64_t)1 << w) + take_adaptive_raw_number(&d->zp, w);
    }

    unsigned t = take_in_one(d, &d->group[m][s]);

    return s < 14 ? 10 + 16 * (s - 10) + t : 74 + 16 * t + take_in_one(d, &d->within[m][t]);
}

static void decode_packet(struct decoder *d)
{
    struct window *window = &d->window;
    unsigned b = window->bytes[window->position - 1], e = expected_byte(window);
    unsigned k = take_in_two(d, &d->kind[d->h][d->c < 3 ? d->c : 3][window->position % 4],
                             d->c == 0 ? &d->after_match[b] : &d->after_literal[e],
                             &d->kind_weight[d->c < 2 ? d->c : 2]);

    trace_number("packets, kind", k);
    if (k == 0) {
        decode_literal(d, b, e);
        return;
    }
    if (k < FIRST_NEW_KIND)
        name_repeat(window, k - 1);
    else
        name_new_distance(window, take_distance(d, k - FIRST_NEW_KIND));
    add_match(window, 2 + take_length_less_2(d, k));
    d->h = 2 * (d->h % 2) + (k >= FIRST_NEW_KIND);
    d->c = 0;
}

void decode_lz77_opt_zp(struct input in, uint8_t *block, size_t n)
{
    struct decoder *d = zeroed(1, sizeof *d);

    d->window = empty_window(block, n);
    add_literals(&d->window, take(&in, 1), 1);
    zp_start(&d->zp, in);
    while (left_in_block(&d->window) > 0)
        decode_packet(d);

    /* Each doubling reads a bit, after the 16 of the start. */
    uint64_t doublings = d->zp.message.taken + d->zp.past_end - 16;

    require(size_of(in) == (doublings + 9) / 8, "bad size of a delimited message");
    free(d);
}
