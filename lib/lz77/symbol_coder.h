/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Codes the symbols of short_tokens.h, each one out of 16 in a context, in either of two ways.
 *
 * Fixed prefix codes, as in deflate but trained on typical data, are the fastest. Adaptive CDFs
 * are a tenth smaller. Neither sends a table, and both end a message in about half a byte, so even
 * a single line shrinks.
 */

#ifndef ZPZ_LZ77_SYMBOL_CODER_H
#define ZPZ_LZ77_SYMBOL_CODER_H

#include "entropy/cdf_coder.h"
#include "lz77/token_model.h"
#include "support/bits.h"

/* A constant wherever it is used. */
struct mode {
    bool encoding;
    bool adaptive;
};

/* Reads on past the end of the input, but not past CHAIN_INPUT_SLACK. */
struct bit_reader {
    const uint8_t *data;
    size_t size;
    size_t position; /* The bytes before it are taken, or are among the `count` top bits. */
    uint64_t bits;
    unsigned count;
};

struct symbol_coder {
    struct cdf_coder adaptive;
    zpz_cdf *cdfs;

    struct bit_writer writer;
    uint8_t *out_end;
    struct bit_reader reader;
};

/* Fixed codes */

/* The address is known a group ahead, so no symbol waits for the load. */
static ALWAYS_INLINE void refill_bits(struct bit_reader *reader)
{
    reader->bits |= peek_be64(reader->data, reader->size, reader->position) >> reader->count;
    reader->position += (63 - reader->count) / 8;
    reader->count |= 56;
}

/* Comes before each group of symbols and raw bits, which may take up to 56 bits. */
static ALWAYS_INLINE void start_group(struct symbol_coder *coder, struct mode mode)
{
    if (mode.adaptive) {
        if (!mode.encoding)
            zp_slice_top_up(&coder->adaptive.decoder);
    } else if (mode.encoding) {
        bits_flush(&coder->writer, HIGH_FIRST);
        if (UNLIKELY(coder->writer.next > coder->out_end))
            coder->writer.next = coder->out_end;
    } else {
        refill_bits(&coder->reader);
    }
}

static ALWAYS_INLINE uint32_t take_bits(struct bit_reader *reader, unsigned width)
{
    uint32_t bits = (uint32_t)(reader->bits >> 32 >> (32 - width));

    reader->bits <<= width;
    reader->count -= width;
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

/* Either way. When encoding, these return what they are given. */

static ALWAYS_INLINE unsigned code_symbol(struct symbol_coder *coder, unsigned context,
                                          unsigned symbol, struct mode mode)
{
    if (!mode.adaptive)
        return code_fixed_symbol(coder, context, symbol, mode.encoding);
    return cdf_code_symbol(&coder->adaptive, coder->cdfs[context], symbol, mode.encoding);
}

/* The low bits of a value, up to 31 of them, the high ones first. */
static ALWAYS_INLINE uint32_t code_raw_bits(struct symbol_coder *coder, uint32_t value,
                                            unsigned width, struct mode mode)
{
    value &= (1U << width) - 1;
    if (mode.adaptive)
        return cdf_code_bits(&coder->adaptive, value, width, mode.encoding);
    if (!mode.encoding)
        return take_bits(&coder->reader, width);
    bits_add(&coder->writer, value, width, HIGH_FIRST);
    return value;
}

static ALWAYS_INLINE void start_encoding(struct symbol_coder *coder, uint8_t *out, size_t capacity,
                                         struct mode mode)
{
    if (mode.adaptive)
        zpz_zp_encoder_init(&coder->adaptive.encoder, out, capacity);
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

    size_t size = zpz_zp_encoder_finish(&coder->adaptive.encoder);

    /* A payload cannot be empty, so the byte that the decoder would assume is written out. */
    if (size == 0)
        out[size++] = 0xFF;
    return size;
}

static ALWAYS_INLINE void start_decoding(struct symbol_coder *coder, const uint8_t *in, size_t size,
                                         struct mode mode)
{
    if (mode.adaptive)
        zp_slice_decoder_start(&coder->adaptive.decoder, in, size);
    coder->reader = (struct bit_reader){.data = in, .size = size};
}

static ALWAYS_INLINE bool finish_decoding(const struct symbol_coder *coder, struct mode mode)
{
    if (mode.adaptive)
        return cdf_decoder_is_good(&coder->adaptive);
    return !coder->adaptive.failed &&
           coder->reader.position - coder->reader.count / 8 == coder->reader.size;
}

#endif
