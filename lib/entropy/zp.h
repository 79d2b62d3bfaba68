/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * The ZP binary coder, on buffers.
 *
 * Both directions keep `range`, the width of the interval: 0x10000 less the register that the
 * literature calls a, and so above 0x8000 between decisions. A decision cuts a `part` from the
 * interval and says whether the message lies in it. The kinds of decision differ only in the size
 * of the part.
 */

#ifndef ZPZ_ENTROPY_ZP_H
#define ZPZ_ENTROPY_ZP_H

#include "support/bytes.h"

#define ZPZ_ZP_ONE 0x10000U

typedef struct zpz_zp_encoder {
    uint64_t low; /* The code value's last 16 + pending bits, and a carry above them. */
    uint32_t range;
    uint32_t pending;
    uint8_t *buffer;
    size_t capacity;
    size_t size; /* Runs on past the capacity, where nothing is stored. */
} zpz_zp_encoder;

typedef struct zpz_zp_decoder {
    uint64_t window; /* 16 bits of the code value, then `ahead` more that were read early. */
    uint32_t range;
    int32_t ahead;
    const uint8_t *buffer;
    size_t size;
    size_t position; /* Runs on past the size, where every bit is 1. */
} zpz_zp_decoder;

/* The doublings that bring a range of 1 to 0x10000 above 0x8000. */
static ALWAYS_INLINE uint32_t zpz_zp_shifts(uint32_t range)
{
    return (uint32_t)__builtin_clz(2 * range - 1) - 15;
}

/* The part for a probability from 2 to 0xFFFF, in units of 1 / ZPZ_ZP_ONE. */
static ALWAYS_INLINE uint32_t zpz_zp_share(uint32_t range, uint32_t probability)
{
    return (range * probability) >> 16;
}

/* Encoding */

static inline void zpz_zp_encoder_init(zpz_zp_encoder *encoder, uint8_t *buffer, size_t capacity)
{
    *encoder = (zpz_zp_encoder){.range = ZPZ_ZP_ONE, .capacity = capacity};
    encoder->buffer = buffer;
}

/* Writes `count` bytes, which stand inverted in the message, after any carry from above them. */
static ALWAYS_INLINE void zpz_zp_put(zpz_zp_encoder *encoder, uint64_t bits, uint32_t count)
{
    size_t size = encoder->size;

    encoder->size += count;
    if (UNLIKELY(encoder->size > encoder->capacity))
        return;

    uint8_t *out = encoder->buffer + size;

    if (bits >> (8 * count))
        while (size > 0 && encoder->buffer[--size]-- == 0)
            continue;
    for (uint32_t i = 0; i < count; i++)
        out[i] = (uint8_t) ~(bits >> (8 * (count - 1 - i)));
}

static ALWAYS_INLINE void zpz_zp_encode_part(zpz_zp_encoder *encoder, uint32_t part, bool inside)
{
    uint32_t rest = encoder->range - part;
    uint32_t range = inside ? part : rest;
    uint32_t shifts = zpz_zp_shifts(range);

    encoder->low = (encoder->low + (rest & -(uint32_t)inside)) << shifts;
    encoder->range = range << shifts;
    encoder->pending += shifts;
    if (UNLIKELY(encoder->pending >= 32)) {
        encoder->pending -= 32;
        zpz_zp_put(encoder, encoder->low >> (encoder->pending + 16), 4);
        encoder->low &= (UINT64_C(1) << (encoder->pending + 16)) - 1;
    }
}

static ALWAYS_INLINE void zpz_zp_encode_given(zpz_zp_encoder *encoder, uint32_t probability_of_1,
                                              bool bit)
{
    zpz_zp_encode_part(encoder, zpz_zp_share(encoder->range, probability_of_1), bit);
}

/*
 * Ends the message as DjVu does, for a decoder that is told its length. Returns that length, which
 * is above the capacity if the message did not fit.
 */
static inline size_t zpz_zp_encoder_finish(zpz_zp_encoder *encoder)
{
    uint32_t bits = encoder->pending + 1;
    uint32_t padding = -bits & 7;

    zpz_zp_put(encoder, ((encoder->low + 0x7FFF) >> 15) << padding, (bits + padding) / 8);
    if (encoder->size > encoder->capacity)
        return encoder->size;

    /* Up to 25 final 1 bits are left to the decoder to supply. */
    for (uint32_t droppable = 25 + padding; droppable >= 8; droppable -= 8) {
        if (encoder->size == 0 || encoder->buffer[encoder->size - 1] != 0xFF)
            break;
        encoder->size--;
    }
    return encoder->size;
}

/* Decoding */

static ALWAYS_INLINE void zpz_zp_refill(zpz_zp_decoder *decoder)
{
    size_t position = decoder->position;
    uint64_t bits = 0;

    if (LIKELY(position + 8 <= decoder->size))
        bits = load_be64(decoder->buffer + position) >> 16;
    else
        for (size_t i = position; i < position + 6; i++)
            bits = bits << 8 | (i < decoder->size ? decoder->buffer[i] : 0xFFU);
    decoder->window |= bits << -decoder->ahead;
    decoder->ahead += 48;
    decoder->position += 6;
}

static inline void zpz_zp_decoder_init(zpz_zp_decoder *decoder, const uint8_t *buffer, size_t size)
{
    *decoder = (zpz_zp_decoder){0, ZPZ_ZP_ONE, -16, buffer, size, 0};
    zpz_zp_refill(decoder);
}

static ALWAYS_INLINE bool zpz_zp_decode_part(zpz_zp_decoder *decoder, uint32_t part)
{
    uint64_t edge = (uint64_t)part << 48;
    bool inside = decoder->window < edge;
    uint32_t range = inside ? part : decoder->range - part;
    uint32_t shifts = zpz_zp_shifts(range);

    decoder->window = (inside ? decoder->window : decoder->window - edge) << shifts;
    decoder->range = range << shifts;
    decoder->ahead -= (int32_t)shifts;
    if (UNLIKELY(decoder->ahead < 0))
        zpz_zp_refill(decoder);
    return inside;
}

static ALWAYS_INLINE bool zpz_zp_decode_given(zpz_zp_decoder *decoder, uint32_t probability_of_1)
{
    return zpz_zp_decode_part(decoder, zpz_zp_share(decoder->range, probability_of_1));
}

#endif
