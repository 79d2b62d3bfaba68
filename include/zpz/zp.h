/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * The ZP binary coder, for callers with their own model. zpz-zp(3) is the manual.
 *
 * ZP is the adaptive binary arithmetic coder of DjVu, a variant of the Z-coder (Bottou, Howard and
 * Bengio, "The Z-Coder Adaptive Binary Coder", 1998). It needs no multiplication: a context is a
 * state in a table, which gives the width of the less probable symbol's subinterval and the states
 * that follow. Beyond DjVu, a decision can also be coded with a probability that the caller gives,
 * for models that mix predictions. That does take a multiplication.
 *
 * Both directions keep `range`, the width of the interval. It is 0x10000 minus the register that
 * the literature calls a, and is above 0x8000 between decisions. A decision cuts a subinterval,
 * called the `part`, from the interval and says whether the message lies in it. The kinds of
 * decision differ only in the size of the part. A coder that is a local variable stays in
 * registers.
 */

#ifndef ZPZ_ZP_H
#define ZPZ_ZP_H

#include <stdbool.h>

#include <zpz.h>

#ifdef __cplusplus
extern "C" {
#endif

#define ZPZ_ZP_INLINE            static inline __attribute__((always_inline, unused))
#define ZPZ_ZP_RARELY(condition) __builtin_expect(!!(condition), 0)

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

/* Tables of ZPZ_ZP_STATES states. A table of your own needs steps from 1 to ZPZ_ZP_HALF. */
ZPZ_API const zpz_zp_state *zpz_zp_djvu_states(void);
ZPZ_API const zpz_zp_state *zpz_zp_sharp_states(void);

/* The steady state of those two tables that is nearest to a probability, out of ZPZ_ZP_ONE. */
ZPZ_API uint8_t zpz_zp_state_for(uint32_t probability_of_1);

/* Only `states` is the caller's to set, after init, which chooses DjVu's. */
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

/* What both directions are built from */

/* A choice that compilers do not turn into a branch. */
ZPZ_ZP_INLINE uint32_t zpz_zp_pick(bool condition, uint32_t if_true, uint32_t if_false)
{
    return if_false ^ ((if_true ^ if_false) & -(uint32_t)condition);
}

/* Renormalisation: the doublings that bring a range of 1 to 0x10000 above 0x8000. */
ZPZ_ZP_INLINE uint32_t zpz_zp_shifts(uint32_t range)
{
    return (uint32_t)__builtin_clz(2 * range - 1) - 15;
}

/* The part for a probability from 2 to 0xFFFF, in units of 1 / ZPZ_ZP_ONE. */
ZPZ_ZP_INLINE uint32_t zpz_zp_share(uint32_t range, uint32_t probability)
{
    return (range * probability) >> 16;
}

ZPZ_ZP_INLINE uint32_t zpz_zp_possible(uint32_t probability)
{
    return probability < 2 ? 2 : probability > 0xFFFF ? 0xFFFF : probability;
}

/* The part for a step, which is cut down where it would leave the MPS too little. */
ZPZ_ZP_INLINE uint32_t zpz_zp_capped(uint32_t range, uint32_t step)
{
    uint32_t cap = (2 * range + step - ZPZ_ZP_HALF) / 4;

    return step < cap ? step : cap;
}

/* The part for a pass-through bit. */
ZPZ_ZP_INLINE uint32_t zpz_zp_even(uint32_t range)
{
    return range / 2;
}

/* The same in IW44 images. */
ZPZ_ZP_INLINE uint32_t zpz_zp_even_iw44(uint32_t range)
{
    return range - ZPZ_ZP_HALF + 3 * (ZPZ_ZP_ONE - range) / 8;
}

/* An MPS moves a context on only if it makes the coder shift. */
ZPZ_ZP_INLINE uint8_t zpz_zp_next_state(uint32_t number, zpz_zp_state state, uint32_t range,
                                        bool lps)
{
    bool moves = (range - state.step <= ZPZ_ZP_HALF) & (ZPZ_ZP_ONE - range >= state.threshold);

    return (uint8_t)zpz_zp_pick(lps, state.after_lps, zpz_zp_pick(moves, state.after_mps, number));
}

/* Encoding */

ZPZ_ZP_INLINE void zpz_zp_encoder_init(zpz_zp_encoder *encoder, uint8_t *buffer, size_t capacity)
{
    encoder->states = zpz_zp_djvu_states();
    encoder->low = 0;
    encoder->range = ZPZ_ZP_ONE;
    encoder->pending = 0;
    encoder->buffer = buffer;
    encoder->capacity = capacity;
    encoder->size = 0;
}

/* Writes `count` bytes, inverted as the format wants. A bit above them is a carry to propagate. */
ZPZ_ZP_INLINE void zpz_zp_put(zpz_zp_encoder *encoder, uint64_t bits, uint32_t count)
{
    size_t size = encoder->size;

    encoder->size += count;
    if (ZPZ_ZP_RARELY(encoder->size > encoder->capacity))
        return;

    uint8_t *out = encoder->buffer + size;

    if (bits >> (8 * count))
        while (size > 0 && encoder->buffer[--size]-- == 0)
            continue;
    for (uint32_t i = 0; i < count; i++)
        out[i] = (uint8_t) ~(bits >> (8 * (count - 1 - i)));
}

ZPZ_ZP_INLINE void zpz_zp_encode_part(zpz_zp_encoder *encoder, uint32_t part, bool inside)
{
    uint32_t rest = encoder->range - part;
    uint32_t range = zpz_zp_pick(inside, part, rest);
    uint32_t shifts = zpz_zp_shifts(range);

    encoder->low = (encoder->low + (rest & -(uint32_t)inside)) << shifts;
    encoder->range = range << shifts;
    encoder->pending += shifts;
    if (ZPZ_ZP_RARELY(encoder->pending >= 32)) {
        encoder->pending -= 32;
        zpz_zp_put(encoder, encoder->low >> (encoder->pending + 16), 4);
        encoder->low &= (UINT64_C(1) << (encoder->pending + 16)) - 1;
    }
}

ZPZ_ZP_INLINE void zpz_zp_encode_given(zpz_zp_encoder *encoder, uint32_t probability_of_1, bool bit)
{
    zpz_zp_encode_part(encoder, zpz_zp_share(encoder->range, zpz_zp_possible(probability_of_1)),
                       bit);
}

ZPZ_ZP_INLINE void zpz_zp_encode(zpz_zp_encoder *encoder, uint8_t *context, bool bit)
{
    uint32_t number = *context;
    zpz_zp_state state = encoder->states[number];
    uint32_t range = encoder->range;
    bool lps = bit != (number & 1);

    zpz_zp_encode_part(encoder, zpz_zp_capped(range, state.step), lps);
    *context = zpz_zp_next_state(number, state, range, lps);
}

/* The same bits, faster for a context that nearly always gets its MPS. */
ZPZ_ZP_INLINE void zpz_zp_encode_skewed(zpz_zp_encoder *encoder, uint8_t *context, bool bit)
{
    uint32_t rest = encoder->range - encoder->states[*context].step;

    if (bit == (*context & 1) && rest > ZPZ_ZP_HALF)
        encoder->range = rest;
    else
        zpz_zp_encode(encoder, context, bit);
}

ZPZ_ZP_INLINE void zpz_zp_encode_raw(zpz_zp_encoder *encoder, bool bit)
{
    zpz_zp_encode_part(encoder, zpz_zp_even(encoder->range), bit);
}

ZPZ_ZP_INLINE void zpz_zp_encode_raw_iw44(zpz_zp_encoder *encoder, bool bit)
{
    zpz_zp_encode_part(encoder, zpz_zp_even_iw44(encoder->range), bit);
}

/* Codes a bit in a state that does not adapt. */
ZPZ_ZP_INLINE void zpz_zp_encode_fixed(zpz_zp_encoder *encoder, uint8_t state, bool bit)
{
    zpz_zp_encode(encoder, &state, bit);
}

/* The code bits so far. */
ZPZ_ZP_INLINE uint64_t zpz_zp_encoder_bits(const zpz_zp_encoder *encoder)
{
    return 8 * (uint64_t)encoder->size + encoder->pending;
}

/*
 * Ends the message as DjVu does, for a decoder that is told its length. Returns that length, which
 * is above the capacity if the message did not fit.
 */
ZPZ_ZP_INLINE size_t zpz_zp_encoder_finish(zpz_zp_encoder *encoder)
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

/*
 * Ends the message so that it decodes the same whatever bytes follow, at the price of about one
 * more. Returns its length, which is above the capacity if it did not fit.
 */
ZPZ_ZP_INLINE size_t zpz_zp_encoder_finish_delimited(zpz_zp_encoder *encoder)
{
    uint32_t bits = encoder->pending + 2;
    uint32_t padding = -bits & 7;

    zpz_zp_put(encoder, ((encoder->low + 0x3FFF) >> 14) << padding, (bits + padding) / 8);
    return encoder->size;
}

/* Decoding */

ZPZ_ZP_INLINE uint64_t zpz_zp_load(const uint8_t *bytes)
{
    uint64_t word;

    __builtin_memcpy(&word, bytes, sizeof word);
    return __BYTE_ORDER__ == __ORDER_BIG_ENDIAN__ ? word : __builtin_bswap64(word);
}

ZPZ_ZP_INLINE void zpz_zp_refill(zpz_zp_decoder *decoder)
{
    size_t position = decoder->position;
    uint64_t bits = 0;

    if (!ZPZ_ZP_RARELY(position + 8 > decoder->size))
        bits = zpz_zp_load(decoder->buffer + position) >> 16;
    else
        for (size_t i = position; i < position + 6; i++)
            bits = bits << 8 | (i < decoder->size ? decoder->buffer[i] : 0xFFU);
    decoder->window |= bits << -decoder->ahead;
    decoder->ahead += 48;
    decoder->position += 6;
}

ZPZ_ZP_INLINE void zpz_zp_decoder_init(zpz_zp_decoder *decoder, const uint8_t *buffer, size_t size)
{
    zpz_zp_decoder start = {zpz_zp_djvu_states(), 0, ZPZ_ZP_ONE, -16, buffer, size, 0};

    *decoder = start;
    zpz_zp_refill(decoder);
}

ZPZ_ZP_INLINE void zpz_zp_renew(zpz_zp_decoder *decoder, uint64_t window, uint32_t range,
                                uint32_t shifts)
{
    decoder->window = window << shifts;
    decoder->range = range << shifts;
    decoder->ahead -= (int32_t)shifts;
    if (ZPZ_ZP_RARELY(decoder->ahead < 0))
        zpz_zp_refill(decoder);
}

ZPZ_ZP_INLINE bool zpz_zp_decode_part(zpz_zp_decoder *decoder, uint32_t part)
{
    uint64_t edge = (uint64_t)part << 48;
    bool inside = decoder->window < edge;
    uint32_t range = zpz_zp_pick(inside, part, decoder->range - part);

    zpz_zp_renew(decoder, decoder->window - (edge & ((uint64_t)inside - 1)), range,
                 zpz_zp_shifts(range));
    return inside;
}

/* The same, faster for a caller that branches on the answer. */
ZPZ_ZP_INLINE bool zpz_zp_decode_part_branching(zpz_zp_decoder *decoder, uint32_t part)
{
    uint32_t rest = decoder->range - part;
    uint64_t edge = (uint64_t)part << 48;

    if (decoder->window < edge) {
        zpz_zp_renew(decoder, decoder->window, part, zpz_zp_shifts(part));
        return true;
    }
    zpz_zp_renew(decoder, decoder->window - edge, rest, zpz_zp_shifts(rest));
    return false;
}

ZPZ_ZP_INLINE bool zpz_zp_decode_given(zpz_zp_decoder *decoder, uint32_t probability_of_1)
{
    return zpz_zp_decode_part(decoder,
                              zpz_zp_share(decoder->range, zpz_zp_possible(probability_of_1)));
}

/* The same bits as zpz_zp_decode() without a branch, for a caller that does not branch on them. */
ZPZ_ZP_INLINE bool zpz_zp_decode_flat(zpz_zp_decoder *decoder, uint8_t *context)
{
    uint32_t number = *context;
    zpz_zp_state state = decoder->states[number];
    uint32_t range = decoder->range;
    bool lps = zpz_zp_decode_part(decoder, zpz_zp_capped(range, state.step));

    *context = zpz_zp_next_state(number, state, range, lps);
    return (number & 1) != lps;
}

ZPZ_ZP_INLINE bool zpz_zp_decode(zpz_zp_decoder *decoder, uint8_t *context)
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
ZPZ_ZP_INLINE bool zpz_zp_decode_skewed(zpz_zp_decoder *decoder, uint8_t *context)
{
    uint32_t step = decoder->states[*context].step;
    uint64_t edge = (uint64_t)step << 48;

    if (decoder->window < edge || decoder->range - step <= ZPZ_ZP_HALF)
        return zpz_zp_decode(decoder, context);
    decoder->range -= step;
    decoder->window -= edge;
    return *context & 1;
}

ZPZ_ZP_INLINE bool zpz_zp_decode_raw(zpz_zp_decoder *decoder)
{
    return zpz_zp_decode_part(decoder, zpz_zp_even(decoder->range));
}

ZPZ_ZP_INLINE bool zpz_zp_decode_raw_iw44(zpz_zp_decoder *decoder)
{
    return zpz_zp_decode_part(decoder, zpz_zp_even_iw44(decoder->range));
}

ZPZ_ZP_INLINE bool zpz_zp_decode_fixed(zpz_zp_decoder *decoder, uint8_t state)
{
    return zpz_zp_decode(decoder, &state);
}

/* The code bits that the decisions so far have used up. The decoder has looked at 16 more. */
ZPZ_ZP_INLINE uint64_t zpz_zp_decoder_bits(const zpz_zp_decoder *decoder)
{
    return 8 * (uint64_t)decoder->position - (uint64_t)decoder->ahead - 16;
}

/* Whether the decoder has gone further past its input than any finished message makes it. */
ZPZ_ZP_INLINE bool zpz_zp_decoder_overran(const zpz_zp_decoder *decoder)
{
    return decoder->position > decoder->size &&
           zpz_zp_decoder_bits(decoder) > 8 * (uint64_t)decoder->size + 24;
}

/* After the last decision of a delimited message: its length. Above the input's, it was cut. */
ZPZ_ZP_INLINE size_t zpz_zp_decoder_taken(const zpz_zp_decoder *decoder)
{
    return (size_t)((zpz_zp_decoder_bits(decoder) + 2 + 7) / 8);
}

/* Symbols and numbers. Their contexts start as zeros. */

#define ZPZ_ZP_TREE_CONTEXTS 255

/* A byte goes down a binary tree, high bit first. */
ZPZ_ZP_INLINE void zpz_zp_encode_byte(zpz_zp_encoder *encoder, uint8_t *tree, uint8_t byte)
{
    for (unsigned bit = 8; bit-- > 0;)
        zpz_zp_encode(encoder, &tree[((256U + byte) >> bit >> 1) - 1], byte >> bit & 1);
}

ZPZ_ZP_INLINE uint8_t zpz_zp_decode_byte(zpz_zp_decoder *decoder, uint8_t *tree)
{
    unsigned node = 1;

    while (node < 256)
        node = 2 * node + zpz_zp_decode_flat(decoder, &tree[node - 1]);
    return (uint8_t)node;
}

/* A tree in the shape of a Huffman code, so that frequent bytes take few decisions. */
typedef struct zpz_zp_shape {
    uint16_t children[ZPZ_ZP_TREE_CONTEXTS][2]; /* A node, or 256 plus a byte. */
    uint16_t paths[256];
    uint8_t depths[256];
} zpz_zp_shape;

/* Bytes with a count of 0 get a place too. */
ZPZ_API void zpz_zp_shape_init(zpz_zp_shape *shape, const uint32_t counts[256]);
ZPZ_API void zpz_zp_encode_shaped(zpz_zp_encoder *encoder, const zpz_zp_shape *shape, uint8_t *tree,
                                  uint8_t byte);
ZPZ_API uint8_t zpz_zp_decode_shaped(zpz_zp_decoder *decoder, const zpz_zp_shape *shape,
                                     uint8_t *tree);

#define ZPZ_ZP_SIGNED_CONTEXTS 4
#define ZPZ_ZP_SIGNED_MAX      32899

/* Returns false, and codes nothing, if the magnitude is above ZPZ_ZP_SIGNED_MAX. */
ZPZ_API bool zpz_zp_encode_signed(zpz_zp_encoder *encoder, uint8_t *contexts, int32_t number);
ZPZ_API int32_t zpz_zp_decode_signed(zpz_zp_decoder *decoder, uint8_t *contexts);

#ifdef __cplusplus
}
#endif

#endif
