/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * A table-driven decoder of deflate that keeps the tokens. It has no bit buffer: each token is read
 * from one load at the place where it starts. So stopping needs no undoing, and only the rare load
 * at the end of a chunk has to know of chunks.
 */

#include "deflate/syntax/parser.h"

#include "support/match.h"

#define IDAT UINT32_C(0x49444154)

/* Reading bits */

/* Where the stream's bytes end, for a place in this chunk. */
static size_t end_of_chunk(const struct zpz_deflate_parser *parser, uint64_t chunk_end)
{
    return clamp_size(parser->size, chunk_end);
}

/* Moves a place at or past the end of its chunk into the next, if the input has one. */
static bool enter_next_chunk(const struct zpz_deflate_parser *parser, struct input_place *place)
{
    if (place->chunk_end > parser->size || parser->size - place->chunk_end < CHUNK_FRAMING_SIZE)
        return false;

    const uint8_t *framing = parser->data + place->chunk_end;

    if (load_be32(framing + CHUNK_TYPE_AT) != IDAT)
        return false;
    place->bit += 8 * CHUNK_FRAMING_SIZE;
    place->chunk_end += CHUNK_FRAMING_SIZE + (uint64_t)load_be32(framing + CHUNK_LENGTH_AT);
    return true;
}

static NEVER_INLINE uint64_t peek_slowly(const struct zpz_deflate_parser *parser,
                                         struct input_place place)
{
    unsigned shift = place.bit % 8;
    uint64_t bits = 0;

    for (unsigned count = 0; count < 64;) {
        if (place.bit / 8 < end_of_chunk(parser, place.chunk_end)) {
            bits |= (uint64_t)parser->data[place.bit / 8] << count;
            place.bit += 8;
            count += 8;
        } else if (!enter_next_chunk(parser, &place)) {
            break;
        }
    }
    return bits >> shift;
}

/* At least 57 bits. Past the end they are zeros. */
static uint64_t peek(const struct zpz_deflate_parser *parser, struct input_place place)
{
    if (place.bit / 8 + 8 > end_of_chunk(parser, place.chunk_end))
        return peek_slowly(parser, place);
    return load_le64(parser->data + place.bit / 8) >> place.bit % 8;
}

/* Returns whether the place is within the input. Once it is not, it stays so. */
static bool advance(const struct zpz_deflate_parser *parser, struct input_place *place,
                    unsigned width)
{
    place->bit += width;
    while (byte_after(*place) > end_of_chunk(parser, place->chunk_end))
        if (!enter_next_chunk(parser, place))
            return false;
    return true;
}

static unsigned low_bits(uint64_t bits, unsigned width)
{
    return (unsigned)bits & ((1U << width) - 1);
}

static unsigned take(const struct zpz_deflate_parser *parser, struct input_place *place,
                     unsigned width)
{
    unsigned value = low_bits(peek(parser, *place), width);

    advance(parser, place, width);
    return value;
}

/* Tables */

static void build_table(struct lookup_table *table, const uint8_t *lengths, unsigned count,
                        unsigned bits)
{
    zpz_deflate_codewords(lengths, count, table->codewords);
    memset(table->entries, 0, sizeof table->entries[0] << bits);
    table->long_count = 0;
    for (unsigned symbol = 0; symbol < count; symbol++) {
        unsigned length = lengths[symbol];
        uint16_t entry = (uint16_t)(symbol << 4 | length);

        if (length > bits)
            table->long_symbols[table->long_count++] = entry;
        else if (length > 0)
            for (unsigned i = table->codewords[symbol]; i < 1U << bits; i += 1U << length)
                table->entries[i] = entry;
    }
}

/* Each of these symbols is rarer than one in a thousand, so a plain search will do. */
static NEVER_INLINE unsigned look_up_long(const struct lookup_table *table, uint64_t bits)
{
    for (unsigned i = 0; i < table->long_count; i++) {
        unsigned entry = table->long_symbols[i];

        if (low_bits(bits, entry & 15) == table->codewords[entry >> 4])
            return entry;
    }
    return 0;
}

static ALWAYS_INLINE unsigned look_up(const struct lookup_table *table, uint64_t bits)
{
    unsigned entry = table->entries[low_bits(bits, LOOKUP_BITS)];

    return LIKELY(entry != 0) ? entry : look_up_long(table, bits);
}

static void build_tables(struct zpz_deflate_parser *parser)
{
    struct block_header *header = &parser->state.header;

    if (header->type == BLOCK_STORED || (header->type == BLOCK_FIXED && parser->has_fixed_tables))
        return;
    if (header->type == BLOCK_FIXED)
        zpz_deflate_fixed_lengths(header->lengths);
    build_table(&parser->literals, header->lengths, FIRST_DISTANCE, LOOKUP_BITS);
    build_table(&parser->distances, header->lengths + FIRST_DISTANCE, DISTANCE_COUNT, LOOKUP_BITS);
    parser->has_fixed_tables = header->type == BLOCK_FIXED;
}

void zpz_deflate_resume(struct zpz_deflate_parser *parser, const uint8_t *data, size_t size)
{
    parser->data = data;
    parser->size = size;
    parser->has_fixed_tables = false;
    if (parser->state.is_in_block)
        build_tables(parser);
}

/* Headers */

static bool parse_runs(const struct zpz_deflate_parser *parser, struct input_place *place,
                       struct block_header *header)
{
    unsigned total = (unsigned)header->literal_count + header->distance_count;
    struct lookup_table table;
    uint8_t length = 0;

    build_table(&table, header->run_lengths, RUN_SYMBOL_COUNT, RUN_CODEWORD_MAX);
    memset(header->lengths, 0, sizeof header->lengths);
    header->run_count = 0;
    for (unsigned at = 0; at < total;) {
        unsigned entry = table.entries[low_bits(peek(parser, *place), RUN_CODEWORD_MAX)];
        unsigned symbol = entry >> 4;
        unsigned count = 1;

        advance(parser, place, entry & 15);
        if (symbol >= REPEAT_PREVIOUS)
            count = least_repeat(symbol) + take(parser, place, repeat_width(symbol));
        if (entry == 0 || count > total - at || (symbol == REPEAT_PREVIOUS && at == 0))
            return false;
        if (symbol != REPEAT_PREVIOUS)
            length = symbol < REPEAT_PREVIOUS ? (uint8_t)symbol : 0;
        header->runs[header->run_count++] = (struct length_run){(uint8_t)symbol, (uint8_t)count};
        while (count-- > 0)
            header->lengths[listed_symbol(header, at++)] = length;
    }
    return true;
}

static bool parse_codes(const struct zpz_deflate_parser *parser, struct input_place *place,
                        struct block_header *header)
{
    header->literal_count = (uint16_t)(FIRST_LENGTH + take(parser, place, 5));
    header->distance_count = (uint16_t)(1 + take(parser, place, 5));
    header->run_length_count = (uint16_t)(4 + take(parser, place, 4));

    uint64_t bits = peek(parser, *place);

    for (unsigned i = 0; i < RUN_SYMBOL_COUNT; i++, bits >>= 3)
        header->run_lengths[zpz_deflate_run_order[i]] = i < header->run_length_count ? bits & 7 : 0;
    advance(parser, place, 3U * header->run_length_count);
    return zpz_deflate_code_is_valid(header->run_lengths, RUN_SYMBOL_COUNT) &&
           parse_runs(parser, place, header) && header->lengths[END_OF_BLOCK] > 0 &&
           zpz_deflate_code_is_valid(header->lengths, FIRST_DISTANCE) &&
           zpz_deflate_code_is_valid(header->lengths + FIRST_DISTANCE, DISTANCE_COUNT);
}

static bool parse_stored_size(const struct zpz_deflate_parser *parser, struct input_place *place,
                              struct block_header *header)
{
    header->padding = (uint8_t)take(parser, place, -place->bit % 8);
    header->stored_size = (uint16_t)take(parser, place, 16);
    return take(parser, place, 16) == STORED_SIZE_MAX - header->stored_size;
}

static enum parser_stop parse_header(struct zpz_deflate_parser *parser)
{
    struct parser_state *state = &parser->state;
    struct block_header *header = &state->header;
    struct input_place place = state->place;

    header->is_final = take(parser, &place, 1) != 0;
    header->type = (uint8_t)take(parser, &place, 2);

    bool is_valid = header->type == BLOCK_FIXED ||
                    (header->type == BLOCK_STORED && parse_stored_size(parser, &place, header)) ||
                    (header->type == BLOCK_DYNAMIC && parse_codes(parser, &place, header));

    if (!advance(parser, &place, 0))
        return STOP_CUT;
    if (!is_valid)
        return STOP_BAD;
    state->place = place;
    state->is_in_block = true;
    state->stored_left = header->type == BLOCK_STORED ? header->stored_size : 0;
    build_tables(parser);
    return STOP_NONE;
}

/* Tokens */

/* The value of a length's or a distance's symbol with its extra bits: the inverse of spell(). */
static ALWAYS_INLINE unsigned value_of(unsigned index, unsigned shift, uint64_t bits,
                                       unsigned *width)
{
    unsigned extra = max_unsigned(index >> shift, 1) - 1;

    *width += extra;
    return (index - (extra << shift)) << extra | low_bits(bits, extra);
}

/* Adds the match's other bits to `width`. Its length is 0 if it has a symbol with no meaning. */
static ALWAYS_INLINE struct token read_match(const struct zpz_deflate_parser *parser,
                                             unsigned symbol, uint64_t bits, unsigned *width)
{
    unsigned length = DEFLATE_LENGTH_MAX;

    if (symbol < LAST_LENGTH) {
        length = DEFLATE_LENGTH_MIN + value_of(symbol - FIRST_LENGTH, 2, bits >> *width, width);
        length += length == DEFLATE_LENGTH_MAX;
    }

    unsigned entry = look_up(&parser->distances, bits >> *width);

    *width += entry & 15;
    if (symbol > LAST_LENGTH || entry == 0 || entry >> 4 > LAST_DISTANCE - FIRST_DISTANCE)
        return (struct token){0, 0};
    return (struct token){(uint16_t)length,
                          (uint16_t)(1 + value_of(entry >> 4, 1, bits >> *width, width))};
}

/* The bit before which a whole word can be loaded from the chunk. */
static uint64_t fast_end_of(const struct zpz_deflate_parser *parser, struct input_place place)
{
    return 8 * (uint64_t)(max_size(end_of_chunk(parser, place.chunk_end), 7) - 7);
}

static enum parser_stop parse_tokens(struct zpz_deflate_parser *parser, struct block_part *part,
                                     size_t token_max, size_t plain_max)
{
    const size_t reach = parser->state.reach;
    struct input_place place = parser->state.place;
    uint64_t fast_end = fast_end_of(parser, place);
    enum parser_stop stop = STOP_NONE;
    size_t count = 0;
    size_t size = 0;

    while (count < token_max) {
        bool is_fast = place.bit < fast_end;
        uint64_t bits = LIKELY(is_fast) ? load_le64(parser->data + place.bit / 8) >> place.bit % 8
                                        : peek_slowly(parser, place);
        unsigned entry = look_up(&parser->literals, bits);
        unsigned symbol = entry >> 4;
        unsigned width = entry & 15;
        struct token token = {1, (uint16_t)symbol};
        struct input_place next = place;

        if (symbol > END_OF_BLOCK)
            token = read_match(parser, symbol, bits, &width);
        if (LIKELY(is_fast)) {
            next.bit += width;
        } else {
            struct input_place moved = place;

            if (!advance(parser, &moved, width)) {
                stop = STOP_CUT;
                break;
            }
            next = moved;
            fast_end = fast_end_of(parser, next);
        }
        if (entry == 0 ||
            (symbol > END_OF_BLOCK && (token.length == 0 || token.distance > reach + size))) {
            stop = STOP_BAD;
            break;
        }
        if (symbol == END_OF_BLOCK) {
            place = next;
            part->has_end = true;
            break;
        }
        if (token_size(token) > plain_max - size) {
            stop = STOP_FULL;
            break;
        }
        place = next;
        size += token_size(token);
        part->tokens[count++] = token;
    }
    parser->state.place = place;
    part->token_count = count;
    part->plain_size = size;
    return stop;
}

static enum parser_stop parse_stored(struct zpz_deflate_parser *parser, struct block_part *part,
                                     size_t token_max, size_t plain_max)
{
    struct parser_state *state = &parser->state;
    size_t wanted = min_size(state->stored_left, min_size(token_max, plain_max));
    size_t count = 0;

    for (struct input_place place = state->place; count < wanted;) {
        size_t at = (size_t)(place.bit / 8);
        size_t held = min_size(end_of_chunk(parser, place.chunk_end) - at, wanted - count);

        if (held == 0 && !enter_next_chunk(parser, &place))
            break;
        for (size_t i = 0; i < held; i++)
            part->tokens[count++] = (struct token){1, parser->data[at + i]};
        place.bit += 8 * (uint64_t)held;
        if (held > 0)
            state->place = place;
    }
    state->stored_left -= count;
    part->token_count = part->plain_size = count;
    part->has_end = state->stored_left == 0;
    if (count < wanted)
        return STOP_CUT;
    return !part->has_end && count == plain_max ? STOP_FULL : STOP_NONE;
}

enum parser_stop zpz_deflate_parse(struct zpz_deflate_parser *parser, struct block_part *part,
                                   size_t token_max, size_t plain_max)
{
    struct parser_state *state = &parser->state;
    bool is_at_header = !state->is_in_block;
    enum parser_stop stop = is_at_header ? parse_header(parser) : STOP_NONE;

    *part = (struct block_part){.header = &state->header, .tokens = part->tokens};
    if (stop != STOP_NONE)
        return stop;
    part->has_header = is_at_header;
    stop = state->header.type == BLOCK_STORED ? parse_stored(parser, part, token_max, plain_max)
                                              : parse_tokens(parser, part, token_max, plain_max);
    state->reach = min_size(state->reach + part->plain_size, DEFLATE_WINDOW);
    state->is_in_block = !part->has_end;
    return part->has_end && state->header.is_final ? STOP_END : stop;
}

void zpz_deflate_expand(const struct block_part *part, uint8_t *out)
{
    const struct token *end = part->tokens + part->token_count;

    for (const struct token *token = part->tokens; token < end; token++) {
        if (is_literal(*token)) {
            *out++ = (uint8_t)token->distance;
        } else {
            copy_match(out, token_size(*token), token->distance);
            out += token_size(*token);
        }
    }
}
