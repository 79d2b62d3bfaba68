/* SPDX-License-Identifier: BSD-2-Clause */
/* Models 6 to 8 of docs/spec/bwt.md, which code each class as one slice. */
#include "runs.h"

#include <stdlib.h>
#include <string.h>

enum {
    FIRST_MODEL = 6,
    CLASSES = 16,
    DECISIONS = 15,
    INPUTS = 6,
    CONTEXTS = 256
};

/* A row of the table of rates and decays. */
struct parameters {
    int inputs, rates[KINDS][INPUTS], decays[KINDS][INPUTS];
};

struct variables {
    int mean[256], last[256], recent;
};

struct slicer {
    struct zp zp;
    struct bits bit_string;
    const struct parameters *parameters;
    int rate_scale;
    int rank_bits[CLASSES];
    struct variables variables[KINDS];
    int16_t weights[KINDS][INPUTS][CONTEXTS][DECISIONS];
};

static const struct parameters models[] = {
    {3, {{2025, 2025, 600}, {1350, 1350, 400}}, {{135, 0, 0}, {90, 0, 0}}},
    {4, {{1350, 900, 600, 1350}, {1350, 1350, 400, 400}}, {{60, 0, 0, 0}, {90, 0, 0, 0}}},
    {6,
     {{1350, 900, 400, 900, 400, 6000}, {1350, 900, 400, 400, 270, 1350}},
     {{60, 0, 0, 0, 0, 3000}, {90, 0, 0, 0, 0, 600}}},
};

/* A class */

static int probability(const struct slicer *m, int kind, const int *contexts, int decision)
{
    int logit = 0;

    for (int i = 0; i < m->parameters->inputs; i++)
        logit = clamp_16(logit + m->weights[kind][i][contexts[i]][decision]);
    return squash(logit);
}

/* Turns the chance of each decision into the chance that the class is above it. */
static void multiply_out(int s[CLASSES])
{
    for (int h = 1; h < CLASSES; h *= 2) {
        int old[CLASSES];

        memcpy(old, s, sizeof old);
        for (int i = 0; i < CLASSES; i++)
            s[i] = scale(old[i], i / h % 2 ? old[i / h * h - 1] : 32767);
    }
}

static uint32_t slice_start(const struct zp *zp, const int *s, int c)
{
    return (uint32_t)(scale(s[c], (int)(zp->range / 2) - 16) + 15 - c);
}

/* The search ends, since the slice of class 15 starts at 0. */
static int take_run_slice(struct zp *zp, const int *q)
{
    int s[CLASSES] = {0}, c = 0;

    memcpy(s, q, DECISIONS * sizeof *q);
    multiply_out(s);
    while (slice_start(zp, s, c) > zp->code / 2)
        c++;
    zp_take_slice(zp, slice_start(zp, s, c), c == 0 ? zp->range / 2 : slice_start(zp, s, c - 1));
    return c;
}

static void learn(struct slicer *m, int kind, const int *contexts, int decision, int error)
{
    const struct parameters *p = m->parameters;

    for (int i = 0; i < p->inputs; i++)
        adjust_weight(&m->weights[kind][i][contexts[i]][decision], error,
                      p->rates[kind][i] * m->rate_scale >> 16, p->decays[kind][i]);
}

/* Learns at once, which comes to the same: ranks and lengths share no weight. */
static int take_class(struct slicer *m, int kind, const int *contexts)
{
    int q[DECISIONS];

    for (int i = 0; i < DECISIONS; i++)
        q[i] = probability(m, kind, contexts, i);

    int c = take_run_slice(&m->zp, q);

    for (int i = 0; i <= c && i < DECISIONS; i++)
        learn(m, kind, contexts, i, 32767 * (c > i) - q[i]);
    return c;
}

/* Variables and contexts */

static int take_rank_class(struct slicer *m, int next)
{
    const struct variables *ranks = &m->variables[RANK], *lengths = &m->variables[LENGTH];
    const int contexts[INPUTS] = {
        next, ranks->mean[next] / 32, ranks->recent, lengths->mean[next] / 32, ranks->last[next], 0,
    };

    return take_class(m, RANK, contexts);
}

static int take_length_class(struct slicer *m, int byte)
{
    const struct variables *ranks = &m->variables[RANK], *lengths = &m->variables[LENGTH];
    const int contexts[INPUTS] = {
        byte,
        lengths->mean[byte] / 32,
        lengths->last[byte] % 16 * 16 + ranks->last[byte] % 16,
        lengths->recent,
        ranks->last[byte],
        0,
    };

    return take_class(m, LENGTH, contexts);
}

static void update_variables(struct variables *v, int byte, int c)
{
    int g = c == 0 ? 0 : c <= 2 ? 1 : c <= 5 ? 2 : 3;

    v->mean[byte] += 8 * c - v->mean[byte] / 8;
    v->last[byte] = 16 * (v->last[byte] % 16) + c;
    v->recent = (4 * v->recent + g) % 64;
}

/* Low bits */

static int take_value(struct bits *in, const int *low_bits, int c)
{
    int base = 1;

    for (int i = 0; i < c; i++)
        base += 1 << low_bits[i];
    return base + (int)take_low_bits_first(in, (unsigned)low_bits[c]);
}

static int take_rank(struct slicer *m, int c)
{
    int rank = take_value(&m->bit_string, m->rank_bits, c);

    require(rank < 256, "a rank is too large");
    if (rank > 32)
        trace("slices, a rank above 32");
    return rank;
}

static int take_long_length(struct bits *in)
{
    unsigned z = 0;

    for (; take_low_bits_first(in, 1) == 0; z++)
        require(z < 20, "a length has too many zeros");
    trace_number("slices, class 15 with z =", z);
    return (int)(take_low_bits_first(in, z + 8) + (1u << (z + 8)));
}

static int take_length(struct bits *in, int c)
{
    static const int low_bits[CLASSES - 1] = {0, 0, 0, 0, 0, 1, 1, 1, 2, 3, 3, 4, 4, 6, 7};

    return c < CLASSES - 1 ? take_value(in, low_bits, c) : take_long_length(in);
}

/* Runs */

static void read_rank_bits(struct input *in, int *rank_bits)
{
    struct bits table = {take_input(in, CLASSES / 2), 0};

    for (int c = 0; c < CLASSES; c++) {
        rank_bits[c] = (int)take_low_bits_first(&table, 4);
        require(rank_bits[c] <= 7, "a class of ranks has too many low bits");
    }
}

/* Returns the next run's rank. The list changes last, as nothing before that looks at it again. */
static int decode_run(struct slicer *m, struct runs *r, int rank)
{
    int byte = r->mtf_list[0], next = r->mtf_list[1];
    int rank_class = take_rank_class(m, next);
    int length_class = take_length_class(m, byte);

    update_variables(&m->variables[RANK], next, rank_class);
    update_variables(&m->variables[LENGTH], byte, length_class);

    int next_rank = take_rank(m, rank_class);

    put_run(r, rank, take_length(&m->bit_string, length_class));
    return next_rank;
}

void decode_slices(struct input in, unsigned model, struct runs *r)
{
    struct slicer *m = zeroed(1, sizeof *m);

    read_rank_bits(&in, m->rank_bits);

    int rank = *take(&in, 1);

    require(rank != 0, "the first rank is 0");
    m->bit_string.bytes = take_input(&in, take_varint(&in));
    zp_start(&m->zp, in);
    m->parameters = &models[model - FIRST_MODEL];
    m->rate_scale = 65536;
    for (size_t count = 1; r->done < r->k; count++) {
        rank = decode_run(m, r, rank);
        if (count % 256 == 0)
            m->rate_scale -= floor_shift(m->rate_scale - 9000, 6);
    }
    require((m->bit_string.taken + 7) / 8 == size_of(m->bit_string.bytes),
            "the bit string is not used up");
    free(m);
}
