/* SPDX-License-Identifier: BSD-2-Clause */

/* BZZ and the LZW formats keep the contract of the stream API, with and without threads. */

#include "support/suite.h"

#define SEVERAL_BLOCKS (3 * BZZ_SMALL_BLOCK + 100)

START_TEST(round_trips)
{
    zpz_options options = format_setting(_i);
    for (size_t size = 0; size <= 300 + 2 * SAMPLE_KINDS; size++) {
        NOTE_CASE("case %zu", size);
        struct bytes data = sample(size % SAMPLE_KINDS, size <= 300 ? size : 400 * size, size);
        expect_round_trip(&options, data);
        bytes_free(&data);
    }
}
END_TEST

START_TEST(any_split_gives_the_same_bytes)
{
    zpz_options options = format_setting(_i);
    /* The widest LZW table takes this much to fill. */
    size_t size = options.format == ZPZ_FORMAT_BZZ ? 2 * SEVERAL_BLOCKS : 10 * SEVERAL_BLOCKS;
    for (enum sample_kind kind = 0; kind < SAMPLE_KINDS; kind++) {
        struct bytes data = sample(kind, size, 1);
        expect_same_bytes(&options, bytes_head(data, SEVERAL_BLOCKS), BYTEWISE);
        expect_same_bytes(&options, data, RANDOM_SPLITS(kind));
        expect_exact_output_suffices(&options, data);
        bytes_free(&data);
    }
}
END_TEST

START_TEST(life_cycle_and_resources)
{
    zpz_options options = format_setting(_i);
    struct bytes data = sample(SAMPLE_MIXED, SEVERAL_BLOCKS, 2);
    for (zpz_direction direction = ZPZ_ENCODE; direction <= ZPZ_DECODE; direction++) {
        expect_copies_agree(&options, direction, data);
        expect_reset_starts_over(&options, direction, data);
        expect_end_frees_all(&options, direction, data);
        expect_refusals_handled(&options, direction, data);
        expect_copy_refusals_handled(&options, direction, data);
        expect_estimate_holds(&options, direction, data);
        expect_memory_limit_holds(&options, direction, data);
        expect_output_limit_holds(&options, direction, data);
    }
    bytes_free(&data);
}
END_TEST

START_TEST(a_refused_flush_leaves_the_stream_usable)
{
    zpz_options options = format_setting(_i);
    struct bytes data = sample(SAMPLE_TEXT, 3000, 3);
    struct driver encoder;
    driver_start(&encoder, ZPZ_ENCODE, &options, UNSPLIT);
    EXPECT_STATUS(driver_process(&encoder, bytes_head(data, 1000)), ZPZ_NEED_INPUT);
    EXPECT_STATUS(driver_flush(&encoder, bytes_tail(data, 1000), ZPZ_SYNC), ZPZ_E_UNSUPPORTED);
    EXPECT_STATUS(driver_flush(&encoder, NO_BYTES, ZPZ_FULL), ZPZ_E_UNSUPPORTED);
    EXPECT_STATUS(driver_flush(&encoder, bytes_tail(data, 1000), ZPZ_FINISH), ZPZ_STREAM_END);
    expect_decodes_to(&options, encoder.output, data);
    driver_end(&encoder);
    bytes_free(&data);
}
END_TEST

static zpz_options any_format(int index)
{
    return index < FORMAT_SETTINGS ? format_setting(index) : small_blocks(ZPZ_METHOD_AUTO);
}

START_TEST(input_size_ends_the_input)
{
    zpz_options options = any_format(_i);
    struct bytes data = sample(SAMPLE_TEXT, 700, 4);
    struct bytes trailer = sample(SAMPLE_RANDOM, 20, 4);
    struct bytes coded = encode(&options, data);
    options.input_size = coded.size;
    expect_stop_before(&options, data, trailer);

    /* The buffer ends where the message does, so a sanitizer sees any look at the rest. */
    struct bytes exact = bytes_clone(coded);
    struct bytes space = bytes_new(data.size);
    EXPECT_STATUS(
        zpz_decompress(space.data, &space.size, exact.data, exact.size + 100, NULL, &options),
        ZPZ_OK);
    EXPECT_BYTES(space, data);
    expect_rejected(&options, bytes_head(coded, coded.size - 1), data);
    bytes_free(&space);
    bytes_free(&exact);
    bytes_free(&coded);
    bytes_free(&trailer);
    bytes_free(&data);
}
END_TEST

START_TEST(output_size_is_held)
{
    zpz_options options = any_format(_i);
    bool stops = options.format >= ZPZ_FORMAT_TIFF;
    struct bytes data = sample(SAMPLE_RUNS, 700, 5);
    struct bytes coded = encode(&options, data);
    for (size_t size = 0; size <= data.size; size++) {
        NOTE_CASE("size %zu", size);
        options.output_size = size;
        struct outcome outcome = run_stream(ZPZ_DECODE, &options, coded, UNSPLIT, NULL);
        struct outcome slow = run_stream(ZPZ_DECODE, &options, coded, BYTEWISE, NULL);
        EXPECT_STATUS(outcome.status, stops || size == data.size ? ZPZ_STREAM_END : ZPZ_E_DATA);
        EXPECT_STATUS(slow.status, outcome.status);
        EXPECT(outcome.status < 0 || outcome.input_used == slow.input_used);
        EXPECT_BYTES(outcome.output, bytes_head(data, size));
        bytes_free(&outcome.output);
        bytes_free(&slow.output);
    }
    options.output_size = data.size + 1;
    EXPECT_MENTION(expect_error(&options, coded, ZPZ_E_TRUNCATED, data), "stated size");
    bytes_free(&coded);
    bytes_free(&data);
}
END_TEST

START_TEST(an_end_code_stops_at_its_last_byte)
{
    zpz_options options = format_options((zpz_format)_i);
    struct bytes trailer = sample(SAMPLE_RANDOM, 20, 6);
    for (size_t size = 400; size < 416; size++) {
        struct bytes data = sample(SAMPLE_TEXT, size, size);
        expect_stop_before(&options, data, trailer);
        bytes_free(&data);
    }
    bytes_free(&trailer);
}
END_TEST

static void expect_refused(zpz_options options)
{
    zpz_stream stream = {0};
    EXPECT_STATUS(zpz_init(&stream, ZPZ_ENCODE, &options), ZPZ_E_USAGE);
}

START_TEST(options_out_of_range)
{
    for (int side = 0; side < 2; side++) {
        zpz_options options = format_options(ZPZ_FORMAT_BZZ);
        options.block_size = side ? 4194305 : BZZ_SMALL_BLOCK - 1;
        options.max_bits = side ? 17 : 9;
        options.early_change = side ? 2 : -1;
        options.code_size = side ? 9 : 1;
        for (options.format = ZPZ_FORMAT_BZZ; options.format <= ZPZ_FORMAT_GIF; options.format++)
            if (options.format != ZPZ_FORMAT_TIFF)
                expect_refused(options);
    }
}
END_TEST

/* ThreadSanitizer is slow, and only one setting starts threads. */
#ifdef __SANITIZE_THREAD__
#define FIRST_SETTING 5
#define SETTINGS_END  6
#else
#define FIRST_SETTING 0
#define SETTINGS_END  FORMAT_SETTINGS
#endif

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, round_trips, FIRST_SETTING, SETTINGS_END);
    tcase_add_loop_test(tests, any_split_gives_the_same_bytes, FIRST_SETTING, SETTINGS_END);
    tcase_add_loop_test(tests, life_cycle_and_resources, FIRST_SETTING, SETTINGS_END);
    tcase_add_loop_test(tests, a_refused_flush_leaves_the_stream_usable, 0, FORMAT_SETTINGS);
    tcase_add_loop_test(tests, input_size_ends_the_input, 0, FORMAT_SETTINGS + 1);
    tcase_add_loop_test(tests, output_size_is_held, 0, FORMAT_SETTINGS + 1);
    tcase_add_loop_test(tests, an_end_code_stops_at_its_last_byte, ZPZ_FORMAT_TIFF,
                        ZPZ_FORMAT_GIF + 1);
    tcase_add_test(tests, options_out_of_range);
}
