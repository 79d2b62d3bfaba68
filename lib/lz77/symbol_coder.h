/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Codes the symbols of short_tokens.h, each one out of 16 in a context, in either of two ways.
 *
 * Fixed prefix codes, as in deflate but trained on typical data, are the fastest. Adaptive CDFs, as
 * in AV1, are a tenth smaller: one vector multiplication cuts the ZP coder's interval into 16
 * slices, one comparison finds the slice, and one more multiplication adapts the CDF. Neither sends
 * a table, and both end a message in about half a byte, so even a single line shrinks.
 */

#ifndef ZPZ_LZ77_SYMBOL_CODER_H
#define ZPZ_LZ77_SYMBOL_CODER_H

#include "entropy/zp_slice.h"
#include "lz77/token_model.h"
#include "support/bits.h"

#define RAW_BITS_AT_ONCE 10U

/* A constant wherever it is used. */
struct mode {
    bool encoding;
    bool adaptive;
};

/* Reads on past the end of the input, but not past its slack. */
struct bit_reader {
    const uint8_t *data;
    size_t size;
    size_t position;
    uint64_t bits;
};

struct symbol_coder {
    zpz_zp_encoder encoder;
    struct zp_slice_decoder decoder;
    zpz_cdf *cdfs;
    int16_t rate; /* Of adaptation, out of 32,768. */

    struct bit_writer writer;
    uint8_t *out_end;
    struct bit_reader reader;

    bool failed;
};

/* Fixed codes */

/* Comes before each group of symbols and raw bits, which may take up to 56 bits. */
static ALWAYS_INLINE void start_group(struct symbol_coder *coder, struct mode mode)
{
    struct bit_reader *reader = &coder->reader;

    if (mode.adaptive)
        return;
    if (mode.encoding) {
        bits_flush(&coder->writer, HIGH_FIRST);
        if (UNLIKELY(coder->writer.next > coder->out_end))
            coder->writer.next = coder->out_end;
    } else {
        reader->bits = load_be64(reader->data + min_size(reader->position / 8, reader->size))
                       << reader->position % 8;
    }
}

static ALWAYS_INLINE uint32_t take_bits(struct bit_reader *reader, unsigned width)
{
    uint32_t bits = (uint32_t)(reader->bits >> 32 >> (32 - width));

    reader->bits <<= width;
    reader->position += width;
    return bits;
}

static ALWAYS_INLINE unsigned code_fixed_symbol(struct symbol_coder *coder, unsigned context,
                                                unsigned symbol, bool encoding)
{
    if (encoding) {
        uint32_t word = zpz_fixed_codewords[context][symbol];

        bits_add(&coder->writer, word ^ 1U << floor_log2(word), floor_log2(word), HIGH_FIRST);
        return symbol;
    }

    unsigned entry = zpz_fixed_symbols[context][coder->reader.bits >> (64 - FIXED_CODE_BITS)];

    take_bits(&coder->reader, entry % 16);
    return entry / 16;
}

/* Adaptive CDFs */

static const int16_t symbol_numbers[16] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};

static ALWAYS_INLINE void adapt(const struct symbol_coder *coder, int16_t *cdf, lanes target)
{
    lanes old = lanes_load(cdf);

    lanes_store(cdf, lanes_add(old, lanes_scale(lanes_subtract(target, old), coder->rate)));
}

/* Adding the symbol's number leaves no slice empty. */
static ALWAYS_INLINE uint32_t slice_start(uint32_t width, uint32_t share, unsigned symbol)
{
    return (((width - 16) * share + 0x4000) >> 15) + symbol;
}

static ALWAYS_INLINE void encode_adaptively(struct symbol_coder *coder, int16_t *cdf,
                                            unsigned symbol)
{
    uint32_t width = coder->encoder.range / 2;
    uint32_t end_share = (uint16_t)cdf[(symbol + 1) % 16] | (symbol + 1) / 16 << 15;

    zp_encode_slice(&coder->encoder, slice_start(width, (uint16_t)cdf[symbol], symbol),
                    slice_start(width, end_share, symbol + 1));
    adapt(coder, cdf, lanes_where_above(lanes_load(symbol_numbers), symbol, INT16_MAX));
}

/*
 * Each symbol waits for the interval of the one before. That follows from the distances to the
 * nearest starts on either side of the slot, sooner than the symbol itself is known. Looking
 * upward, the first lane stands for the end of the interval.
 */
static ALWAYS_INLINE unsigned decode_adaptively(struct symbol_coder *coder, int16_t *cdf)
{
    static const int16_t first_lane[16] = {-1};
    static const int16_t numbers_before[16] = {15, 0, 1, 2,  3,  4,  5,  6,
                                               7,  8, 9, 10, 11, 12, 13, 14};
    int16_t free_width = (int16_t)(coder->decoder.width - 16);
    unsigned slot = zp_slot(&coder->decoder);
    lanes slots = lanes_fill((int16_t)slot);
    lanes scaled = lanes_scale(lanes_load(cdf), free_width);
    lanes starts = lanes_add(scaled, lanes_load(symbol_numbers));
    lanes downward = lanes_subtract(slots, lanes_load(symbol_numbers));
    lanes upward = lanes_subtract(lanes_subtract(slots, lanes_load(numbers_before)),
                                  lanes_and(lanes_fill(free_width), lanes_load(first_lane)));

    zp_decode_slice(&coder->decoder, lanes_least_difference(downward, scaled),
                    lanes_least_difference(scaled, upward));
    adapt(coder, cdf, lanes_where_above(starts, slot, INT16_MAX));
    return lanes_last_at_most(starts, slot);
}

static ALWAYS_INLINE uint32_t code_equal_slices(struct symbol_coder *coder, uint32_t value,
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

/* Either way. When encoding, these return what they are given. */

static ALWAYS_INLINE unsigned code_symbol(struct symbol_coder *coder, unsigned context,
                                          unsigned symbol, struct mode mode)
{
    if (!mode.adaptive)
        return code_fixed_symbol(coder, context, symbol, mode.encoding);
    if (!mode.encoding)
        return decode_adaptively(coder, coder->cdfs[context]);
    encode_adaptively(coder, coder->cdfs[context], symbol);
    return symbol;
}

/* The low bits of a value, up to 31 of them, the high ones first. */
static ALWAYS_INLINE uint32_t code_raw_bits(struct symbol_coder *coder, uint32_t value,
                                            unsigned width, struct mode mode)
{
    uint32_t result = 0;

    value &= (1U << width) - 1;
    if (!mode.adaptive && !mode.encoding)
        return take_bits(&coder->reader, width);
    if (!mode.adaptive) {
        bits_add(&coder->writer, value, width, HIGH_FIRST);
        return value;
    }
    do {
        unsigned count = min_unsigned(width, RAW_BITS_AT_ONCE);

        width -= count;
        result = result << count | code_equal_slices(coder, value >> width & ((1U << count) - 1),
                                                     count, mode.encoding);
    } while (width > 0);
    return result;
}

static ALWAYS_INLINE void start_encoding(struct symbol_coder *coder, uint8_t *out, size_t capacity,
                                         struct mode mode)
{
    if (mode.adaptive)
        zpz_zp_encoder_init(&coder->encoder, out, capacity);
    coder->writer = (struct bit_writer){.next = out};
    coder->out_end = out + capacity;
}

/* Returns the size, which is at least the capacity if the message did not fit. */
static ALWAYS_INLINE size_t finish_encoding(struct symbol_coder *coder, uint8_t *out,
                                            struct mode mode)
{
    if (!mode.adaptive) {
        bits_pad(&coder->writer, HIGH_FIRST);
        return (size_t)(coder->writer.next - out);
    }

    size_t size = zpz_zp_encoder_finish(&coder->encoder);

    /* A payload cannot be empty, so the byte that the decoder would assume is written out. */
    if (size == 0)
        out[size++] = 0xFF;
    return size;
}

static ALWAYS_INLINE void start_decoding(struct symbol_coder *coder, const uint8_t *in, size_t size,
                                         struct mode mode)
{
    if (mode.adaptive)
        zp_slice_decoder_init(&coder->decoder, in, size);
    coder->reader = (struct bit_reader){.data = in, .size = size};
}

static ALWAYS_INLINE bool finish_decoding(const struct symbol_coder *coder, struct mode mode)
{
    return !coder->failed &&
           (mode.adaptive ? !zpz_zp_decoder_overran(&coder->decoder.zp)
                          : (coder->reader.position + 7) / 8 == coder->reader.size);
}

#endif
