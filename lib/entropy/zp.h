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

#define ZPZ_ZP_ONE  0x10000U
#define ZPZ_ZP_HALF 0x8000U

#define ZPZ_ZP_STATES 256

/* A context is one byte, the number of a state. Its low bit is the more probable symbol, or MPS. */
typedef struct zpz_zp_state {
    uint16_t step; /* The part for the other symbol, the LPS. */
    uint16_t threshold;
    uint8_t after_mps;
    uint8_t after_lps;
} zpz_zp_state;

const zpz_zp_state *zpz_zp_djvu_states(void);

typedef struct zpz_zp_encoder {
    const zpz_zp_state *states;
    uint64_t low; /* The code value's last 16 + pending bits, and a carry above them. */
    uint32_t range;
    uint32_t pending;
    uint8_t *buffer;
    size_t capacity;
    size_t size; /* Runs on past the capacity, where nothing is stored. */
} zpz_zp_encoder;

typedef struct zpz_zp_decoder {
    const zpz_zp_state *states;
    uint64_t window; /* 16 bits of the code value, then `ahead` more that were read early. */
    uint32_t range;
    int32_t ahead;
    const uint8_t *buffer;
    size_t size;
    size_t position; /* Runs on past the size, where every bit is 1. */
} zpz_zp_decoder;

/* A choice that compilers do not turn into a branch. */
static ALWAYS_INLINE uint32_t zpz_zp_pick(bool condition, uint32_t if_true, uint32_t if_false)
{
    return if_false ^ ((if_true ^ if_false) & -(uint32_t)condition);
}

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

/* The part for a step, which is cut down where it would leave the MPS too little. */
static ALWAYS_INLINE uint32_t zpz_zp_capped(uint32_t range, uint32_t step)
{
    uint32_t cap = (2 * range + step - ZPZ_ZP_HALF) / 4;

    return step < cap ? step : cap;
}

/* The part for a pass-through bit. */
static ALWAYS_INLINE uint32_t zpz_zp_even(uint32_t range)
{
    return range / 2;
}

/* An MPS moves a context on only if it makes the coder shift. */
static ALWAYS_INLINE uint8_t zpz_zp_next_state(uint32_t number, zpz_zp_state state, uint32_t range,
                                               bool lps)
{
    bool moves = (range - state.step <= ZPZ_ZP_HALF) & (ZPZ_ZP_ONE - range >= state.threshold);

    return (uint8_t)zpz_zp_pick(lps, state.after_lps, zpz_zp_pick(moves, state.after_mps, number));
}

/* Encoding */

static inline void zpz_zp_encoder_init(zpz_zp_encoder *encoder, uint8_t *buffer, size_t capacity)
{
    *encoder = (zpz_zp_encoder){.range = ZPZ_ZP_ONE, .capacity = capacity};
    encoder->states = zpz_zp_djvu_states();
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
    uint32_t range = zpz_zp_pick(inside, part, rest);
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

static ALWAYS_INLINE void zpz_zp_encode(zpz_zp_encoder *encoder, uint8_t *context, bool bit)
{
    uint32_t number = *context;
    zpz_zp_state state = encoder->states[number];
    uint32_t range = encoder->range;
    bool lps = bit != (number & 1);

    zpz_zp_encode_part(encoder, zpz_zp_capped(range, state.step), lps);
    *context = zpz_zp_next_state(number, state, range, lps);
}

/* The same bits, faster for a context that nearly always gets its MPS. */
static ALWAYS_INLINE void zpz_zp_encode_skewed(zpz_zp_encoder *encoder, uint8_t *context, bool bit)
{
    uint32_t rest = encoder->range - encoder->states[*context].step;

    if (bit == (*context & 1) && rest > ZPZ_ZP_HALF)
        encoder->range = rest;
    else
        zpz_zp_encode(encoder, context, bit);
}

static ALWAYS_INLINE void zpz_zp_encode_raw(zpz_zp_encoder *encoder, bool bit)
{
    zpz_zp_encode_part(encoder, zpz_zp_even(encoder->range), bit);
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
    *decoder = (zpz_zp_decoder){zpz_zp_djvu_states(), 0, ZPZ_ZP_ONE, -16, buffer, size, 0};
    zpz_zp_refill(decoder);
}

static ALWAYS_INLINE void zpz_zp_renew(zpz_zp_decoder *decoder, uint64_t window, uint32_t range,
                                       uint32_t shifts)
{
    decoder->window = window << shifts;
    decoder->range = range << shifts;
    decoder->ahead -= (int32_t)shifts;
    if (UNLIKELY(decoder->ahead < 0))
        zpz_zp_refill(decoder);
}

static ALWAYS_INLINE bool zpz_zp_decode_part(zpz_zp_decoder *decoder, uint32_t part)
{
    uint64_t edge = (uint64_t)part << 48;
    bool inside = decoder->window < edge;
    uint32_t range = zpz_zp_pick(inside, part, decoder->range - part);

    zpz_zp_renew(decoder, decoder->window - (edge & ((uint64_t)inside - 1)), range,
                 zpz_zp_shifts(range));
    return inside;
}

static ALWAYS_INLINE bool zpz_zp_decode_given(zpz_zp_decoder *decoder, uint32_t probability_of_1)
{
    uint32_t part = zpz_zp_share(decoder->range, probability_of_1);
    uint32_t rest = decoder->range - part;
    uint64_t edge = (uint64_t)part << 48;

    if (decoder->window < edge) {
        zpz_zp_renew(decoder, decoder->window, part, zpz_zp_shifts(part));
        return true;
    }
    zpz_zp_renew(decoder, decoder->window - edge, rest, zpz_zp_shifts(rest));
    return false;
}

static ALWAYS_INLINE bool zpz_zp_decode_given_flat(zpz_zp_decoder *decoder,
                                                   uint32_t probability_of_1)
{
    return zpz_zp_decode_part(decoder, zpz_zp_share(decoder->range, probability_of_1));
}

/* The same bits as zpz_zp_decode() without a branch, for a caller that does not branch on them. */
static ALWAYS_INLINE bool zpz_zp_decode_flat(zpz_zp_decoder *decoder, uint8_t *context)
{
    uint32_t number = *context;
    zpz_zp_state state = decoder->states[number];
    uint32_t range = decoder->range;
    bool lps = zpz_zp_decode_part(decoder, zpz_zp_capped(range, state.step));

    *context = zpz_zp_next_state(number, state, range, lps);
    return (number & 1) != lps;
}

static ALWAYS_INLINE bool zpz_zp_decode(zpz_zp_decoder *decoder, uint8_t *context)
{
    uint32_t number = *context;
    const zpz_zp_state *state = &decoder->states[number];
    uint32_t range = decoder->range;
    uint32_t part = zpz_zp_capped(range, state->step);
    uint64_t edge = (uint64_t)part << 48;

    if (decoder->window < edge) {
        *context = state->after_lps;
        zpz_zp_renew(decoder, decoder->window, part, zpz_zp_shifts(part));
        return !(number & 1);
    }

    uint32_t shifts = range - part <= ZPZ_ZP_HALF;

    *context = zpz_zp_next_state(number, *state, range, false);
    zpz_zp_renew(decoder, decoder->window - edge, range - part, shifts);
    return number & 1;
}

/* The same bits again, fastest for a context that nearly always gives its MPS. */
static ALWAYS_INLINE bool zpz_zp_decode_skewed(zpz_zp_decoder *decoder, uint8_t *context)
{
    uint32_t step = decoder->states[*context].step;
    uint64_t edge = (uint64_t)step << 48;

    if (decoder->window < edge || decoder->range - step <= ZPZ_ZP_HALF)
        return zpz_zp_decode(decoder, context);
    decoder->range -= step;
    decoder->window -= edge;
    return *context & 1;
}

static ALWAYS_INLINE bool zpz_zp_decode_raw(zpz_zp_decoder *decoder)
{
    return zpz_zp_decode_part(decoder, zpz_zp_even(decoder->range));
}

/* Whether the decoder has gone further past its input than any finished message makes it. */
static ALWAYS_INLINE bool zpz_zp_decoder_overran(const zpz_zp_decoder *decoder)
{
    return decoder->position > decoder->size + 12;
}

/* The code bits that the decisions so far have used up. The decoder has looked at 16 more. */
static inline uint64_t zpz_zp_decoder_bits(const zpz_zp_decoder *decoder)
{
    return 8 * (uint64_t)decoder->position - (uint64_t)decoder->ahead - 16;
}

#endif
