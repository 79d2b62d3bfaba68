/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Codes sequences as one series of small symbols, for data too short to pay for tables of codes. It
 * is a part of each kernel. symbol_coder.h codes the symbols, and docs/spec/lz77.md has the
 * details.
 *
 * The block's size is known, so a count or length that reaches its end is one symbol. Distances are
 * measured against the position, so that one distribution suits the first bytes and the last. The
 * encoder and the decoder share each function, specialised by a constant.
 *
 * A group of bits starts with each sequence, after each literal, and before a wide number's bits.
 */

#ifndef ZPZ_LZ77_SHORT_TOKENS_H
#define ZPZ_LZ77_SHORT_TOKENS_H

#include "lz77/symbol_coder.h"

/* A number's symbols: so many values as they are, then groups of 16, then these two. */
#define DIRECT_NUMBERS 10U
#define SYMBOL_WIDE    14U
#define SYMBOL_TO_END  15U
#define WIDE_FROM      (DIRECT_NUMBERS + 16 * NUMBER_GROUP_COUNT)
#define WIDE_BITS_MAX  28U

/* A distance's symbols: the repeats, then widths down from the widest possible, then all below. */
#define SYMBOL_NEAR 15U

/* What comes before the block in `data` is its window. When decoding, `out` is the same place. */
struct token_coder {
    struct symbol_coder symbols;
    const uint8_t *data;
    uint8_t *out;
    size_t position;
    size_t size;
    unsigned last_kind; /* 0 at the start of a block, 1 after a repeat, 2 after a new distance. */
    unsigned set;       /* What is added to the contexts of numbers and distances. */
    uint32_t sequence_count;
};

static ALWAYS_INLINE struct token_coder start_tokens(struct zpz_token_model *model,
                                                     const uint8_t *data, size_t start, size_t size)
{
    return (struct token_coder){.symbols.cdfs = model->cdfs,
                                .data = data,
                                .position = start,
                                .size = size,
                                .set = start >= HISTORY_SIZE_MIN ? CONTEXT_SET_SIZE : 0,
                                .sequence_count = model->sequence_count};
}

/* The rate of adaptation falls as the model sees more: 1/24, then 1/48, then 1/96. */
static ALWAYS_INLINE void count_sequence(struct token_coder *coder)
{
    uint32_t count = coder->sequence_count++;

    coder->symbols.adaptive.rate = (int16_t)(1364 >> ((count >= 32) + (count >= 512)));
}

static ALWAYS_INLINE unsigned symbol_of_number(size_t number, size_t most)
{
    if (number == most)
        return SYMBOL_TO_END;
    if (number < DIRECT_NUMBERS)
        return (unsigned)number;
    return DIRECT_NUMBERS + (unsigned)min_size((number - DIRECT_NUMBERS) / 16, NUMBER_GROUP_COUNT);
}

/* `most` is the number that ends the block. A decoder's result may be larger. */
static ALWAYS_INLINE size_t code_number(struct token_coder *tokens, unsigned context,
                                        unsigned first_group, size_t number, size_t most,
                                        struct mode mode)
{
    struct symbol_coder *coder = &tokens->symbols;
    unsigned symbol =
        code_symbol(coder, tokens->set + context, symbol_of_number(number, most), mode);
    unsigned group = symbol - DIRECT_NUMBERS;

    if (group > NUMBER_GROUP_COUNT)
        return (size_t)blend(-(uint64_t)(symbol == SYMBOL_TO_END), most, symbol);
    if (symbol < SYMBOL_WIDE)
        return DIRECT_NUMBERS + 16 * group +
               code_symbol(coder, tokens->set + first_group + group,
                           (unsigned)(number - DIRECT_NUMBERS) % 16, mode);

    start_group(coder, mode);

    uint32_t rest = (uint32_t)number - WIDE_FROM + 1;
    unsigned width = code_raw_bits(coder, mode.encoding ? floor_log2(rest) : 0, 5, mode);

    coder->adaptive.failed |= width > WIDE_BITS_MAX;
    width = min_unsigned(width, WIDE_BITS_MAX);
    return (size_t)WIDE_FROM - 1 + (1U << width) + code_raw_bits(coder, rest, width, mode);
}

/* Controls, blanks, punctuation, digits, capitals, vowels, other letters, and bytes from 128 up. */
static ALWAYS_INLINE unsigned class_of_byte(uint8_t byte)
{
    /* clang-format off */
    static const uint8_t classes[256] = {
        0, 0, 0, 0, 0, 0, 0, 0, 0, 1, 0, 0, 0, 0, 0, 0,
        0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0,
        1, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2, 2,
        3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 2, 2, 2, 2, 2, 2,
        2, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4,
        4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 4, 2, 2, 2, 2, 2,
        2, 5, 6, 6, 6, 5, 6, 6, 6, 5, 6, 6, 6, 6, 6, 5,
        6, 6, 6, 6, 6, 5, 6, 6, 6, 6, 6, 2, 2, 2, 2, 0,
        [128 ... 255] = 7};
    /* clang-format on */

    return classes[byte];
}

static ALWAYS_INLINE void code_literals(struct token_coder *coder, size_t count, struct mode mode)
{
    uint8_t byte = coder->position > 0 ? coder->data[coder->position - 1] : 0;

    for (size_t at = coder->position; at < coder->position + count; at++) {
        unsigned class = class_of_byte(byte);

        byte = mode.encoding ? coder->data[at] : 0;

        unsigned high = code_symbol(&coder->symbols, CONTEXT_HIGH_NIBBLE + class, byte >> 4U, mode);
        unsigned low =
            code_symbol(&coder->symbols, CONTEXT_LOW_NIBBLE + 16 * class + high, byte & 15U, mode);

        byte = (uint8_t)(high << 4 | low);
        if (!mode.encoding)
            coder->out[at] = byte;
        start_group(&coder->symbols, mode);
    }
    coder->position += count;
}

/* Returns whether a match follows. */
static ALWAYS_INLINE bool code_literal_run(struct token_coder *coder, struct zpz_sequence *sequence,
                                           struct mode mode)
{
    size_t left = coder->size - coder->position;

    if (mode.adaptive)
        count_sequence(coder);
    start_group(&coder->symbols, mode);

    size_t count = code_number(coder, CONTEXT_LITERAL_COUNT + coder->last_kind,
                               CONTEXT_LITERAL_COUNT_GROUP, sequence->literal_count, left, mode);

    if (UNLIKELY(count > left)) {
        coder->symbols.adaptive.failed = true;
        return false;
    }
    sequence->literal_count = (uint32_t)count;
    if (count > 0)
        code_literals(coder, count, mode);
    return count < left;
}

/* Returns the symbol. A decoder gets a distance of 0 for an impossible one. */
static ALWAYS_INLINE unsigned code_distance(struct token_coder *coder,
                                            struct zpz_sequence *sequence, struct mode mode)
{
    unsigned context = sequence->literal_count > 0 ? 0 : 1U + (coder->last_kind == 0);
    unsigned widest = floor_log2((uint32_t)coder->position);
    unsigned symbol = sequence->repeat;

    if (mode.encoding && symbol == REPEAT_COUNT)
        symbol = min_unsigned(REPEAT_COUNT + widest - floor_log2(sequence->distance), SYMBOL_NEAR);
    symbol = code_symbol(&coder->symbols, coder->set + CONTEXT_DISTANCE + context, symbol, mode);
    if (symbol < REPEAT_COUNT)
        return symbol;

    unsigned width = widest - (symbol - REPEAT_COUNT);
    unsigned is_near = symbol == SYMBOL_NEAR;

    if (UNLIKELY(width > widest))
        sequence->distance = 0;
    else
        sequence->distance =
            (1U - is_near) << width |
            code_raw_bits(&coder->symbols, sequence->distance, width + is_near, mode);
    return symbol;
}

/* The position must not be 0. A decoder gets the repeat, any new distance, and the length. */
static ALWAYS_INLINE void code_match(struct token_coder *coder, struct zpz_sequence *sequence,
                                     struct mode mode)
{
    static const uint8_t length_contexts[16] = {0, 0, 0, 1, 1, 1, 2, 2, 2, 2, 3, 3, 3, 3, 3, 3};
    unsigned symbol = code_distance(coder, sequence, mode);
    size_t excess =
        code_number(coder, CONTEXT_LENGTH + (unsigned)length_contexts[symbol], CONTEXT_LENGTH_GROUP,
                    sequence->length - MATCH_MIN, coder->size - coder->position - MATCH_MIN, mode);

    sequence->repeat = min_unsigned(symbol, REPEAT_COUNT);
    sequence->length = (uint32_t)(MATCH_MIN + excess);
    coder->last_kind = 1U + (symbol >= REPEAT_COUNT);
}

static ALWAYS_INLINE size_t encode_tokens(struct zpz_token_model *model, struct zpz_parser *parser,
                                          zpz_parse *parse, uint8_t *out, size_t capacity,
                                          struct mode mode)
{
    struct token_coder coder = start_tokens(model, parser->data, parser->anchor, parser->size);
    struct zpz_sequence batch[64];

    parser->repeats = model->repeats;
    start_encoding(&coder.symbols, out, capacity, mode);
    for (size_t count = COUNT_OF(batch); count == COUNT_OF(batch);) {
        count = parse(parser, parser->size, batch, COUNT_OF(batch));
        for (size_t i = 0; i < count; i++) {
            code_literal_run(&coder, &batch[i], mode);
            code_match(&coder, &batch[i], mode);
            coder.position += batch[i].length;
        }
    }
    batch[0].literal_count = (uint32_t)(coder.size - coder.position);
    if (coder.position < coder.size)
        code_literal_run(&coder, &batch[0], mode);
    model->repeats = parser->repeats;
    model->sequence_count = coder.sequence_count;
    return finish_encoding(&coder.symbols, out, mode);
}

static ALWAYS_INLINE bool decode_tokens(struct zpz_token_model *model, const uint8_t *in,
                                        size_t in_size, uint8_t *data, size_t start, size_t size,
                                        struct mode mode)
{
    struct token_coder coder = start_tokens(model, data, start, size);
    struct zpz_repeats repeats = model->repeats;
    struct zpz_sequence sequence = {0};

    coder.out = data;
    start_decoding(&coder.symbols, in, in_size, mode);
    while (coder.position < size && code_literal_run(&coder, &sequence, mode)) {
        size_t left = size - coder.position;

        if (UNLIKELY(coder.position == 0 || left < MATCH_MIN))
            return false;
        code_match(&coder, &sequence, mode);

        uint32_t distance = take_repeat(&repeats, sequence.repeat, sequence.distance);

        if (UNLIKELY(sequence.length > left || distance - 1 >= coder.position))
            return false;
        copy_match(data + coder.position, sequence.length, distance);
        coder.position += sequence.length;
    }
    model->repeats = repeats;
    model->sequence_count = coder.sequence_count;
    return finish_decoding(&coder.symbols, mode);
}

#define DEFINE_SHORT_CODER(name, is_adaptive)                                                      \
    static size_t encode_##name(struct zpz_token_model *model, struct zpz_parser *parser,          \
                                zpz_parse *parse, uint8_t *out, size_t capacity)                   \
    {                                                                                              \
        return encode_tokens(model, parser, parse, out, capacity,                                  \
                             (struct mode){true, is_adaptive});                                    \
    }                                                                                              \
    static bool decode_##name(struct zpz_token_model *model, const uint8_t *in, size_t in_size,    \
                              uint8_t *data, size_t start, size_t size)                            \
    {                                                                                              \
        return decode_tokens(model, in, in_size, data, start, size,                                \
                             (struct mode){false, is_adaptive});                                   \
    }

DEFINE_SHORT_CODER(fixed_tokens, false)
DEFINE_SHORT_CODER(adaptive_tokens, true)

#endif
