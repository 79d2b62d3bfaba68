/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Finds the layout of samples by trying each one on a few places in the data, and counting the bits
 * in the differences between neighbours. The length of a row is the lag at which samples differ
 * least, if they differ not much more there than neighbours do.
 */

#include "transforms/samples.h"

#define PLACES         ((size_t)64)
#define BYTES_AT_PLACE ((size_t)12) /* A multiple of every width. */
#define ROW_PLACES     ((size_t)256)
#define NO_BOUND       (UINT32_MAX / 2)

/* What a number costs beyond the logarithm of its size, in 1/256 of a bit. */
#define NUMBER_COST 400U

/* Differences are shifted down to this many bits on average, so that their peaks fit 16 bits. */
#define DIFFERENCE_BITS 10U

/* One of a series of samples that are spread unevenly, and have `back` bytes before them. */
static const uint8_t *place_of(const uint8_t *data, size_t size, struct zpz_sample_layout layout,
                               size_t back, size_t number)
{
    uint64_t choices = (size - back - 2 * BYTES_AT_PLACE) / BYTES_AT_PLACE;
    uint32_t fraction = (uint32_t)(number + 1) * 0x9E3779B1U;

    return data + layout.lead + back + (size_t)(choices * fraction >> 32) * BYTES_AT_PLACE;
}

static uint32_t distance_at(const uint8_t *sample, size_t lag, struct zpz_sample_layout layout)
{
    return fold_sign(sample_difference(load_sample(sample, layout),
                                       load_sample(sample - lag * layout.width, layout),
                                       layout.width));
}

static uint32_t cost_of(const uint8_t *data, size_t size, struct zpz_sample_layout layout)
{
    uint32_t cost = 0;

    for (size_t i = 0; i < PLACES; i++) {
        const uint8_t *place = place_of(data, size, layout, 3 * BYTES_AT_PLACE, i);

        for (size_t at = 0; at < BYTES_AT_PLACE; at += layout.width)
            cost += rough_log2(distance_at(place + at, layout.channels, layout) | 1) + NUMBER_COST;
    }
    return cost;
}

/* Stops counting at the bound. */
static uint32_t cost_at_lag(const uint8_t *const *places, size_t lag,
                            struct zpz_sample_layout layout, uint32_t bound)
{
    uint32_t cost = 0;

    for (size_t i = 0; i < ROW_PLACES && cost < bound; i++) {
        cost += rough_log2(distance_at(places[i], lag, layout) | 1);

        /* A lag that starts badly is given up. */
        if (i == ROW_PLACES / 8 && cost > bound / 8 + bound / 32 + 8 * 256)
            return bound;
    }
    return cost;
}

static uint32_t find_row(const uint8_t *data, size_t size, struct zpz_sample_layout layout)
{
    size_t most = min_size(sample_row_max(size / layout.width) / 2, 20000);
    const uint8_t *places[ROW_PLACES];
    uint32_t row = 0;

    for (size_t i = 0; i < ROW_PLACES; i++)
        places[i] = place_of(data, size, layout, (most + SAMPLE_CHANNELS_MAX) * layout.width, i) +
                    i % 3 * layout.width;

    uint32_t least = cost_at_lag(places, layout.channels, layout, NO_BOUND) + ROW_PLACES * 512;

    for (size_t lag = SAMPLE_ROW_MIN; lag <= most; lag++) {
        uint32_t cost = cost_at_lag(places, lag, layout, least);

        row = cost < least ? (uint32_t)lag : row;
        least = min_unsigned(cost, least);
    }

    /* Smooth sound differs little at short lags too, but half a row away is no better than any. */
    size_t half = (size_t)row / 2 / layout.channels * layout.channels;

    return cost_at_lag(places, half, layout, NO_BOUND) > least + ROW_PLACES * 128 ? row : 0;
}

uint32_t zpz_choose_channels(const uint8_t *data, size_t size, struct zpz_sample_layout *layout)
{
    struct zpz_sample_layout tried = *layout;
    uint32_t least = UINT32_MAX;

    for (tried.channels = 1; tried.channels <= SAMPLE_CHANNELS_MAX; tried.channels++) {
        uint32_t cost = cost_of(data, size, tried);

        *layout = cost < least ? tried : *layout;
        least = min_unsigned(cost, least);
    }
    return least;
}

struct zpz_sample_layout zpz_find_sample_layout(const uint8_t *data, size_t size)
{
    struct zpz_sample_layout best = {.width = 1, .channels = 1};
    uint32_t least = UINT32_MAX;

    if (size < SAMPLES_JUDGED_LEAST)
        return best;
    for (uint8_t width = 1; width <= SAMPLE_WIDTH_MAX; width++) {
        for (unsigned form = 0; form < (width == 1 ? 1U : 2U * width); form++) {
            struct zpz_sample_layout layout = {width, form % 2, (uint8_t)(form / 2), 0, 0, 0};
            uint32_t cost = zpz_choose_channels(data, size, &layout);

            best = cost < least ? layout : best;
            least = min_unsigned(cost, least);
        }
    }

    unsigned bits = (least / (unsigned)(PLACES * BYTES_AT_PLACE / best.width) - NUMBER_COST) / 256;

    if (best.width > 2 && bits > DIFFERENCE_BITS)
        best.shift = (uint8_t)(bits - DIFFERENCE_BITS);
    best.row = find_row(data, size, best);
    return best;
}
