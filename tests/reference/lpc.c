/* SPDX-License-Identifier: BSD-2-Clause */
/* The lpc method of docs/spec/models.md. */
#include "reference.h"

#include <stdlib.h>
#include <string.h>

enum {
    MOST_CHANNELS = 8,
    MOST_INPUTS = 24,
    CONTEXTS = 41,
    RATE = 128
};

struct channel {
    int64_t last, mean, weights[MOST_INPUTS];
};

/* What a sample leaves behind. */
struct sample {
    uint32_t x;
    int32_t d, e;
};

struct model {
    struct zp zp;
    int width, channel_count, shift;
    int64_t row;
    int shares[CONTEXTS][SHARES];
    struct channel channels[MOST_CHANNELS];
    struct sample *samples;
};

static struct sample at(const struct model *model, int64_t t)
{
    return t < 0 ? (struct sample){0, 0, 0} : model->samples[t];
}

static int64_t wrap(const struct model *model, int64_t v)
{
    return as_signed((uint64_t)v, 8 * model->width);
}

static int32_t limit(const struct model *model, int64_t v)
{
    return clamp((int)floor_shift_64(v, model->shift), -32767, 32767);
}

/* Step 1. Those that a model without rows lacks stay 0. */
static void gather_inputs(const struct model *model, int64_t t, int64_t last, int64_t *inputs)
{
    for (int i = -16; i <= -1; i++)
        *inputs++ = at(model, t + i).d;
    if (model->row == 0)
        return;
    *inputs++ = limit(model, wrap(model, at(model, t - model->row).x - last));
    for (int i = -3; i <= 3; i++)
        *inputs++ = at(model, t - model->row + i).d;
}

/* Step 2 */
static int64_t predict(const struct model *model, const struct channel *channel,
                       const int64_t *inputs)
{
    int64_t sum = 0;

    for (int i = 0; i < MOST_INPUTS; i++)
        sum += floor_shift_64(channel->weights[i], 12) * inputs[i];
    sum = as_signed((uint64_t)sum, 32);
    return channel->last + floor_shift_64(sum * ((int64_t)1 << model->shift) + 2048, 12);
}

/* Step 3 */
static int64_t expect(const struct model *model, int64_t t, int64_t mean)
{
    int64_t c = model->channel_count, u = t - model->row;

    if (model->row == 0)
        return mean;
    return mean / 4 + 2 * (at(model, t - c).e + at(model, t - 1).e + 2 * at(model, u).e +
                           at(model, u - c).e + at(model, u + c).e);
}

/* Steps 4 and 5 */
static uint32_t read_folded(struct model *model, int64_t expected)
{
    int w = floor_log2((size_t)expected + 1);
    int context = 2 * w + (w > 0 ? (int)((expected + 1) >> (w - 1) & 1) : 0);
    unsigned b = (unsigned)clamp((w > 5 ? w - 5 : 0) + model->shift, 0, 31);
    uint32_t symbol = take_adaptive_symbol(&model->zp, model->shares[context], RATE);

    if (symbol == 15) {
        unsigned k = take_adaptive_raw_number(&model->zp, 5);

        trace("lpc, a large error");
        symbol += ((uint32_t)1 << k) + take_adaptive_raw_number(&model->zp, k) - 1;
    }
    return (symbol << b) + take_adaptive_raw_number(&model->zp, b);
}

/* Step 7 */
static void learn(const struct model *model, struct channel *channel, const int64_t *inputs,
                  int64_t error)
{
    int64_t energy = 0, g = limit(model, error);

    for (int i = 0; i < MOST_INPUTS; i++)
        energy += inputs[i] * inputs[i] >> 4;

    int j = floor_log2((size_t)energy + 4) - (model->row == 0 ? 16 : 13);

    if (j < 0) {
        g = clamp((int)g, -4096, 4096) * ((int64_t)1 << -j);
        j = 0;
    }
    for (int i = 0; i < MOST_INPUTS; i++) {
        int64_t step = floor_shift_64(as_signed((uint64_t)(g * inputs[i]), 32), j);

        channel->weights[i] = as_signed((uint64_t)(channel->weights[i] + step), 32);
    }
}

static uint32_t decode_sample(struct model *model, int64_t t)
{
    struct channel *channel = &model->channels[t % model->channel_count];
    struct sample *sample = &model->samples[t];
    int64_t inputs[MOST_INPUTS] = {0};

    gather_inputs(model, t, channel->last, inputs);

    int64_t prediction = predict(model, channel, inputs);
    int64_t folded = read_folded(model, expect(model, t, channel->mean));
    int64_t error = folded % 2 == 0 ? folded / 2 : -(folded + 1) / 2;

    sample->x = (uint32_t)((uint64_t)(prediction + error) % ((uint64_t)1 << 8 * model->width));
    learn(model, channel, inputs, error);
    sample->d = limit(model, wrap(model, sample->x - channel->last));
    sample->e = folded >> model->shift < 65535 ? (int32_t)(folded >> model->shift) : 65535;
    channel->mean += floor_shift_64(16 * sample->e - channel->mean, 3);
    channel->last = sample->x;
    return sample->x;
}

static void trace_layout(const struct model *model, size_t lead, bool big_endian)
{
    trace_number(big_endian ? "lpc, big-endian width" : "lpc, width", (uint64_t)model->width);
    trace_number("lpc, channels", (uint64_t)model->channel_count);
    trace_number("lpc, row", (uint64_t)model->row);
    trace_number("lpc, lead", lead);
    if (model->shift > 0)
        trace("lpc, a shift");
}

void decode_predicted(struct input in, uint8_t *block, size_t n)
{
    static const int first_shares[SHARES] = {0,     8000,  14500, 19500, 23200, 26000,
                                             28000, 29400, 30400, 31100, 31600, 31950,
                                             32200, 32380, 32500, 32600};

    require(*take(&in, 1) == 0, "bad model of samples");

    int layout = *take(&in, 1), shift = *take(&in, 1);
    uint64_t row = take_varint(&in);
    size_t width = (size_t)(layout & 3) + 1, lead = (size_t)(layout >> 2 & 3);
    bool big_endian = layout & 0x10;

    require(lead < width && lead <= n, "bad lead of samples");
    require(shift <= 24, "bad shift of samples");
    require(row == 0 || (row >= 24 && row <= n / 4 && row <= 65536), "bad row of samples");

    size_t count = (n - lead) / width, tail = (n - lead) % width;
    struct model model = {.width = (int)width,
                          .channel_count = (layout >> 5) + 1,
                          .shift = shift,
                          .row = (int64_t)row,
                          .samples = zeroed(count, sizeof *model.samples)};

    trace_layout(&model, lead, big_endian);
    memcpy(block, take(&in, lead), lead);
    memcpy(block + n - tail, take(&in, tail), tail);
    for (int context = 0; context < CONTEXTS; context++)
        memcpy(model.shares[context], first_shares, sizeof first_shares);
    zp_start(&model.zp, in);
    for (size_t t = 0; t < count; t++) {
        uint32_t x = decode_sample(&model, (int64_t)t);

        for (size_t i = 0; i < width; i++)
            block[lead + t * width + (big_endian ? width - 1 - i : i)] = (uint8_t)(x >> 8 * i);
    }
    free(model.samples);
}
