/* SPDX-License-Identifier: BSD-2-Clause */

/* The two models of pixels. Each codes one row, in either direction. */

#ifndef ZPZ_METHODS_BILEVEL_MODELS_H
#define ZPZ_METHODS_BILEVEL_MODELS_H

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

/* ZP on two templates. The wide one is trusted as far as its context has been seen. */

#define NARROW_BITS   12
#define WIDE_BITS_MAX 18
#define SEEN_MAX      255U
#define WIDE_DOUBT    3U

/* A wide context that has been seen this often needs no help. */
#define SEEN_ENOUGH 16U

/* A key has a field for each row. A pixel enters it at the low end, and moves up. */
#define KEY_ENTRIES 0x101010U
#define KEY_MOVED   0x67EFE0U

struct estimate {
    int16_t lean; /* The probability of black, less one half, out of 2^16. */
    uint16_t seen;
};

struct template_model {
    unsigned wide_bits;
    uint8_t plain[2]; /* ZP contexts, for bytes amid white and amid black. */
    uint16_t rates[SEEN_MAX + 1];
    uint16_t trusts[SEEN_ENOUGH];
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
        model->trusts[seen] = (uint16_t)(0x4000 * seen / (seen + WIDE_DOUBT));
}

/* Rounding away from 0 lets an estimate come as close to certainty as its context is. */
static ALWAYS_INLINE void learn(const struct template_model *model, struct estimate *estimate,
                                bool bit)
{
    int32_t error = (bit ? INT16_MAX : -INT16_MAX) - estimate->lean;

    estimate->lean = (int16_t)(estimate->lean +
                               ((error * model->rates[estimate->seen] + (bit ? 0x7FFF : 0)) >> 15));
    estimate->seen = (uint16_t)(estimate->seen + (estimate->seen < SEEN_MAX));
}

/* A decoder that branches on a pixel can look up the next one's context without waiting. */
static ALWAYS_INLINE bool code_leaning(struct pixel_coder *coder, int32_t lean, bool bit,
                                       bool encoding)
{
    uint32_t probability = (uint32_t)(lean + 0x8000);

    if (!encoding)
        return zpz_zp_decode_part_branching(
            &coder->decoder, zpz_zp_share(coder->decoder.range, zpz_zp_possible(probability)));
    zpz_zp_encode_given(&coder->encoder, probability, bit);
    return bit;
}

static ALWAYS_INLINE bool code_plain(struct pixel_coder *coder, uint8_t *context, bool bit,
                                     bool encoding)
{
    if (!encoding)
        return zpz_zp_decode_skewed(&coder->decoder, context);
    zpz_zp_encode_skewed(&coder->encoder, context, bit);
    return bit;
}

static ALWAYS_INLINE bool code_pixel(struct pixel_coder *coder, uint32_t key, bool bit,
                                     bool encoding)
{
    struct template_model *model = coder->templates;
    struct estimate *wide = &model->wide[key * 0x9E3779B1U >> (32 - model->wide_bits)];

    /* Each outcome learns by itself, with a constant. */
    if (wide->seen >= SEEN_ENOUGH) {
        if (code_leaning(coder, wide->lean, bit, encoding)) {
            learn(model, wide, true);
            return true;
        }
        learn(model, wide, false);
        return false;
    }

    struct estimate *narrow = &model->narrow[(key & 7) | (key >> 2 & 0x1F8) | (key >> 5 & 0xE00)];
    int32_t lean = narrow->lean + ((wide->lean - narrow->lean) * model->trusts[wide->seen] >> 14);

    bit = code_leaning(coder, lean, bit, encoding);
    learn(model, narrow, bit);
    learn(model, wide, bit);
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

struct surroundings {
    uint32_t left;   /* The byte before, in its own row. */
    uint32_t before; /* These are columns above. */
    uint32_t above;
    uint32_t after;
};

/* Eight pixels of a row above, from `ahead` columns to the right of the byte's first. */
static ALWAYS_INLINE uint32_t reach(struct surroundings near, unsigned up, int ahead)
{
    unsigned shift = 8 * (up - 1);
    uint32_t pixels = (near.before >> shift & 0xFF) << 16 | (near.above >> shift & 0xFF) << 8 |
                      (near.after >> shift & 0xFF);

    return pixels >> (8 - ahead) & 0xFF;
}

static ALWAYS_INLINE uint8_t code_pixels(struct pixel_coder *coder, struct surroundings near,
                                         uint8_t byte, bool encoding)
{
    uint32_t key = reach(near, 1, -5) << 4 | reach(near, 2, -5) << 12 | reach(near, 3, -7) << 20;
    uint32_t entering = reach(near, 1, 3) << 4 | reach(near, 2, 3) << 12 | reach(near, 3, 1) << 20;
    uint32_t pixels = near.left;

    for (unsigned left = 8; left-- > 0;) {
        key = (key << 1 & KEY_MOVED) | (entering >> left & KEY_ENTRIES) | (pixels & 0xF);
        pixels = 2 * pixels + code_pixel(coder, key, byte >> left & 1, encoding);
    }
    return (uint8_t)pixels;
}

/* Whether all pixels around a byte that its templates reach are of one colour. */
static ALWAYS_INLINE bool is_amid(struct surroundings near, uint8_t plain)
{
    uint32_t all = plain * 0x010101U;

    return (((near.left ^ all) & 0xF) | ((near.before ^ all) & 0x01070F) | (near.above ^ all) |
            ((near.after ^ all) & 0x80E0E0)) == 0;
}

static ALWAYS_INLINE void code_by_templates(struct pixel_coder *coder, struct row row,
                                            bool encoding)
{
    uint8_t *plain = coder->templates->plain;
    struct surroundings near = {.after = column_above(row, 0)};

    for (size_t x = 0; x < row.size; x++) {
        uint8_t byte = encoding ? row.in[x] : 0;

        near.before = near.above;
        near.above = near.after;
        near.after = LIKELY(x + 1 < row.size) ? column_above(row, x + 1) : 0;

        /* Amid one colour, one decision settles all eight pixels. */
        if (LIKELY(is_amid(near, 0) && !code_plain(coder, &plain[0], byte != 0, encoding)))
            byte = 0;
        else if (is_amid(near, 0xFF) && !code_plain(coder, &plain[1], byte != 0xFF, encoding))
            byte = 0xFF;
        else
            byte = code_pixels(coder, near, byte, encoding);
        near.left = byte;
        if (!encoding)
            row.out[x] = byte;
    }
}

/* Counts of black and white, by the pixel above and the one to the left. */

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
