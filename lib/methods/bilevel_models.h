/* SPDX-License-Identifier: BSD-2-Clause */

/* The two models of pixels. Each codes one byte of a row, in either direction. */

#ifndef ZPZ_METHODS_BILEVEL_MODELS_H
#define ZPZ_METHODS_BILEVEL_MODELS_H

#include <zpz/zp.h>

#include "entropy/arithmetic.h"
#include "support/bytes.h"

/* For this row and the three above: the byte before, the byte itself, and the byte after. */
struct neighbours {
    uint32_t rows[4];
};

/* ZP on two templates. The wide one is trusted as far as its context has been seen. */

#define NARROW_BITS   12
#define WIDE_BITS_MAX 18
#define SEEN_MAX      255U
#define WIDE_DOUBT    3U

/* The bits of a row's 24 that the wide template can reach from any pixel of the byte. */
#define REACH 0x0FFFE0U

struct estimate {
    int16_t lean; /* The probability of black, less one half, out of 2^16. */
    uint16_t seen;
};

struct template_model {
    unsigned wide_bits;
    uint16_t rates[SEEN_MAX + 1];
    uint16_t trusts[SEEN_MAX + 1];
    struct estimate blank;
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
    for (unsigned seen = 0; seen <= SEEN_MAX; seen++) {
        model->rates[seen] = (uint16_t)(8 * 0x8000 / (8 * seen + 9));
        model->trusts[seen] = (uint16_t)(0x4000 * seen / (seen + WIDE_DOUBT));
    }
}

static ALWAYS_INLINE void learn(const struct template_model *model, struct estimate *estimate,
                                bool bit)
{
    int32_t error = (bit ? INT16_MAX : -INT16_MAX) - estimate->lean;

    /* Rounding away from 0 lets an estimate come as close to certainty as its context is. */
    estimate->lean = (int16_t)(estimate->lean +
                               ((error * model->rates[estimate->seen] + (bit ? 0x7FFF : 0)) >> 15));
    estimate->seen = (uint16_t)(estimate->seen + (estimate->seen < SEEN_MAX));
}

static ALWAYS_INLINE bool code_leaning(struct pixel_coder *coder, int32_t lean, bool bit,
                                       bool encoding)
{
    if (!encoding)
        return zpz_zp_decode_given(&coder->decoder, (uint32_t)(lean + 0x8000));
    zpz_zp_encode_given(&coder->encoder, (uint32_t)(lean + 0x8000), bit);
    return bit;
}

/* The pixel is bit 15 of each row, and the earlier ones of its own row are above that. */
static ALWAYS_INLINE bool code_pixel(struct pixel_coder *coder, const uint32_t rows[4], bool bit,
                                     bool encoding)
{
    struct template_model *model = coder->templates;
    uint32_t key = (rows[0] >> 16 & 0xF) | (rows[1] >> 8 & 0xFF0) | (rows[2] & 0x7F000) |
                   (rows[3] << 5 & 0x380000);
    struct estimate *narrow = &model->narrow[(key & 7) | (key >> 2 & 0x1F8) | (key >> 5 & 0xE00)];
    struct estimate *wide = &model->wide[key * 0x9E3779B1U >> (32 - model->wide_bits)];
    int32_t lean = narrow->lean + ((wide->lean - narrow->lean) * model->trusts[wide->seen] >> 14);

    bit = code_leaning(coder, lean, bit, encoding);
    learn(model, narrow, bit);
    learn(model, wide, bit);
    return bit;
}

static ALWAYS_INLINE uint8_t code_by_templates(struct pixel_coder *coder, struct neighbours near,
                                               uint8_t byte, bool encoding)
{
    uint32_t *rows = near.rows;

    /* Amid white, one decision settles all eight pixels. */
    if (((rows[0] | rows[1] | rows[2] | rows[3]) & REACH) == 0) {
        bool has_black = code_leaning(coder, coder->templates->blank.lean, byte != 0, encoding);

        learn(coder->templates, &coder->templates->blank, has_black);
        if (!has_black)
            return 0;
    }
    for (unsigned left = 8; left-- > 0;) {
        rows[0] |= (uint32_t)code_pixel(coder, rows, byte >> left & 1, encoding) << 15;
#pragma GCC unroll 4
        for (size_t row = 0; row < 4; row++)
            rows[row] <<= 1;
    }
    return (uint8_t)(rows[0] >> 16);
}

/* Counts of black and white, by the pixel above and the one to the left. */

#define COUNT_CONTEXTS 4
#define COUNT_LIMIT    16384

static inline uint8_t code_by_counts(struct pixel_coder *coder, struct neighbours near,
                                     uint8_t byte, bool encoding)
{
    unsigned pixels = near.rows[0] >> 16;

    for (unsigned left = 8; left-- > 0;) {
        zpz_counts *counts = &coder->counts[(near.rows[1] >> (8 + left) & 1) << 1 | (pixels & 1)];
        int pixel = encoding ? byte >> left & 1 : zpz_arithmetic_get(coder->arithmetic, counts);

        if (encoding)
            zpz_arithmetic_put(coder->arithmetic, counts, (unsigned)pixel);
        coder->failed = coder->failed || pixel < 0;
        pixels = 2 * pixels + (pixel == 1);
    }
    return (uint8_t)pixels;
}

#endif
