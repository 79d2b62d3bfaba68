/* SPDX-License-Identifier: BSD-2-Clause */

/* Truncated, damaged, rearranged and foreign data: a specific error, and never a wrong byte. */

#include <string.h>

#include "support/forge.h"
#include "support/suite.h"

#define PIECE       ((size_t)200)
#define PIECE_COUNT 5

/* A stream with a flush after each piece, so that its blocks can be told apart. */
struct specimen {
    zpz_options options;
    struct bytes data;
    struct bytes coded;
    size_t cuts[PIECE_COUNT];
};

/* Each method makes two: one of chained blocks and one of independent blocks. */
static int specimen_count(void)
{
    return 2 * method_count();
}

/* The specimen takes over the data. */
static struct specimen specimen_of(int index, struct bytes data)
{
    struct specimen specimen = {.options = method_options(index / 2), .data = data};
    zpz_flush_mode mode = index % 2 == 0 ? ZPZ_SYNC : ZPZ_FULL;
    specimen.coded = encode_flushed(&specimen.options, data, PIECE, mode, specimen.cuts);
    return specimen;
}

static struct specimen text_specimen(int index, uint64_t seed)
{
    return specimen_of(index, sample(SAMPLE_TEXT, PIECE * PIECE_COUNT, seed));
}

static void specimen_free(struct specimen *specimen)
{
    bytes_free(&specimen->data);
    bytes_free(&specimen->coded);
}

/* Part 0 is the stream header and the first block; the last is what ends the stream. */
static struct bytes part(const struct specimen *specimen, int index)
{
    return bytes_range(specimen->coded, index == 0 ? 0 : specimen->cuts[index - 1],
                       index == PIECE_COUNT ? specimen->coded.size : specimen->cuts[index]);
}

START_TEST(every_prefix_of_several_blocks)
{
    zpz_options options = method_options(_i);
    struct bytes data = sample(SAMPLE_TEXT, 2 * SMALL_BLOCK + 200, 1);
    struct bytes coded = encode(&options, data);
    expect_prefixes_truncated(&options, coded, data);
    bytes_free(&coded);
    bytes_free(&data);
}
END_TEST

START_TEST(every_prefix_and_every_byte_of_an_empty_stream)
{
    zpz_options options = default_options();
    options.concatenated = _i % 2;
    options.full_header = _i / 2;
    struct bytes coded = encode(&options, NO_BYTES);
    expect_prefixes_truncated(&options, coded, NO_BYTES);
    expect_flips_rejected(&options, coded, NO_BYTES, 1);
    bytes_free(&coded);
}
END_TEST

START_TEST(every_prefix_and_every_byte_of_a_flushed_stream)
{
    struct specimen specimen = text_specimen(_i, 2);
    expect_prefixes_truncated(&specimen.options, specimen.coded, specimen.data);
    expect_flips_rejected(&specimen.options, specimen.coded, specimen.data, 7);
    specimen_free(&specimen);
}
END_TEST

START_TEST(every_bit_and_every_prefix_of_each_method)
{
    zpz_options options = method_options(_i);
    struct bytes data = sample_for(options.method, 450, 5);
    size_t cuts[3];
    struct bytes coded = encode_flushed(&options, data, 150, ZPZ_FULL, cuts);
    for (size_t i = 0; i < COUNT_OF(cuts); i++)
        EXPECT_EQ(coded.data[(i == 0 ? HEADER_SIZE : cuts[i - 1]) + sizeof marker] & 0x1FU,
                  (unsigned)options.method);
    expect_prefixes_truncated(&options, coded, data);
    expect_flips_rejected(&options, coded, data, 1);
    bytes_free(&coded);
    bytes_free(&data);
}
END_TEST

START_TEST(flipped_bits_at_every_level)
{
    zpz_options options = variant_options(_i);
    struct bytes data = sample(SAMPLE_TEXT, SMALL_BLOCK + 300, 3);
    struct bytes coded = encode(&options, data);
    expect_flips_rejected(&options, coded, data, 55);
    bytes_free(&coded);
    bytes_free(&data);
}
END_TEST

/* Replaces a stretch with another, maybe of a different length. */
START_TEST(random_splices)
{
    struct specimen specimen = text_specimen(_i, 4);
    struct bytes coded = specimen.coded;
    for (unsigned seed = 0; seed < 300; seed++) {
        NOTE_CASE("seed %u", seed);
        struct rng rng = {seed};
        size_t start = rng_below(&rng, coded.size);
        size_t removed = rng_size(&rng, 6) - 1;
        size_t added = seed % 2 == 0 ? removed : rng_size(&rng, 6) - 1;
        struct bytes patch = sample(seed % 3 == 0 ? SAMPLE_ZEROS : SAMPLE_RANDOM, added, seed);
        struct bytes damaged = bytes_clone(bytes_head(coded, start));
        bytes_append(&damaged, patch);
        bytes_append(&damaged, bytes_tail(coded, start + removed));
        if (!bytes_start_with(damaged, coded))
            expect_rejected(&specimen.options, damaged, specimen.data);
        bytes_free(&damaged);
        bytes_free(&patch);
    }
    specimen_free(&specimen);
}
END_TEST

START_TEST(just_the_blocks_before_the_fault_are_delivered)
{
    struct specimen specimen = text_specimen(_i, 5);
    for (size_t block = 0; block < PIECE_COUNT; block++) {
        NOTE_CASE("block %zu", block);
        size_t end = specimen.cuts[block];
        struct bytes before = bytes_head(specimen.data, block * PIECE);
        expect_error(&specimen.options, bytes_head(specimen.coded, end - 1), ZPZ_E_TRUNCATED,
                     before);
        specimen.coded.data[end - 1] ^= 1;
        expect_error(&specimen.options, specimen.coded, ZPZ_E_DATA, before);
        specimen.coded.data[end - 1] ^= 1;
    }
    specimen_free(&specimen);
}
END_TEST

static void expect_orders_rejected(const struct specimen *specimen)
{
    static const struct {
        const char *order;
        size_t good_pieces;
    } cases[] = {
        {"02345", 1},   {"01345", 2},   {"01235", 4},   {"05", 1},     /* lost */
        {"0112345", 2}, {"0123445", 5}, {"0121345", 3},                /* repeated */
        {"021345", 1},  {"012435", 3},  {"042315", 1},  {"012354", 4}, /* swapped */
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        NOTE_CASE("order %s", cases[i].order);
        struct bytes coded = NO_BYTES;
        for (const char *digit = cases[i].order; *digit != '\0'; digit++)
            bytes_append(&coded, part(specimen, *digit - '0'));
        expect_error(&specimen->options, coded, ZPZ_E_DATA,
                     bytes_head(specimen->data, cases[i].good_pieces * PIECE));
        bytes_free(&coded);
    }
}

START_TEST(lost_repeated_and_swapped_blocks)
{
    struct specimen specimen = text_specimen(_i, 6);
    expect_orders_rejected(&specimen);
    specimen_free(&specimen);
}
END_TEST

/* Here nothing but its offset tells one block from another. */
START_TEST(lost_repeated_and_swapped_blocks_of_equal_data)
{
    struct specimen specimen = specimen_of(_i, bytes_new(PIECE * PIECE_COUNT));
    expect_orders_rejected(&specimen);
    specimen_free(&specimen);
}
END_TEST

/* The block is sound and at its own offset, so it may take the end record to notice. */
START_TEST(a_block_from_another_stream)
{
    struct specimen specimen = text_specimen(_i, 7);
    struct specimen donor = text_specimen(_i, 8);
    struct bytes coded = NO_BYTES;
    for (int i = 0; i <= PIECE_COUNT; i++)
        bytes_append(&coded, part(i == 2 ? &donor : &specimen, i));
    struct outcome outcome = run_stream(ZPZ_DECODE, &specimen.options, coded, UNSPLIT, NULL);
    EXPECT_STATUS(outcome.status, ZPZ_E_DATA);
    bytes_free(&outcome.output);
    bytes_free(&coded);
    specimen_free(&donor);
    specimen_free(&specimen);
}
END_TEST

static const struct {
    const char *name;
    uint8_t start[10];
} foreign_formats[] = {
    {"gzip", {0x1F, 0x8B, 0x08, 0x00, 0x00, 0x00, 0x00, 0x00, 0x00, 0x03}},
    {"bzip2", {'B', 'Z', 'h', '9', 0x31, 0x41, 0x59, 0x26, 0x53, 0x59}},
    {"xz", {0xFD, '7', 'z', 'X', 'Z', 0x00, 0x00, 0x04, 0xE6, 0xD6}},
    {"zstd", {0x28, 0xB5, 0x2F, 0xFD, 0x24, 0x00, 0x01, 0x00, 0x00, 0x99}},
    {"zip", {'P', 'K', 0x03, 0x04, 0x0A, 0x00, 0x00, 0x00, 0x00, 0x00}},
    {NULL, {'p', 'l', 'a', 'i', 'n', ' ', 't', 'e', 'x', 't'}},
};

START_TEST(foreign_formats_are_named)
{
    zpz_options options = default_options();
    struct bytes input = bytes_new(100);
    memcpy(input.data, foreign_formats[_i].start, sizeof foreign_formats[_i].start);
    EXPECT(zpz_detect(input.data, input.size) == ZPZ_FORMAT_UNKNOWN);

    const char *message = expect_error(&options, input, ZPZ_E_FORMAT, NO_BYTES);
    const char *name = foreign_formats[_i].name;
    if (name != NULL)
        EXPECT_MENTION(message, name);
    for (size_t other = 0; foreign_formats[other].name != NULL; other++) {
        const char *other_name = foreign_formats[other].name;
        if (name == NULL || strstr(name, other_name) == NULL)
            EXPECT(strstr(message, other_name) == NULL);
    }
    bytes_free(&input);
}
END_TEST

START_TEST(short_foreign_data_is_foreign_rather_than_truncated)
{
    zpz_options options = default_options();
    struct bytes text = sample(SAMPLE_TEXT, 40, 9);
    for (size_t size = 1; size <= text.size; size++) {
        NOTE_CASE("%zu bytes", size);
        expect_error(&options, bytes_head(text, size), ZPZ_E_FORMAT, NO_BYTES);
    }
    bytes_free(&text);
}
END_TEST

void add_tests(TCase *tests)
{
    int specimens = specimen_count();
    tcase_add_loop_test(tests, every_prefix_of_several_blocks, 0, method_count());
    tcase_add_loop_test(tests, every_prefix_and_every_byte_of_an_empty_stream, 0, 4);
    tcase_add_loop_test(tests, every_prefix_and_every_byte_of_a_flushed_stream, 0, specimens);
    tcase_add_loop_test(tests, every_bit_and_every_prefix_of_each_method, 0, method_count());
    tcase_add_loop_test(tests, flipped_bits_at_every_level, 0, variant_count());
    tcase_add_loop_test(tests, random_splices, 0, specimens);
    tcase_add_loop_test(tests, just_the_blocks_before_the_fault_are_delivered, 0, specimens);
    tcase_add_loop_test(tests, lost_repeated_and_swapped_blocks, 0, specimens);
    tcase_add_loop_test(tests, lost_repeated_and_swapped_blocks_of_equal_data, 0, specimens);
    tcase_add_loop_test(tests, a_block_from_another_stream, 0, specimens);
    tcase_add_loop_test(tests, foreign_formats_are_named, 0, (int)COUNT_OF(foreign_formats));
    tcase_add_test(tests, short_foreign_data_is_foreign_rather_than_truncated);
}
