/* SPDX-License-Identifier: BSD-2-Clause */

/* Single blocks of the LZ77 methods: round trips in each kernel, and forged payloads. */

#include <stdlib.h>
#include <string.h>

#include "container/block/levels.h"
#include "container/format/methods.h"
#include "lz77/lz77.h"
#include "support/forge.h"
#include "support/suite.h"

/* These are from docs/spec/lz77.md. */
#define SYMBOLS_SIZE_MAX     ((size_t)4096)
#define SECTION_LITERALS_MAX ((size_t)65536)
#define SECTION_TOKENS_MAX   ((size_t)16384)
#define NO_CODEWORD          13

enum filter {
    NO_FILTER,
    X86_FILTER,
    ARM64_FILTER
};

/* Each parser, with each coder that it serves. */
static const struct setting {
    zpz_method method;
    int level;
} settings[] = {
    {ZPZ_METHOD_LZ77, 1}, {ZPZ_METHOD_LZ77, 2}, {ZPZ_METHOD_LZ77_ZP, 1}, {ZPZ_METHOD_LZ77_ZP, 9}};

static struct bytes dirty_bytes(size_t size, int dirt)
{
    struct bytes bytes = bytes_new(size);
    memset(bytes.data, dirt, size);
    return bytes;
}

/* Each buffer has just the room that a method is promised. The result is empty for a refusal. */
static struct bytes run_kernel(struct setting setting, zpz_direction direction, struct bytes input,
                               size_t decoded_size, bool is_portable)
{
    const struct zpz_block_method *method = zpz_method_of((unsigned)setting.method);
    size_t scratch_size = direction == ZPZ_ENCODE ? method->encode_scratch(decoded_size)
                                                  : method->decode_scratch(decoded_size);
    int dirt = is_portable ? 0xFF : 0x11;
    struct bytes in = dirty_bytes(input.size + BLOCK_SLACK, dirt);
    struct bytes out = dirty_bytes(decoded_size + BLOCK_SLACK, dirt);
    struct bytes scratch = dirty_bytes(1 + scratch_size, dirt);
    struct zpz_block_task task = {.in = memcpy(in.data, input.data, input.size),
                                  .in_size = input.size,
                                  .out = out.data,
                                  .out_size = decoded_size,
                                  .scratch = scratch.data + 1,
                                  .scratch_size = scratch_size,
                                  .settings = zpz_level_of(setting.level, 2, false)->settings,
                                  .cpu_features = is_portable ? 0 : zpz_cpu_features()};
    if (direction == ZPZ_ENCODE) {
        size_t size = method->encode(&task);
        out.size = size < input.size ? size : 0;
    } else {
        out.size = method->decode(&task) ? decoded_size : 0;
    }
    EXPECT_BYTES(bytes_head(in, input.size), input);
    bytes_free(&scratch);
    bytes_free(&in);
    return out;
}

static struct bytes run_kernels(struct setting setting, zpz_direction direction, struct bytes input,
                                size_t decoded_size)
{
    struct bytes native = run_kernel(setting, direction, input, decoded_size, false);
    struct bytes portable = run_kernel(setting, direction, input, decoded_size, true);
    EXPECT_BYTES(portable, native);
    bytes_free(&portable);
    return native;
}

static void expect_payload_gives(struct setting setting, struct bytes payload, size_t decoded_size,
                                 struct bytes data)
{
    struct bytes decoded = run_kernels(setting, ZPZ_DECODE, payload, decoded_size);
    EXPECT_BYTES(decoded, data);
    bytes_free(&decoded);
}

/* Round trips */

struct trip {
    size_t coded_size; /* The data's size if it is better stored. */
    uint8_t first_byte;
};

/* Frees the data. */
static struct trip round_trip(struct setting setting, struct bytes data)
{
    struct bytes payload = run_kernels(setting, ZPZ_ENCODE, data, data.size);
    struct trip trip = {data.size, 0};
    if (payload.size > 0) {
        expect_payload_gives(setting, payload, data.size, data);
        trip = (struct trip){payload.size, payload.data[0]};
    }
    bytes_free(&payload);
    bytes_free(&data);
    return trip;
}

START_TEST(every_short_size_comes_back)
{
    for (size_t size = 1; size <= 100; size++) {
        for (enum sample_kind kind = 0; kind < SAMPLE_KINDS; kind++) {
            NOTE_CASE("%zu bytes of kind %d", size, (int)kind);
            struct trip trip = round_trip(settings[_i], sample(kind, size, size));
            EXPECT(kind != SAMPLE_ZEROS || size < 10 || trip.coded_size < size);
        }
    }
}
END_TEST

START_TEST(sizes_at_the_edges_come_back)
{
    static const size_t edges[] = {512, SYMBOLS_SIZE_MAX, 16384, SECTION_LITERALS_MAX};
    for (size_t i = 0; i < COUNT_OF(edges); i++) {
        for (size_t size = edges[i] - 1; size <= edges[i] + 1; size++) {
            NOTE_CASE("%zu bytes", size);
            EXPECT(round_trip(settings[_i], sample(SAMPLE_TEXT, size, size)).coded_size < size);
            round_trip(settings[_i], sample(SAMPLE_MIXED, size, size));
        }
    }
}
END_TEST

START_TEST(each_level_codes_the_sizes_where_its_method_changes)
{
    static const size_t sizes[] = {1, 512, 513, 4096, 4097, 6144, 6145, 16384, 16385};
    zpz_options options = default_options();
    options.level = _i;
    for (size_t i = 0; i < COUNT_OF(sizes); i++) {
        NOTE_CASE("%zu bytes", sizes[i]);
        struct bytes data = sample(SAMPLE_TEXT, sizes[i], 1);
        EXPECT_AT_MOST(expect_round_trip(&options, data), sizes[i] * 3 / 4 + 16);
        bytes_free(&data);
    }
}
END_TEST

/* Each word is one match, and no two words follow each other often. */
START_TEST(more_sequences_than_a_section_holds)
{
    const size_t word_size = 8;
    struct bytes words = sample(SAMPLE_RANDOM, 2000 * word_size, 2);
    struct bytes data = NO_BYTES;
    struct rng rng = {2};
    for (size_t count = 0; count < 3 * SECTION_TOKENS_MAX; count++) {
        size_t start = word_size * rng_below(&rng, 2000);
        bytes_append(&data, bytes_range(words, start, start + word_size));
    }
    size_t size = data.size;
    EXPECT_AT_MOST(round_trip(settings[_i], data).coded_size, size / 2);
    bytes_free(&words);
}
END_TEST

/* The match starts just before, at and just after the end of the second section's literals. */
START_TEST(more_literals_than_a_section_holds)
{
    for (size_t size = 2 * SECTION_LITERALS_MAX - 2; size <= 2 * SECTION_LITERALS_MAX; size++) {
        NOTE_CASE("%zu literals", size);
        struct bytes data = sample(SAMPLE_RANDOM, size, 3);
        bytes_append_zeros(&data, size);
        EXPECT_AT_MOST(round_trip(settings[_i], data).coded_size, size + size / 2);
    }
}
END_TEST

/* A distance below 16 is copied in ways of its own. */
START_TEST(a_long_match_at_each_short_distance)
{
    for (size_t distance = 1; distance <= 33; distance++) {
        NOTE_CASE("distance %zu", distance);
        for (size_t size = 1000 + distance; size < 30000; size *= 20) {
            struct bytes data = sample(SAMPLE_RANDOM, size, distance);
            for (size_t at = distance; at < size - distance % 3; at++)
                data.data[at] = data.data[at - distance];
            EXPECT_AT_MOST(round_trip(settings[_i], data).coded_size, 100);
        }
    }
}
END_TEST

/* Counts and lengths change their form at several values below 300. */
START_TEST(every_count_and_length_up_to_300)
{
    struct bytes noise = sample(SAMPLE_RANDOM, 50000, 4);
    struct bytes data = NO_BYTES;
    size_t used = 0;
    for (size_t count = 1; count <= 300; used += count++) {
        bytes_append(&data, bytes_range(noise, used, used + count));
        bytes_append(&data, bytes_range(noise, used, used + count));
    }
    EXPECT_AT_MOST(round_trip(settings[_i], data).coded_size, used + used / 4);
    bytes_free(&noise);
}
END_TEST

/* Above 2 MiB, the hash table is sized by another rule. */
START_TEST(a_match_reaches_back_over_a_run_of_megabytes)
{
    struct bytes noise = sample(SAMPLE_RANDOM, 2000, 5);
    struct bytes data = NO_BYTES;
    bytes_append(&data, noise);
    bytes_append_zeros(&data, 2200000);
    bytes_append(&data, noise);
    EXPECT_AT_MOST(round_trip(settings[_i], data).coded_size, 3000);
    bytes_free(&noise);
}
END_TEST

START_TEST(noise_is_left_to_be_stored)
{
    for (size_t size = 64; size < 200000; size *= 3)
        EXPECT_EQ(round_trip(settings[_i], sample(SAMPLE_RANDOM, size, 6)).coded_size, size);
}
END_TEST

/* Calls of a few functions, whose operands repeat only once they are absolute. */
static struct bytes machine_code(enum filter filter)
{
    struct bytes code = NO_BYTES;
    struct rng rng = {7};
    while (code.size < 20000) {
        uint32_t operand = (uint32_t)(4096 * rng_below(&rng, 8) - code.size);
        if (filter == X86_FILTER)
            bytes_append_byte(&code, 0xE8);
        else
            operand = 0x94000000 | (operand / 4 & 0x3FFFFFF);
        for (unsigned shift = 0; shift < 32; shift += 8)
            bytes_append_byte(&code, (uint8_t)(operand >> shift));
    }
    return code;
}

/* The encoder filters its input in place, and run_kernel() sees that it is restored. */
START_TEST(machine_code_is_filtered_from_level_2)
{
    struct trip plain = round_trip(settings[0], machine_code((enum filter)_i));
    struct trip filtered = round_trip(settings[1], machine_code((enum filter)_i));
    EXPECT_EQ(plain.first_byte, NO_FILTER);
    EXPECT_EQ(filtered.first_byte, (unsigned)_i);
    EXPECT_AT_MOST(filtered.coded_size, plain.coded_size / 2);
}
END_TEST

/* Forged sections. The methods are called directly, so that no CRC can hide a missing check. */

#define FORGED_SIZE ((size_t)5000)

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
    expect_verdict(settings[0], forge_sections((struct section_lie){0}, NO_BYTES), FORGED_SIZE,
                   true);
    for (size_t i = 0; i < COUNT_OF(section_lies); i++) {
        NOTE_CASE("%s", section_lies[i].name);
        expect_verdict(settings[0], forge_sections(section_lies[i], NO_BYTES), FORGED_SIZE, false);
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
    expect_verdict(settings[0], payload, 5 * MIB, false);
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
        expect_verdict(settings[0], forge_sections((struct section_lie){0}, literals), FORGED_SIZE,
                       i == 0);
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
        if (filter <= ARM64_FILTER)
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

/* Forged symbols, which the encoder writes for a parser that lies. */

#define SHORT_SIZE 100U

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

/* Prefix codes end at a known bit, which the ZP coder's messages do not. */
START_TEST(prefix_codes_must_fill_their_payload)
{
    struct bytes data = sample(SAMPLE_TEXT, SYMBOLS_SIZE_MAX + (size_t)_i, 8);
    struct bytes payload = run_kernels(settings[0], ZPZ_ENCODE, data, data.size);
    expect_payload_gives(settings[0], payload, data.size, data);
    for (size_t size = 1; size < payload.size; size += 1 + (payload.size - size) / 16)
        expect_payload_gives(settings[0], bytes_head(payload, size), data.size, NO_BYTES);
    bytes_append_byte(&payload, 0);
    expect_payload_gives(settings[0], payload, data.size, NO_BYTES);
    bytes_free(&payload);
    bytes_free(&data);
}
END_TEST

START_TEST(the_kernels_agree_on_damage)
{
    struct bytes data = sample(SAMPLE_TEXT, _i % 2 == 0 ? 600 : 6000, 9);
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
    const int count = COUNT_OF(settings);
    tcase_add_loop_test(tests, every_short_size_comes_back, 0, count);
    tcase_add_loop_test(tests, sizes_at_the_edges_come_back, 0, count);
    tcase_add_loop_test(tests, each_level_codes_the_sizes_where_its_method_changes, ZPZ_LEVEL_MIN,
                        ZPZ_LEVEL_MAX + 1);
    tcase_add_loop_test(tests, more_sequences_than_a_section_holds, 0, count);
    tcase_add_loop_test(tests, more_literals_than_a_section_holds, 0, count);
    tcase_add_loop_test(tests, a_long_match_at_each_short_distance, 0, count);
    tcase_add_loop_test(tests, every_count_and_length_up_to_300, 0, count);
    tcase_add_loop_test(tests, a_match_reaches_back_over_a_run_of_megabytes, 0, count);
    tcase_add_loop_test(tests, noise_is_left_to_be_stored, 0, count);
    tcase_add_loop_test(tests, machine_code_is_filtered_from_level_2, X86_FILTER, ARM64_FILTER + 1);
    tcase_add_test(tests, false_sections_are_refused);
    tcase_add_test(tests, tokens_that_outlast_their_lengths_are_refused);
    tcase_add_test(tests, false_codes_are_refused);
    tcase_add_test(tests, an_unknown_filter_needs_a_newer_decoder);
    tcase_add_loop_test(tests, false_symbols_are_refused, 1, 3);
    tcase_add_loop_test(tests, prefix_codes_must_fill_their_payload, 0, 2);
    tcase_add_loop_test(tests, the_kernels_agree_on_damage, 0, count);
}
