/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Adaptive linear prediction of samples, by the normalised least-mean-squares filter (NLMS).
 *
 * Each sample is taken as its difference from the one before in its channel. That difference is
 * predicted as a weighted sum of the last 16 differences, of all channels, and in an image of eight
 * more from the row above. Each channel's weights then move with the error, scaled by the energy of
 * the inputs. The encoder sends no weights, and needs no floating point to find them.
 *
 * The error is coded as in a Golomb code: the size of the errors nearby sets how many low bits go
 * raw. The rest is one symbol with an adaptive CDF, where Golomb has a unary code.
 *
 * The steps and rates were set by trial on sound and images, and are part of the format.
 */

#ifndef ZPZ_METHODS_LPC_LINEAR_PREDICTION_H
#define ZPZ_METHODS_LPC_LINEAR_PREDICTION_H

#include "entropy/cdf_coder.h"
#include "methods/lpc/kernel.h"

#define RECENT_TAPS 16U
#define ABOVE_TAPS  8U
#define TAPS        (RECENT_TAPS + ABOVE_TAPS)

/* Four inputs or weights. Being signed, weights are shifted as such, and they wrap. */
typedef int32_t taps __attribute__((vector_size(16)));
typedef uint32_t unsigned_taps __attribute__((vector_size(16)));
typedef int16_t narrow_taps __attribute__((vector_size(8)));

/* These are macros because not every calling convention can pass a vector. */
#ifdef __clang__
#define SHUFFLED(a, b, ...) __builtin_shufflevector(a, b, __VA_ARGS__)
#else
#define SHUFFLED(a, b, ...) __builtin_shuffle(a, b, (taps){__VA_ARGS__})
#endif
#define SHIFTED_IN(older, later) SHUFFLED(older, later, 1, 2, 3, 4)

/* A weight of 1 is 2^24, of which the top 12 bits of the fraction are used. */
#define WEIGHT_BITS      24
#define USED_WEIGHT_BITS 12

/* The weights move by about 2^-bits of what would cancel the error. */
#define STEP_BITS     4
#define ROW_STEP_BITS 7

#define ERROR_RATE 128
#define MEAN_SHIFT 3

#define ESCAPE_SYMBOL  15U
#define ERROR_CONTEXTS 41U

struct channel {
    unsigned_taps weights[TAPS / 4];
    uint32_t last;       /* The sample. */
    uint32_t mean_error; /* 16 times the mean of the folded errors, scaled as differences are. */
};

struct sample_tables {
    struct channel channels[SAMPLE_CHANNELS_MAX];
    int16_t cdfs[ERROR_CONTEXTS][16];
};

_Static_assert(sizeof(struct sample_tables) <= LPC_TABLES_SIZE, "the scratch space suffices");

struct sample_coder {
    struct cdf_coder symbols;
    struct zpz_sample_layout layout;
    struct sample_tables *tables;
    int16_t *differences; /* Shifted right by layout.shift, and saturated. */
    uint16_t *errors;     /* Folded, and then the same. */
    size_t next;          /* In those two. */

    /* The recent ones stay in registers, since a vector load would wait for the last store. */
    taps inputs[TAPS / 4];
};

static ALWAYS_INLINE struct sample_coder start_sample_coder(const struct zpz_model_task *task,
                                                            struct zpz_sample_layout layout)
{
    static const int16_t first_cdf[16] = {0,     8000,  14500, 19500, 23200, 26000, 28000, 29400,
                                          30400, 31100, 31600, 31950, 32200, 32380, 32500, 32600};
    struct zpz_scratch scratch = scratch_at(task->scratch);
    struct lpc_space space = lay_out_lpc(&scratch, layout.row);
    size_t size = 2 * lpc_buffer_size(layout.row);
    struct sample_coder coder = {
        .symbols.rate = ERROR_RATE, .layout = layout, .next = lpc_history_size(layout.row)};

    coder.tables = memset(space.tables, 0, sizeof *coder.tables);
    coder.differences = memset(space.differences, 0, size);
    coder.errors = memset(space.errors, 0, size);
    for (unsigned i = 0; i < ERROR_CONTEXTS; i++)
        memcpy(coder.tables->cdfs[i], first_cdf, sizeof first_cdf);
    return coder;
}

static ALWAYS_INLINE int32_t saturated(int32_t value)
{
    return clamp_int(value, -INT16_MAX, INT16_MAX);
}

static ALWAYS_INLINE void remember(struct sample_coder *coder, int32_t difference, uint32_t error)
{
    size_t kept = lpc_history_size(coder->layout.row);

#pragma GCC unroll 3
    for (unsigned i = 0; i < 3; i++)
        coder->inputs[i] = SHIFTED_IN(coder->inputs[i], coder->inputs[i + 1]);
    coder->inputs[3] = SHIFTED_IN(coder->inputs[3], (taps){difference});
    coder->differences[coder->next] = (int16_t)difference;
    coder->errors[coder->next] = (uint16_t)error;
    if (UNLIKELY(++coder->next == lpc_buffer_size(coder->layout.row))) {
        memmove(coder->differences, coder->differences + coder->next - kept, 2 * kept);
        memmove(coder->errors, coder->errors + coder->next - kept, 2 * kept);
        coder->next = kept;
    }
}

/* 16 times the folded error to expect. */
static ALWAYS_INLINE uint32_t expected_error(const struct sample_coder *coder,
                                             const struct channel *channel, bool has_rows)
{
    if (!has_rows)
        return channel->mean_error;

    const uint16_t *here = coder->errors + coder->next;
    const uint16_t *above = here - coder->layout.row;
    ptrdiff_t step = coder->layout.channels;

    return channel->mean_error / 4 + 2U * here[-step] + 2U * here[-1] + 4U * *above +
           2U * above[-step] + 2U * above[step];
}

/* Returns the folded error. One that is too large for a symbol is sent with its width. */
static ALWAYS_INLINE uint32_t code_error(struct sample_coder *coder, uint32_t expected,
                                         uint32_t error, bool encoding)
{
    unsigned half_octaves = rough_log2(expected + 1) >> 7;
    unsigned raw_bits = (half_octaves < 10 ? 0 : half_octaves / 2 - 5) + coder->layout.shift;
    unsigned symbol;

    raw_bits = min_unsigned(raw_bits, 31);
    symbol = cdf_code_symbol(&coder->symbols, coder->tables->cdfs[half_octaves],
                             min_unsigned(error >> raw_bits, ESCAPE_SYMBOL), encoding);
    if (UNLIKELY(symbol == ESCAPE_SYMBOL)) {
        uint32_t rest = (error >> raw_bits) - ESCAPE_SYMBOL + 1;
        unsigned width =
            cdf_code_bits(&coder->symbols, encoding ? floor_log2(rest) : 0, 5, encoding) % 32;

        symbol += (1U << width) + cdf_code_bits(&coder->symbols, rest, width, encoding) - 1;
    }
    if (raw_bits == 0)
        return symbol;
    return symbol << raw_bits | cdf_code_bits(&coder->symbols, error, raw_bits, encoding);
}

static ALWAYS_INLINE uint32_t sum_of(const unsigned_taps *terms)
{
    unsigned_taps sums = *terms + SHUFFLED(*terms, *terms, 2, 3, 0, 1);

    sums += SHUFFLED(sums, sums, 1, 0, 3, 2);
    return sums[0];
}

static ALWAYS_INLINE void adapt_weights(unsigned_taps *weights, const taps *inputs, unsigned count,
                                        int32_t error)
{
    unsigned_taps squares = {0};

#pragma GCC unroll 6
    for (unsigned i = 0; i < count / 4; i++)
        squares += (unsigned_taps)(inputs[i] * inputs[i]) >> 4;

    uint32_t energy = sum_of(&squares);

    /* Dividing by a power of two near the energy does as well as dividing by the energy. */
    int shift =
        (int)floor_log2(energy + 4) + 4 - WEIGHT_BITS + (count == TAPS ? ROW_STEP_BITS : STEP_BITS);
    int32_t gain = shift < 0 ? clamp_int(error, -4096, 4096) * (1 << -shift) : error;

    shift = shift < 0 ? 0 : shift;
#pragma GCC unroll 6
    for (unsigned i = 0; i < count / 4; i++)
        weights[i] += (unsigned_taps)((taps)((unsigned_taps)inputs[i] * (uint32_t)gain) >> shift);
}

/* The prediction of the next difference, in the samples' own scale. */
static ALWAYS_INLINE uint32_t predict(const struct sample_coder *coder,
                                      const unsigned_taps *weights, unsigned count)
{
    unsigned_taps products = {0};

#pragma GCC unroll 6
    for (unsigned i = 0; i < count / 4; i++)
        products += (unsigned_taps)((taps)weights[i] >> (WEIGHT_BITS - USED_WEIGHT_BITS)) *
                    (unsigned_taps)coder->inputs[i];
    return (uint32_t)(((int64_t)(int32_t)sum_of(&products) * (1 << coder->layout.shift) +
                       (1 << (USED_WEIGHT_BITS - 1))) >>
                      USED_WEIGHT_BITS);
}

static ALWAYS_INLINE uint32_t code_sample(struct sample_coder *coder, struct channel *channel,
                                          uint32_t sample, uint32_t above, bool has_rows,
                                          bool encoding)
{
    const int16_t *here = coder->differences + coder->next;
    struct zpz_sample_layout layout = coder->layout;
    unsigned count = has_rows ? TAPS : RECENT_TAPS;

    if (has_rows) {
        narrow_taps row_above[2];

        memcpy(row_above, here - layout.row - 4, sizeof row_above);
        coder->inputs[4] = __builtin_convertvector(row_above[0], taps);
        coder->inputs[5] = __builtin_convertvector(row_above[1], taps);
        coder->inputs[4][0] =
            saturated(sample_difference(above, channel->last, layout.width) >> layout.shift);
    }

    uint32_t prediction = channel->last + predict(coder, channel->weights, count);
    uint32_t folded =
        code_error(coder, expected_error(coder, channel, has_rows),
                   fold_sign(sample_difference(sample, prediction, layout.width)), encoding);
    int32_t error = unfold_sign(folded);
    uint32_t size = min_unsigned(folded >> layout.shift, UINT16_MAX);

    sample = prediction + (uint32_t)error;
    adapt_weights(channel->weights, coder->inputs, count, saturated(error >> layout.shift));
    remember(coder,
             saturated(sample_difference(sample, channel->last, layout.width) >> layout.shift),
             size);
    channel->mean_error += (uint32_t)((int32_t)(16 * size - channel->mean_error) >> MEAN_SHIFT);
    channel->last = sample;
    return sample;
}

static ALWAYS_INLINE void code_samples(struct sample_coder *coder, uint8_t *data, size_t size,
                                       bool has_rows, bool encoding)
{
    struct zpz_sample_layout layout = coder->layout;
    size_t row_size = (size_t)layout.row * layout.width;
    unsigned channel = 0;

    for (size_t at = 0; at < size; at += layout.width) {
        uint32_t above = has_rows && at >= row_size ? load_sample(data + at - row_size, layout) : 0;
        uint32_t sample =
            code_sample(coder, &coder->tables->channels[channel],
                        encoding ? load_sample(data + at, layout) : 0, above, has_rows, encoding);

        if (!encoding && UNLIKELY(!cdf_decoder_is_good(&coder->symbols)))
            return;
        if (!encoding)
            store_sample(data + at, layout, sample);
        channel = channel + 1 == layout.channels ? 0 : channel + 1;
    }
}

static size_t encode_samples(const struct zpz_model_task *task, struct zpz_sample_layout layout)
{
    struct sample_coder coder = start_sample_coder(task, layout);

    zpz_zp_encoder_init(&coder.symbols.encoder, task->coded, task->coded_size);
    if (layout.row > 0)
        code_samples(&coder, task->data, task->size, true, true);
    else
        code_samples(&coder, task->data, task->size, false, true);
    return zpz_zp_encoder_finish(&coder.symbols.encoder);
}

static bool decode_samples(const struct zpz_model_task *task, struct zpz_sample_layout layout)
{
    struct sample_coder coder = start_sample_coder(task, layout);

    zp_slice_decoder_init(&coder.symbols.decoder, task->coded, task->coded_size);
    if (layout.row > 0)
        code_samples(&coder, task->data, task->size, true, false);
    else
        code_samples(&coder, task->data, task->size, false, false);
    return cdf_decoder_is_good(&coder.symbols);
}

/* Each kernel_*.c defines KERNEL and the operations on lanes, and then includes this file. */
const struct zpz_lpc_kernel KERNEL = {encode_samples, decode_samples};

#endif
