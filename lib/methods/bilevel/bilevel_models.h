/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Template-based context modelling of bilevel images (Langdon and Rissanen, "Compression of
 * Black-White Images with Arithmetic Coding", 1981), the technique of JBIG. The pixels already
 * coded around a pixel form its context, and each context estimates the probability of black.
 *
 * `bilevel-counts` is the textbook form, with two neighbours. `bilevel` has a wide template of 22
 * pixels (w and n), which is hashed, and within it a narrow one of 12 (n):
 *
 *         w w w
 *     w w n n n w w
 *   w n n n n n n w
 *   w n n n ?
 *
 * A wide template predicts well but learns slowly. So unlike JBIG, a wide context's estimate is
 * interpolated with the narrow one until it has been seen SEEN_ENOUGH times. For speed, where a
 * byte is surrounded by one colour, a single flag says whether it has that colour too, much as
 * JBIG's typical prediction does for whole lines.
 *
 * The templates, rates and limits are frozen in the format. The tests measure them on the eight
 * CCITT pages; no record was kept of how they were chosen.
 *
 * Each model codes one row, in either direction.
 */

#ifndef ZPZ_METHODS_BILEVEL_BILEVEL_MODELS_H
#define ZPZ_METHODS_BILEVEL_BILEVEL_MODELS_H

#include <zpz/zp.h>

#include "entropy/arithmetic.h"
#include "support/bytes.h"

/* When decoding, `out` is the same place as `in`. Padding bits count as pixels. */
struct row {
    const uint8_t *in;
    uint8_t *out;
    size_t size;
    size_t number;
};

/* The model of `bilevel` */

#define NARROW_BITS        12
#define WIDE_BITS_MAX      18
#define SEEN_MAX           255U
#define NARROW_PSEUDOCOUNT 3U

/* A wide context that has been seen this often is used without the narrow one. */
#define SEEN_ENOUGH 16U

/*
 * A context has a bit field for each row of the template. From one pixel to the next, each field
 * shifts left and a new pixel enters at its low end. These masks select the two kinds of bit.
 */
#define CONTEXT_ENTERING 0x101010U
#define CONTEXT_SHIFTED  0x67EFE0U

struct estimate {
    int16_t centered_p; /* The probability of black, less one half, out of 2^16. */
    uint16_t seen;
};

struct template_model {
    unsigned wide_bits;
    uint8_t typical[2];           /* ZP contexts, for bytes surrounded by white and by black. */
    uint16_t rates[SEEN_MAX + 1]; /* 1 / (seen + 9/8), out of 2^15. */
    uint16_t wide_weights[SEEN_ENOUGH]; /* Out of 2^14. */
    struct estimate narrow[1 << NARROW_BITS];
    struct estimate wide[];
};

struct pixel_coder {
    zpz_zp_encoder encoder;
    zpz_zp_decoder decoder;
    struct template_model *templates;

    struct zpz_arithmetic_coder *arithmetic;
    zpz_counts *counts;
    bool failed;
};

static inline unsigned wide_bits_for(size_t size)
{
    return min_unsigned(ceil_log2((uint32_t)size) + 3, WIDE_BITS_MAX);
}

static inline size_t template_model_size(size_t size)
{
    return sizeof(struct template_model) + (sizeof(struct estimate) << wide_bits_for(size));
}

static inline void start_templates(struct template_model *model, size_t size)
{
    memset(model, 0, template_model_size(size));
    model->wide_bits = wide_bits_for(size);
    for (unsigned seen = 0; seen <= SEEN_MAX; seen++)
        model->rates[seen] = (uint16_t)(8 * 0x8000 / (8 * seen + 9));
    for (unsigned seen = 0; seen < SEEN_ENOUGH; seen++)
        model->wide_weights[seen] = (uint16_t)(0x4000 * seen / (seen + NARROW_PSEUDOCOUNT));
}

/* The step is rounded away from 0, so that an estimate does not stall short of certainty. */
static ALWAYS_INLINE void update_estimate(const struct template_model *model,
                                          struct estimate *estimate, bool bit)
{
    int32_t error = (bit ? INT16_MAX : -INT16_MAX) - estimate->centered_p;

    estimate->centered_p =
        (int16_t)(estimate->centered_p +
                  ((error * model->rates[estimate->seen] + (bit ? 0x7FFF : 0)) >> 15));
    estimate->seen = (uint16_t)(estimate->seen + (estimate->seen < SEEN_MAX));
}

/* A decoder that branches on a pixel can look up the next one's context without waiting. */
static ALWAYS_INLINE bool code_predicted(struct pixel_coder *coder, int32_t centered_p, bool bit,
                                         bool encoding)
{
    uint32_t probability = (uint32_t)(centered_p + 0x8000);

    if (!encoding)
        return zpz_zp_decode_part_branching(
            &coder->decoder, zpz_zp_share(coder->decoder.range, zpz_zp_possible(probability)));
    zpz_zp_encode_given(&coder->encoder, probability, bit);
    return bit;
}

static ALWAYS_INLINE bool code_typical_flag(struct pixel_coder *coder, uint8_t *context, bool bit,
                                            bool encoding)
{
    if (!encoding)
        return zpz_zp_decode_skewed(&coder->decoder, context);
    zpz_zp_encode_skewed(&coder->encoder, context, bit);
    return bit;
}

static ALWAYS_INLINE bool code_pixel(struct pixel_coder *coder, uint32_t context, bool bit,
                                     bool encoding)
{
    struct template_model *model = coder->templates;
    struct estimate *wide = &model->wide[context * 0x9E3779B1U >> (32 - model->wide_bits)];

    /* One call for each outcome, so that the update is compiled for a constant bit. */
    if (wide->seen >= SEEN_ENOUGH) {
        if (code_predicted(coder, wide->centered_p, bit, encoding)) {
            update_estimate(model, wide, true);
            return true;
        }
        update_estimate(model, wide, false);
        return false;
    }

    struct estimate *narrow =
        &model->narrow[(context & 7) | (context >> 2 & 0x1F8) | (context >> 5 & 0xE00)];
    int32_t centered_p =
        narrow->centered_p +
        ((wide->centered_p - narrow->centered_p) * model->wide_weights[wide->seen] >> 14);

    bit = code_predicted(coder, centered_p, bit, encoding);
    update_estimate(model, narrow, bit);
    update_estimate(model, wide, bit);
    return bit;
}

/* The bytes at x in the three rows above, as one number with the nearest lowest. */
static ALWAYS_INLINE uint32_t column_above(struct row row, size_t x)
{
    uint32_t column = 0;

#pragma GCC unroll 3
    for (size_t up = 1; up <= 3; up++)
        if (LIKELY(up <= row.number))
            column |= (uint32_t)(row.in - up * row.size)[x] << (8 * (up - 1));
    return column;
}

struct neighbourhood {
    uint32_t left;   /* The byte before, in its own row. */
    uint32_t before; /* These are columns above. */
    uint32_t above;
    uint32_t after;
};

/* Eight pixels of a row above, from `ahead` columns to the right of the byte's first. */
static ALWAYS_INLINE uint32_t pixels_above(struct neighbourhood near, unsigned up, int ahead)
{
    unsigned shift = 8 * (up - 1);
    uint32_t pixels = (near.before >> shift & 0xFF) << 16 | (near.above >> shift & 0xFF) << 8 |
                      (near.after >> shift & 0xFF);

    return pixels >> (8 - ahead) & 0xFF;
}

static ALWAYS_INLINE uint8_t code_pixels(struct pixel_coder *coder, struct neighbourhood near,
                                         uint8_t byte, bool encoding)
{
    uint32_t context = pixels_above(near, 1, -5) << 4 | pixels_above(near, 2, -5) << 12 |
                       pixels_above(near, 3, -7) << 20;
    uint32_t entering = pixels_above(near, 1, 3) << 4 | pixels_above(near, 2, 3) << 12 |
                        pixels_above(near, 3, 1) << 20;
    uint32_t pixels = near.left;

    for (unsigned left = 8; left-- > 0;) {
        context = (context << 1 & CONTEXT_SHIFTED) | (entering >> left & CONTEXT_ENTERING) |
                  (pixels & 0xF);
        pixels = 2 * pixels + code_pixel(coder, context, byte >> left & 1, encoding);
    }
    return (uint8_t)pixels;
}

/* Whether all pixels around a byte that its templates reach are of one colour. */
static ALWAYS_INLINE bool is_surrounded_by(struct neighbourhood near, uint8_t colour)
{
    uint32_t all = colour * 0x010101U;

    return (((near.left ^ all) & 0xF) | ((near.before ^ all) & 0x01070F) | (near.above ^ all) |
            ((near.after ^ all) & 0x80E0E0)) == 0;
}

static ALWAYS_INLINE void code_by_templates(struct pixel_coder *coder, struct row row,
                                            bool encoding)
{
    uint8_t *typical = coder->templates->typical;
    struct neighbourhood near = {.after = column_above(row, 0)};

    for (size_t x = 0; x < row.size; x++) {
        uint8_t byte = encoding ? row.in[x] : 0;

        near.before = near.above;
        near.above = near.after;
        near.after = LIKELY(x + 1 < row.size) ? column_above(row, x + 1) : 0;

        /* Amid one colour, one decision settles all eight pixels. */
        if (LIKELY(is_surrounded_by(near, 0) &&
                   !code_typical_flag(coder, &typical[0], byte != 0, encoding)))
            byte = 0;
        else if (is_surrounded_by(near, 0xFF) &&
                 !code_typical_flag(coder, &typical[1], byte != 0xFF, encoding))
            byte = 0xFF;
        else
            byte = code_pixels(coder, near, byte, encoding);
        near.left = byte;
        if (!encoding)
            row.out[x] = byte;
    }
}

/* The model of `bilevel-counts`: counts, by the pixel above and the one to the left */

#define COUNT_CONTEXTS 4
#define COUNT_LIMIT    16384

static inline void code_by_counts(struct pixel_coder *coder, struct row row, bool encoding)
{
    unsigned pixels = 0;

    for (size_t x = 0; x < row.size && !coder->failed; x++) {
        uint32_t above = column_above(row, x);

        for (unsigned left = 8; left-- > 0;) {
            zpz_counts *counts = &coder->counts[(above >> left & 1) << 1 | (pixels & 1)];
            int pixel =
                encoding ? row.in[x] >> left & 1 : zpz_arithmetic_get(coder->arithmetic, counts);

            if (encoding)
                zpz_arithmetic_put(coder->arithmetic, counts, (unsigned)pixel);
            coder->failed = coder->failed || pixel < 0;
            pixels = 2 * pixels + (pixel == 1);
        }
        if (!encoding)
            row.out[x] = (uint8_t)pixels;
    }
}

#endif
