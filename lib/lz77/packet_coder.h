/* SPDX-License-Identifier: BSD-2-Clause */

/* Codes the packets of packet_model.h, in either direction. It is a part of each kernel. */

#ifndef ZPZ_LZ77_PACKET_CODER_H
#define ZPZ_LZ77_PACKET_CODER_H

#include "entropy/cdf_coder.h"
#include "lz77/optimal_parser.h"

/* The least rates of adaptation, out of 32,768: for a CDF that is one of two, and for one alone. */
#define PAIR_RATE   512
#define SINGLE_RATE 128

/* The prices of lengths are worked out again after so many matches. */
#define LENGTH_PRICES_LIFE 256U

struct packet_coder {
    struct cdf_coder cdf;
    struct packet_model *model;
    struct match_state state;
    uint32_t literal_count;
};

static inline struct packet_coder start_packet_coder(struct packet_model *model)
{
    for (size_t context = 0; context <= PACKET_CONTEXT_COUNT; context++)
        start_learning(model->lanes + 16 * context);
    for (size_t i = 0; i < PACKET_WEIGHT_COUNT; i++)
        model->weights[i] = EVEN_WEIGHT;
    return (struct packet_coder){.model = model, .state = FIRST_MATCH_STATE};
}

static ALWAYS_INLINE struct path coder_path(const struct packet_coder *coder, const uint8_t *data,
                                            size_t position)
{
    return (struct path){data, position, coder->literal_count, &coder->state};
}

/* When encoding, each of these returns what it is given. */

static ALWAYS_INLINE unsigned code_by_pair(struct packet_coder *coder, struct context_pair contexts,
                                           unsigned symbol, bool encoding)
{
    struct packet_model *model = coder->model;

    return cdf_code_by_mixture(&coder->cdf, model->lanes + 16 * contexts.first,
                               model->lanes + 16 * contexts.second,
                               model->weights + contexts.weight, symbol, PAIR_RATE, encoding);
}

static ALWAYS_INLINE unsigned code_nibble(struct packet_coder *coder, size_t context,
                                          uint32_t value, bool encoding)
{
    return cdf_code_learning(&coder->cdf, coder->model->lanes + 16 * context, value % 16,
                             SINGLE_RATE, encoding);
}

static ALWAYS_INLINE uint8_t code_packet_literal(struct packet_coder *coder, struct path path,
                                                 unsigned byte, bool encoding)
{
    unsigned high = code_by_pair(coder, high_contexts(path), byte / 16, encoding);
    unsigned low = code_by_pair(coder, low_contexts(path, high), byte % 16, encoding);

    coder->literal_count++;
    return (uint8_t)(16 * high + low);
}

static ALWAYS_INLINE uint32_t code_new_distance(struct packet_coder *coder, unsigned class,
                                                uint32_t distance, bool encoding)
{
    uint32_t biased = distance + PACKET_DISTANCE_BIAS;
    unsigned slot = code_nibble(coder, DISTANCE_SLOT + class,
                                encoding ? distance_parts_of(distance).slot : 0, encoding);
    uint32_t high = slot;

    if (class > 0) {
        unsigned width = 2 * class - 1 + slot / 8;

        high = (8 + slot % 8) << width | cdf_code_bits(&coder->cdf, biased / 16, width, encoding);
    }
    return 16 * high + code_nibble(coder, distance_low_context(class, slot), biased, encoding) -
           PACKET_DISTANCE_BIAS;
}

/* The rest is the length less MATCH_MIN. */
static ALWAYS_INLINE uint32_t code_length_rest(struct packet_coder *coder, unsigned kind,
                                               uint32_t rest, bool encoding)
{
    unsigned symbol = code_nibble(coder, LENGTH_BY_KIND + kind, length_symbol_of(rest), encoding);

    if (symbol < LENGTH_FIRST_GROUP)
        return symbol;
    if (symbol < LENGTH_BYTE)
        return LENGTH_FIRST_GROUP + 16 * (symbol - LENGTH_FIRST_GROUP) +
               code_nibble(coder, length_group_context(kind, symbol), rest - LENGTH_FIRST_GROUP,
                           encoding);
    rest -= LENGTH_BYTE_BASE;
    if (symbol == LENGTH_WIDE) {
        unsigned width = 8 + cdf_code_bits(&coder->cdf, floor_log2(rest | 1) - 8, 5, encoding);

        /* No block has room for a match of the greatest width. */
        width = min_unsigned(width, 30);
        return LENGTH_BYTE_BASE + (1U << width | cdf_code_bits(&coder->cdf, rest, width, encoding));
    }

    unsigned high = code_nibble(coder, length_group_context(kind, symbol), rest / 16, encoding);

    return LENGTH_BYTE_BASE + 16 * high +
           code_nibble(coder, LENGTH_LOW + 2 * high + (kind >= KIND_FIRST_CLASS), rest, encoding);
}

/* All that follows a match's kind. Returns its length. Its distance becomes the first repeat. */
static ALWAYS_INLINE size_t code_packet_match(struct packet_coder *coder, unsigned kind,
                                              struct zpz_sequence sequence, bool encoding)
{
    uint32_t repeat = min_unsigned(kind - KIND_FIRST_REPEAT, REPEAT_COUNT);
    uint32_t distance = 0;

    if (kind >= KIND_FIRST_CLASS)
        distance = code_new_distance(coder, kind - KIND_FIRST_CLASS, sequence.distance, encoding);
    take_repeat(&coder->state.repeats, repeat, distance);
    coder->state.history = next_history(coder->state.history, repeat);
    coder->literal_count = 0;
    return MATCH_MIN + (size_t)code_length_rest(coder, kind, sequence.length - MATCH_MIN, encoding);
}

/* Encoding */

static ALWAYS_INLINE void encode_literal_packets(struct packet_coder *coder, const uint8_t *data,
                                                 size_t start, size_t end)
{
    for (size_t position = start; position < end; position++) {
        struct path path = coder_path(coder, data, position);

        code_by_pair(coder, kind_contexts(path), KIND_LITERAL, true);
        code_packet_literal(coder, path, data[position], true);
    }
}

/* Returns a bit for each kind of match that it coded. */
static NEVER_INLINE unsigned encode_chunk(struct packet_coder *shared, const uint8_t *data,
                                          struct parsed_chunk parsed)
{
    struct packet_coder coder = *shared;
    size_t position = parsed.start;
    unsigned kinds = 0;

    for (size_t i = 0; i < parsed.count; i++) {
        struct zpz_sequence sequence = parsed.sequences[i];
        size_t start = position + sequence.literal_count;
        unsigned kind = sequence.repeat < REPEAT_COUNT
                            ? KIND_FIRST_REPEAT + sequence.repeat
                            : KIND_FIRST_CLASS + distance_parts_of(sequence.distance).class;

        encode_literal_packets(&coder, data, position, start);
        code_by_pair(&coder, kind_contexts(coder_path(&coder, data, start)), kind, true);
        position = start + code_packet_match(&coder, kind, sequence, true);
        kinds |= 1U << kind;
    }
    encode_literal_packets(&coder, data, position, parsed.end);
    *shared = coder;
    return kinds;
}

static size_t encode_packets(struct optimal_parser *parser, struct packet_model *model,
                             struct packet_prices *prices, uint8_t *out, size_t capacity)
{
    struct packet_coder coder = start_packet_coder(model);
    unsigned stale_kinds = UINT16_MAX;
    size_t age = LENGTH_PRICES_LIFE;

    start_packet_prices(prices, model);
    zpz_zp_encoder_init(&coder.cdf.encoder, out, capacity);
    while (parser->position < parser->size && coder.cdf.encoder.size < capacity) {
        if (age >= LENGTH_PRICES_LIFE) {
            for (; stale_kinds != 0; stale_kinds &= stale_kinds - 1)
                update_length_prices(prices, trailing_zeros(stale_kinds));
            age = 0;
        }

        struct parsed_chunk parsed = parse_chunk(parser, (struct pricing){true, prices, NULL});

        stale_kinds |= encode_chunk(&coder, parser->data, parsed);
        age += parsed.count;
    }
    return zpz_zp_encoder_finish_delimited(&coder.cdf.encoder);
}

/* Decoding */

static bool decode_packets(struct packet_model *model, const uint8_t *in, size_t in_size,
                           uint8_t *out, size_t size)
{
    struct packet_coder coder = start_packet_coder(model);

    zp_slice_decoder_init(&coder.cdf.decoder, in, in_size);
    for (size_t position = 1; position < size;) {
        struct path path = coder_path(&coder, out, position);
        unsigned kind = code_by_pair(&coder, kind_contexts(path), 0, false);

        if (kind == KIND_LITERAL) {
            out[position++] = code_packet_literal(&coder, path, 0, false);
            continue;
        }

        size_t length = code_packet_match(&coder, kind, (struct zpz_sequence){0}, false);
        size_t distance = coder.state.repeats.at[0];

        if (UNLIKELY(distance - 1 >= position || length > size - position))
            return false;
        copy_match(out + position, length, distance);
        position += length;
    }
    return !coder.cdf.failed && zpz_zp_decoder_taken(&coder.cdf.decoder.zp) == in_size;
}

#endif
