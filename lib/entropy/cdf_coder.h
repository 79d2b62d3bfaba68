/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Codes one symbol out of 16 by an adaptive CDF, as in AV1, on the ZP coder. One vector
 * multiplication cuts the interval into 16 slices, one comparison finds the slice, and one more
 * multiplication adapts the CDF. It is a part of a kernel, which defines the operations on lanes.
 */

#ifndef ZPZ_ENTROPY_CDF_CODER_H
#define ZPZ_ENTROPY_CDF_CODER_H

#include "entropy/zp_slice.h"

#define RAW_BITS_AT_ONCE    10U
#define FIRST_LEARNING_RATE 10240

/* A mixture's weight is the part that its first CDF has, out of 2^19. */
#define EVEN_WEIGHT (1 << 18)
#define WEIGHT_MIN  (1 << 15)
#define WEIGHT_MAX  (15 << 15)
#define WEIGHT_RATE 1024

/* Serves either direction. */
struct cdf_coder {
    zpz_zp_encoder encoder;
    struct zp_slice_decoder decoder;
    int16_t rate; /* Of adaptation, out of 32,768. */
    bool failed;
};

static const int16_t symbol_numbers[16] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};

static ALWAYS_INLINE void adapt(const struct cdf_coder *coder, int16_t *cdf, lanes target)
{
    lanes old = lanes_load(cdf);

    lanes_store(cdf, lanes_add(old, lanes_scale(lanes_subtract(target, old), coder->rate)));
}

/* Adding the symbol's number leaves no slice empty. */
static ALWAYS_INLINE uint32_t slice_start(uint32_t width, uint32_t share, unsigned symbol)
{
    return (((width - 16) * share + 0x4000) >> 15) + symbol;
}

/* Each of the next two returns the CDF of a symbol that is certain, toward which others adapt. */

static ALWAYS_INLINE lanes encode_by_cdf(struct cdf_coder *coder, const int16_t *cdf,
                                         unsigned symbol)
{
    uint32_t width = coder->encoder.range / 2;
    uint32_t end_share = (uint16_t)cdf[(symbol + 1) % 16] | (symbol + 1) / 16 << 15;

    zp_encode_slice(&coder->encoder, slice_start(width, (uint16_t)cdf[symbol], symbol),
                    slice_start(width, end_share, symbol + 1));
    return lanes_where_above(lanes_load(symbol_numbers), symbol, INT16_MAX);
}

/*
 * Each symbol waits for the interval of the one before. That follows from the distances to the
 * nearest starts on either side of the slot, sooner than the symbol itself is known. Looking
 * upward, the first lane stands for the end of the interval.
 */
static ALWAYS_INLINE lanes decode_by_cdf(struct cdf_coder *coder, lanes cdf, unsigned *symbol)
{
    static const int16_t first_lane[16] = {-1};
    static const int16_t numbers_before[16] = {15, 0, 1, 2,  3,  4,  5,  6,
                                               7,  8, 9, 10, 11, 12, 13, 14};
    int16_t free_width = (int16_t)(coder->decoder.width - 16);
    unsigned slot = zp_slot(&coder->decoder);
    lanes slots = lanes_fill((int16_t)slot);
    lanes scaled = lanes_scale(cdf, free_width);
    lanes starts = lanes_add(scaled, lanes_load(symbol_numbers));
    lanes downward = lanes_subtract(slots, lanes_load(symbol_numbers));
    lanes upward = lanes_subtract(lanes_subtract(slots, lanes_load(numbers_before)),
                                  lanes_and(lanes_fill(free_width), lanes_load(first_lane)));

    zp_decode_slice(&coder->decoder, lanes_least_difference(downward, scaled),
                    lanes_least_difference(scaled, upward));
    *symbol = lanes_last_at_most(starts, slot);
    return lanes_where_above(starts, slot, INT16_MAX);
}

static ALWAYS_INLINE uint32_t code_equal_slices(struct cdf_coder *coder, uint32_t value,
                                                unsigned width, bool encoding)
{
    uint32_t unit = (encoding ? coder->encoder.range / 2 : coder->decoder.width) >> width;

    if (encoding) {
        zp_encode_slice(&coder->encoder, value * unit, (value + 1) * unit);
        return value;
    }

    uint32_t slot = zp_slot(&coder->decoder);

    coder->failed |= slot / unit >> width != 0;
    zp_decode_slice(&coder->decoder, slot % unit, unit - 1 - slot % unit);
    return slot / unit;
}

/* When encoding, the next two return what they are given. */

static ALWAYS_INLINE unsigned cdf_code_symbol(struct cdf_coder *coder, int16_t *cdf,
                                              unsigned symbol, bool encoding)
{
    adapt(coder, cdf,
          encoding ? encode_by_cdf(coder, cdf, symbol)
                   : decode_by_cdf(coder, lanes_load(cdf), &symbol));
    return symbol;
}

/*
 * A learning CDF has its own rate, in its first lane, where the share is always 0. The step that
 * adapts the shares also takes that rate toward the least, by the rate itself. So it falls as 1/n.
 */

static inline void start_learning(int16_t *cdf)
{
    for (int symbol = 0; symbol < 16; symbol++)
        cdf[symbol] = (int16_t)(symbol == 0 ? FIRST_LEARNING_RATE : 2048 * symbol);
}

static ALWAYS_INLINE lanes shares_of(const int16_t *cdf)
{
    return lanes_and(lanes_load(cdf), lanes_where_above(lanes_load(symbol_numbers), 0, -1));
}

static ALWAYS_INLINE lanes code_by_shares(struct cdf_coder *coder, lanes shares, unsigned *symbol,
                                          bool encoding)
{
    int16_t stored[16];

    if (!encoding)
        return decode_by_cdf(coder, shares, symbol);
    lanes_store(stored, shares);
    return encode_by_cdf(coder, stored, *symbol);
}

static ALWAYS_INLINE void learn(int16_t *cdf, lanes certain, int16_t least_rate)
{
    const int16_t first_lane[16] = {least_rate};
    lanes old = lanes_load(cdf);
    lanes target = lanes_add(certain, lanes_load(first_lane));

    lanes_store(cdf, lanes_add(old, lanes_scale(lanes_subtract(target, old), cdf[0])));
}

static ALWAYS_INLINE unsigned cdf_code_learning(struct cdf_coder *coder, int16_t *cdf,
                                                unsigned symbol, int16_t least_rate, bool encoding)
{
    learn(cdf, code_by_shares(coder, shares_of(cdf), &symbol, encoding), least_rate);
    return symbol;
}

/*
 * Codes by a weighted mean of two learning CDFs. The weight then climbs the gradient of the log of
 * the symbol's probability. A shift stands for the division by that probability.
 */
static ALWAYS_INLINE unsigned cdf_code_by_mixture(struct cdf_coder *coder, int16_t *first,
                                                  int16_t *second, int32_t *weight, unsigned symbol,
                                                  int16_t least_rate, bool encoding)
{
    lanes difference = lanes_subtract(shares_of(first), shares_of(second));
    lanes mixture = lanes_add(shares_of(second), lanes_scale(difference, (int16_t)(*weight >> 4)));
    lanes certain = code_by_shares(coder, mixture, &symbol, encoding);
    int16_t differences[16], shares[16];

    lanes_store(differences, difference);
    lanes_store(shares, mixture);

    /* After the last lane comes the first. It is 0, which is 32,768 to the mask. */
    unsigned next = (symbol + 1) % 16;
    uint32_t probability = (uint32_t)(shares[next] - shares[symbol]) & INT16_MAX;
    int32_t step =
        (differences[next] - differences[symbol]) * WEIGHT_RATE >> floor_log2(probability + 16);

    *weight = clamp_int(*weight + step, WEIGHT_MIN, WEIGHT_MAX);
    learn(first, certain, least_rate);
    learn(second, certain, least_rate);
    return symbol;
}

/* The low bits of a value, up to 32 of them, the high ones first. */
static ALWAYS_INLINE uint32_t cdf_code_bits(struct cdf_coder *coder, uint32_t value, unsigned width,
                                            bool encoding)
{
    uint32_t result = 0;

    do {
        unsigned count = min_unsigned(width, RAW_BITS_AT_ONCE);

        width -= count;
        result = result << count |
                 code_equal_slices(coder, value >> width & ((1U << count) - 1), count, encoding);
    } while (width > 0);
    return result;
}

static ALWAYS_INLINE bool cdf_decoder_is_good(const struct cdf_coder *coder)
{
    return !coder->failed && !zpz_zp_decoder_overran(&coder->decoder.zp);
}

#endif
