/* SPDX-License-Identifier: BSD-2-Clause */

/* Round trips of single blocks of the LZ77 methods, in each kernel. */

#include "lz77/optimal.h"
#include "support/kernels.h"
#include "support/suite.h"

/* These are from docs/spec/lz77.md. */
#define SYMBOLS_SIZE_MAX     ((size_t)4096)
#define SECTION_LITERALS_MAX ((size_t)65536)
#define SECTION_TOKENS_MAX   ((size_t)16384)

enum filter {
    NO_FILTER,
    X86_FILTER,
    ARM64_FILTER
};

/* Each parser, with each coder that it serves. */
static const struct setting settings[] = {{ZPZ_METHOD_LZ77, 1},     {ZPZ_METHOD_LZ77, 2},
                                          {ZPZ_METHOD_LZ77_ZP, 1},  {ZPZ_METHOD_LZ77_ZP, 9},
                                          {ZPZ_METHOD_LZ77_OPT, 9}, {ZPZ_METHOD_LZ77_OPT_ZP, 6}};

#define FIRST_OPTIMAL 4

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
            EXPECT(kind != SAMPLE_ZEROS || size < 14 || trip.coded_size < size);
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

START_TEST(every_size_around_the_first_chunks_comes_back)
{
    for (size_t chunks = 1; chunks <= 2; chunks++) {
        for (size_t size = chunks * CHUNK_MAX - 2; size <= chunks * CHUNK_MAX + 3; size++) {
            NOTE_CASE("%zu bytes", size);
            round_trip(settings[_i], sample(SAMPLE_TEXT, size, size));

            struct bytes data = sample(SAMPLE_RANDOM, size, size);
            bytes_append_zeros(&data, 2000);
            EXPECT_AT_MOST(round_trip(settings[_i], data).coded_size, size + 400);
        }
    }
}
END_TEST

/* A packet's length changes its form at 332, and then at 76 more than each power of two. */
START_TEST(lengths_at_the_limits_of_their_widths)
{
    for (size_t limit = 256; limit <= 65536; limit *= 2) {
        for (size_t size = 76 + limit; size <= 76 + limit + 2; size++) {
            NOTE_CASE("a match of %zu", size - 1);
            EXPECT_AT_MOST(round_trip(settings[_i], bytes_new(size)).coded_size, 40);
        }
    }
}
END_TEST

/* A packet's distance changes its class at 15 less than every second power of two. */
START_TEST(distances_at_the_limits_of_their_classes)
{
    struct bytes noise = sample(SAMPLE_RANDOM, 100, 5);
    for (size_t limit = 256; limit <= MIB; limit *= 4) {
        for (size_t distance = limit - 16; distance <= limit - 14; distance++) {
            NOTE_CASE("distance %zu", distance);
            struct bytes data = bytes_clone(noise);
            bytes_append_zeros(&data, distance - noise.size);
            bytes_append(&data, noise);
            EXPECT_AT_MOST(round_trip(settings[_i], data).coded_size, 190);
        }
    }
    bytes_free(&noise);
}
END_TEST

START_TEST(the_optimal_parser_beats_the_lazy_one)
{
    const struct setting lazy = settings[_i == FIRST_OPTIMAL ? 1 : 3];
    size_t bound = round_trip(lazy, sample(SAMPLE_TEXT, 200000, 1)).coded_size;
    EXPECT(round_trip(settings[_i], sample(SAMPLE_TEXT, 200000, 1)).coded_size < bound);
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
    tcase_add_loop_test(tests, every_size_around_the_first_chunks_comes_back, FIRST_OPTIMAL, count);
    tcase_add_loop_test(tests, lengths_at_the_limits_of_their_widths, FIRST_OPTIMAL, count);
    tcase_add_loop_test(tests, distances_at_the_limits_of_their_classes, FIRST_OPTIMAL, count);
    tcase_add_loop_test(tests, the_optimal_parser_beats_the_lazy_one, FIRST_OPTIMAL, count);
}
