/* SPDX-License-Identifier: BSD-2-Clause */

/* Forged payloads of the LZ77 methods, which are called directly, so that no CRC hides a fault. */

#include <stdlib.h>
#include <string.h>

#include "lz77/lz77.h"
#include "support/forge.h"
#include "support/kernels.h"
#include "support/suite.h"

/* These are from docs/spec/lz77.md. */
#define SYMBOLS_SIZE_MAX ((size_t)4096)
#define NO_CODEWORD      13
#define NO_FILTER        0
#define LAST_FILTER      2

enum coder {
    SECTIONS,
    FIXED_CODES,
    ADAPTIVE_CODES,
    CONTEXTS,
    PACKETS
};

static const struct setting settings[] = {[SECTIONS] = {ZPZ_METHOD_LZ77, 1},
                                          [FIXED_CODES] = {ZPZ_METHOD_LZ77, 2},
                                          [ADAPTIVE_CODES] = {ZPZ_METHOD_LZ77_ZP, 1},
                                          [CONTEXTS] = {ZPZ_METHOD_LZ77_OPT, 6},
                                          [PACKETS] = {ZPZ_METHOD_LZ77_OPT_ZP, 6}};

/* Sections */

#define FORGED_SIZE ((size_t)5000)
#define SHORT_SIZE  100U

enum stream {
    LITERALS,
    TOKENS,
    LITERAL_COUNTS,
    LENGTHS,
    DISTANCES,
    STREAMS
};

/* One sequence after the literals "abcd". All zeros is a true one: 4, FORGED_SIZE - 4 and 4. */
struct section_lie {
    const char *name;
    int more_literals;
    int more_length;
    int more_distance;
    unsigned distance_width; /* Its extra bits are the number 1. */
    size_t padding[STREAMS]; /* Zeros after each stream's bytes. */
    size_t trailing_bytes;
    bool omitted[STREAMS];
    bool follows_empty_section;
};

static const struct section_lie section_lies[] = {
    {"a distance past the start", .more_distance = 1},
    {"a length past the end", .more_length = 1},
    {"a length far past the end", .more_length = INT32_MAX},
    {"data that stops short", .more_length = -1},
    {"more literals than their stream has", .more_literals = 1, .more_length = -1},
    {"last literals past the end", .padding[LITERALS] = 1},
    {"an unused literal count", .padding[LITERAL_COUNTS] = 1},
    {"an unused length", .padding[LENGTHS] = 1},
    {"an unused distance", .padding[DISTANCES] = 1},
    {"a missing literal count", .omitted[LITERAL_COUNTS] = true},
    {"a missing length", .omitted[LENGTHS] = true},
    {"a missing distance", .omitted[DISTANCES] = true},
    {"more tokens than can fit", .padding[TOKENS] = FORGED_SIZE / 2},
    {"more distances than can fit", .padding[DISTANCES] = FORGED_SIZE / 2 + 500},
    {"a distance that is just too wide", .distance_width = 26},
    {"a distance that is the true one modulo 2^32", .distance_width = 29},
    {"a byte after the last section", .trailing_bytes = 1},
    {"a section that gives nothing", .follows_empty_section = true},
};

static struct bytes forged_data(size_t size)
{
    struct bytes data = bytes_new(size);
    for (size_t i = 0; i < size; i++)
        data.data[i] = (uint8_t)("abcd"[i % 4]);
    return data;
}

/* If it is not empty, `coded_literals` takes the place of the whole first stream. */
static struct bytes forge_sections(struct section_lie lie, struct bytes coded_literals)
{
    struct bytes streams[STREAMS] = {{0}};
    struct bytes payload = NO_BYTES;
    bytes_append(&streams[LITERALS], TEXT("abcd"));
    bytes_append_byte(&streams[TOKENS], 0xFF);
    bytes_append_byte(&streams[LITERAL_COUNTS], (uint8_t)(1 + lie.more_literals));
    bytes_append_byte(&streams[LENGTHS], 255);
    append_varint(&streams[LENGTHS], FORGED_SIZE - 4 - 2 - 15 - 255 + (size_t)lie.more_length);
    bytes_append_byte(&streams[DISTANCES],
                      (uint8_t)(8 * lie.distance_width + 3 + (unsigned)lie.more_distance));

    bytes_append_byte(&payload, NO_FILTER);
    bytes_append_zeros(&payload, lie.follows_empty_section ? STREAMS : 0);
    bytes_append(&payload, coded_literals);
    for (enum stream stream = 0; stream < STREAMS; stream++) {
        bytes_append_zeros(&streams[stream], lie.padding[stream]);
        if (lie.omitted[stream])
            streams[stream].size = 0;
        if (stream != LITERALS || coded_literals.size == 0) {
            append_varint(&payload, 2 * streams[stream].size);
            bytes_append(&payload, streams[stream]);
        }
        bytes_free(&streams[stream]);
    }
    bytes_append(&payload, bytes_head(TEXT("\1\0\0\0"), (lie.distance_width + 7) / 8));
    bytes_append_zeros(&payload, lie.trailing_bytes);
    return payload;
}

/* Frees the payload. */
static void expect_verdict(struct setting setting, struct bytes payload, size_t size, bool is_true)
{
    struct bytes data = forged_data(size);
    expect_payload_gives(setting, payload, size, is_true ? data : NO_BYTES);
    bytes_free(&data);
    bytes_free(&payload);
}

START_TEST(false_sections_are_refused)
{
    expect_verdict(settings[SECTIONS], forge_sections((struct section_lie){0}, NO_BYTES),
                   FORGED_SIZE, true);
    for (size_t i = 0; i < COUNT_OF(section_lies); i++) {
        NOTE_CASE("%s", section_lies[i].name);
        expect_verdict(settings[SECTIONS], forge_sections(section_lies[i], NO_BYTES), FORGED_SIZE,
                       false);
    }
}
END_TEST

/* The lengths fill their stream, and thousands of tokens that want one remain. */
START_TEST(tokens_that_outlast_their_lengths_are_refused)
{
    const size_t token_count = 16384;
    const size_t length_count = 2 * token_count / 3;
    struct bytes payload = NO_BYTES;
    bytes_append_byte(&payload, NO_FILTER);
    append_varint(&payload, 2);
    bytes_append_byte(&payload, 'a');
    append_varint(&payload, 2 * token_count);
    for (size_t i = 0; i < token_count; i++)
        bytes_append_byte(&payload, i == 0 ? 0x3D : 0x3C);
    append_varint(&payload, 0);
    append_varint(&payload, 2 * (3 * length_count));
    for (size_t i = 0; i < length_count; i++)
        bytes_append(&payload, TEXT("\xFF\x80\x01"));
    append_varint(&payload, 0);
    expect_verdict(settings[SECTIONS], payload, 5 * MIB, false);
}
END_TEST

struct bit_string {
    struct bytes bytes;
    size_t count;
};

static void append_bits(struct bit_string *bits, unsigned value, unsigned width)
{
    for (; width-- > 0; bits->count++) {
        if (bits->count % 8 == 0)
            bytes_append_byte(&bits->bytes, 0);
        bits->bytes.data[bits->count / 8] |=
            (uint8_t)((value >> width & 1) << (7 - bits->count % 8));
    }
}

static void append_gamma(struct bit_string *bits, unsigned number)
{
    append_bits(bits, number, 2 * floor_log2(number) + 1);
}

/* "abcd" with two bits for each letter, as one letter in each part. The first is the truth. */
static const struct code_lie {
    const char *name;
    int length_of_e;
    unsigned longer_last_run;
    unsigned bit_count;
    unsigned first_part;
} code_lies[] = {
    {"the truth", NO_CODEWORD, 0, 8, 2},
    {"a length of 0", 0, 0, 8, 2},
    {"a length of 14", 14, 0, 8, 2},
    {"more codewords than there is room for", 12, 0, 8, 2},
    {"more than 256 lengths", NO_CODEWORD, 1, 8, 2},
    {"too few bits", NO_CODEWORD, 0, 7, 2},
    {"more bits than the payload has", NO_CODEWORD, 0, 8000, 2},
    {"a part that ends inside a codeword", NO_CODEWORD, 0, 8, 1},
    {"a part that ends past the last", NO_CODEWORD, 0, 8, 9000},
};

static struct bytes forge_coded_literals(struct code_lie lie)
{
    struct bit_string lengths = {0};
    struct bytes stream = NO_BYTES;
    int predicted = NO_CODEWORD;
    unsigned run = 0;
    for (int byte = 0; byte < 256; byte++) {
        int length = byte >= 'a' && byte <= 'd' ? 2 : NO_CODEWORD;
        length = byte == 'e' ? lie.length_of_e : length;
        if (length == predicted) {
            run++;
            continue;
        }
        append_gamma(&lengths, run + 1);
        append_gamma(&lengths, (unsigned)abs(length - predicted));
        append_bits(&lengths, length < predicted, 1);
        predicted = length;
        run = 0;
    }
    append_gamma(&lengths, run + 1 + lie.longer_last_run);

    append_varint(&stream, 2 * 4 + 1);
    append_varint(&stream, lie.bit_count);
    bytes_append(&stream, lengths.bytes);
    bytes_append_byte(&stream, 0x1B);
    append_varint(&stream, lie.first_part);
    bytes_append(&stream, TEXT("\2\2"));
    bytes_free(&lengths.bytes);
    return stream;
}

START_TEST(false_codes_are_refused)
{
    for (size_t i = 0; i < COUNT_OF(code_lies); i++) {
        NOTE_CASE("%s", code_lies[i].name);
        struct bytes literals = forge_coded_literals(code_lies[i]);
        expect_verdict(settings[SECTIONS], forge_sections((struct section_lie){0}, literals),
                       FORGED_SIZE, i == 0);
        bytes_free(&literals);
    }
}
END_TEST

START_TEST(an_unknown_filter_needs_a_newer_decoder)
{
    struct bytes data = forged_data(FORGED_SIZE);
    struct bytes payload = forge_sections((struct section_lie){0}, NO_BYTES);
    for (unsigned filter = 0; filter < 256; filter++) {
        NOTE_CASE("filter %u", filter);
        payload.data[0] = (uint8_t)filter;
        struct bytes coded = forge_single(ZPZ_METHOD_LZ77, payload, data);
        if (filter <= LAST_FILTER)
            expect_decodes_to(NULL, coded, data);
        else
            expect_error(NULL, coded, ZPZ_E_UNSUPPORTED, NO_BYTES);
        bytes_free(&coded);
    }

    /* A shorter block has no filter, so the same bytes are just damage. */
    struct bytes coded = forge_single(ZPZ_METHOD_LZ77, payload, bytes_head(data, SYMBOLS_SIZE_MAX));
    expect_error(NULL, coded, ZPZ_E_DATA, NO_BYTES);
    bytes_free(&coded);
    bytes_free(&payload);
    bytes_free(&data);
}
END_TEST

/* Sections with contexts: "a", and then one sequence after the literals "bcd". */

static const struct context_lie {
    const char *name;
    const char *first_literals;
    const char *literals;
    uint8_t flags;
    uint8_t distance;
    bool is_true;
} context_lies[] = {
    {"the truth", "b", "cd", 0, 4, true},
    {"the truth, with a first difference", "\1", "cd", 1, 4, true},
    {"the truth, with other differences", "b", "\1\1", 2, 4, true},
    {"the truth, with both", "\1", "\1\1", 3, 4, true},
    {"an unknown flag", "b", "cd", 4, 4, false},
    {"no first literal", "", "cd", 0, 4, false},
    {"too few other literals", "b", "c", 0, 4, false},
    {"a first literal past the end", "bb", "cd", 0, 4, false},
    {"other literals with no first one", "b", "cde", 0, 4, false},
    {"a distance past the start", "b", "cd", 0, 5, false},
    {"a distance past the start, with differences", "\1", "\1\1", 3, 5, false},
};

static void append_raw_stream(struct bytes *payload, const void *data, size_t size)
{
    append_varint(payload, 2 * size);
    bytes_append(payload, (struct bytes){(uint8_t *)data, size, 0});
}

START_TEST(false_sections_with_contexts_are_refused)
{
    for (size_t i = 0; i < COUNT_OF(context_lies); i++) {
        const struct context_lie *lie = &context_lies[i];
        struct bytes payload = bytes_clone(TEXT("a"));
        NOTE_CASE("%s", lie->name);
        bytes_append_byte(&payload, lie->flags);
        append_raw_stream(&payload, lie->literals, strlen(lie->literals));
        append_raw_stream(&payload, "\xFF", 1);
        append_raw_stream(&payload, "\0", 1);
        append_raw_stream(&payload, &(uint8_t){SHORT_SIZE - 4 - 2 - 15}, 1);
        append_raw_stream(&payload, &(uint8_t){lie->distance - 1}, 1);
        append_raw_stream(&payload, lie->first_literals, strlen(lie->first_literals));
        expect_verdict(settings[CONTEXTS], payload, SHORT_SIZE, lie->is_true);
    }
}
END_TEST

/* Packets */

/* The encoder passes over some bytes after the first, and then finds matches among them. */
static struct bytes forge_packets(size_t skipped)
{
    struct bytes data = forged_data(skipped + SHORT_SIZE);
    struct bytes payload = bytes_new(SHORT_SIZE + BLOCK_SLACK);
    struct bytes model = bytes_new(sizeof(struct packet_model));
    struct bytes prices = bytes_new(sizeof(struct packet_prices));
    struct bytes space = bytes_new(MIB);
    struct zpz_scratch scratch = scratch_at(space.data);
    struct optimal_parser parser;

    bytes_append_zeros(&data, BLOCK_SLACK);
    lay_out_parser(&parser, skipped + SHORT_SIZE, &scratch);
    start_optimal_parser(&parser, data.data, skipped + SHORT_SIZE, (struct zpz_effort){1, 32, 0});
    parser.position += skipped;
    payload.data[0] = data.data[0];
    payload.size = 1 + zpz_portable_lz77_kernel.encode_packets(&parser, (void *)model.data,
                                                               (void *)prices.data,
                                                               payload.data + 1, SHORT_SIZE);
    unpoison(space.data, space.size);
    bytes_free(&space);
    bytes_free(&prices);
    bytes_free(&model);
    bytes_free(&data);
    return payload;
}

START_TEST(false_packets_are_refused)
{
    expect_verdict(settings[PACKETS], forge_packets(0), SHORT_SIZE, true);
    NOTE_CASE("a length past the end");
    expect_verdict(settings[PACKETS], forge_packets(0), SHORT_SIZE - 1, false);
    NOTE_CASE("a distance past the start");
    expect_verdict(settings[PACKETS], forge_packets(4), SHORT_SIZE, false);
}
END_TEST

/* Symbols, which the encoder writes for a parser that lies. */

static const struct symbol_lie {
    const char *name;
    struct zpz_sequence sequence;
} symbol_lies[] = {
    {"the truth", {4, SHORT_SIZE - 4, REPEAT_COUNT, 4}},
    {"a distance past the start", {4, SHORT_SIZE - 4, REPEAT_COUNT, 5}},
    {"a length past the end", {4, SHORT_SIZE - 3, REPEAT_COUNT, 4}},
    {"a length far past the end", {4, 1U << 28, REPEAT_COUNT, 4}},
    {"a length that is too wide", {4, 1U << 30, REPEAT_COUNT, 4}},
    {"literals past the end", {SHORT_SIZE + 1, SHORT_SIZE, 0, 1}},
    {"a match in the last byte", {SHORT_SIZE - 1, 2, REPEAT_COUNT, 4}},
};

/* The parser's position says which lie to tell. */
static size_t parse_falsely(struct zpz_parser *parser, size_t limit, struct zpz_sequence *sequences,
                            size_t capacity)
{
    (void)limit;
    (void)capacity;
    sequences[0] = symbol_lies[parser->position].sequence;
    return 1;
}

static struct bytes forge_symbols(size_t lie, bool adaptive)
{
    struct bytes data = forged_data(SHORT_SIZE);
    struct bytes payload = bytes_new((size_t)4 * SHORT_SIZE + BLOCK_SLACK);
    struct zpz_parser parser = {.data = data.data, .size = data.size, .position = lie};
    struct zpz_token_model model;

    zpz_token_model_start(&model, adaptive);

    /* The encoder passes over literals that do not fit, and can write no match at position 0. */
    parser.anchor = symbol_lies[lie].sequence.literal_count > SHORT_SIZE;
    payload.size = zpz_portable_lz77_kernel.short_coders[adaptive].encode(
        &model, &parser, parse_falsely, payload.data, (size_t)4 * SHORT_SIZE);
    bytes_free(&data);
    return payload;
}

START_TEST(false_symbols_are_refused)
{
    bool adaptive = settings[_i].method == ZPZ_METHOD_LZ77_ZP;
    for (size_t i = 0; i < COUNT_OF(symbol_lies); i++) {
        NOTE_CASE("%s", symbol_lies[i].name);
        expect_verdict(settings[_i], forge_symbols(i, adaptive), SHORT_SIZE, i == 0);
    }
}
END_TEST

/* The messages of `lz77-zp` alone do not end at a known bit. */
START_TEST(a_payload_must_be_used_up)
{
    static const enum coder coders[] = {SECTIONS, FIXED_CODES, CONTEXTS, PACKETS};
    const struct setting setting = settings[coders[_i]];
    struct bytes data = sample(SAMPLE_TEXT, SYMBOLS_SIZE_MAX + (coders[_i] == SECTIONS), 8);
    struct bytes payload = run_kernels(setting, ZPZ_ENCODE, data, data.size);
    expect_payload_gives(setting, payload, data.size, data);
    for (size_t size = 1; size < payload.size; size += 1 + (payload.size - size) / 16)
        expect_payload_gives(setting, bytes_head(payload, size), data.size, NO_BYTES);
    bytes_append_byte(&payload, 0);
    expect_payload_gives(setting, payload, data.size, NO_BYTES);
    bytes_free(&payload);
    bytes_free(&data);
}
END_TEST

START_TEST(the_kernels_agree_on_damage)
{
    struct bytes data = sample(SAMPLE_TEXT, _i == FIXED_CODES ? 600 : 6000, 9);
    struct bytes payload = run_kernels(settings[_i], ZPZ_ENCODE, data, data.size);
    struct rng rng = {9};
    unsigned refusals = 0;
    for (unsigned trial = 0; trial < 300; trial++) {
        NOTE_CASE("trial %u", trial);
        struct bytes damaged = bytes_clone(payload);
        damaged.data[rng_below(&rng, damaged.size)] ^= (uint8_t)(1 + rng_below(&rng, 255));
        struct bytes decoded = run_kernels(settings[_i], ZPZ_DECODE, damaged, data.size);
        refusals += decoded.size == 0;
        bytes_free(&decoded);
        bytes_free(&damaged);
    }
    EXPECT(refusals > 0);
    bytes_free(&payload);
    bytes_free(&data);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, false_sections_are_refused);
    tcase_add_test(tests, tokens_that_outlast_their_lengths_are_refused);
    tcase_add_test(tests, false_codes_are_refused);
    tcase_add_test(tests, an_unknown_filter_needs_a_newer_decoder);
    tcase_add_test(tests, false_sections_with_contexts_are_refused);
    tcase_add_test(tests, false_packets_are_refused);
    tcase_add_loop_test(tests, false_symbols_are_refused, FIXED_CODES, ADAPTIVE_CODES + 1);
    tcase_add_loop_test(tests, a_payload_must_be_used_up, 0, 4);
    tcase_add_loop_test(tests, the_kernels_agree_on_damage, 0, COUNT_OF(settings));
}
