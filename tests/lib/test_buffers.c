/* SPDX-License-Identifier: BSD-2-Clause */

/* The caller's buffers: any split gives the same bytes, and the end is found exactly. */

#include "support/suite.h"

START_TEST(any_split_gives_the_same_bytes)
{
    static const size_t sizes[] = {1, 7, SMALL_BLOCK, SPLIT_NONE};
    zpz_options options = variant_options(_i);
    struct bytes data = sample(SAMPLE_MIXED, 4 * SMALL_BLOCK + 100, (uint64_t)_i);
    for (size_t in = 0; in < COUNT_OF(sizes); in++) {
        for (size_t out = 0; out < COUNT_OF(sizes); out++) {
            NOTE_CASE("input by %zu, output by %zu", sizes[in], sizes[out]);
            expect_same_bytes(&options, data, (struct splits){sizes[in], sizes[out], 0});
        }
    }
    bytes_free(&data);
}
END_TEST

START_TEST(random_splits_give_the_same_bytes)
{
    zpz_options options = method_options(_i);
    for (unsigned seed = 0; seed < 30; seed++) {
        NOTE_CASE("seed %u", seed);
        struct rng rng = {seed};
        options.block_size = SMALL_BLOCK - 1 + rng_size(&rng, 15);
        struct bytes data = sample(SAMPLE_MIXED, rng_size(&rng, 16), seed);
        expect_same_bytes(&options, data, RANDOM_SPLITS(seed));
        bytes_free(&data);
    }
}
END_TEST

/* The end of the input may be known while the last block is cut, or only afterwards. */
START_TEST(a_late_finish_gives_the_same_bytes)
{
    zpz_options options = method_options(_i);
    for (size_t size = 0; size <= 3 * SMALL_BLOCK; size += SMALL_BLOCK / 2) {
        NOTE_CASE("%zu bytes", size);
        struct bytes data = sample(SAMPLE_TEXT, size, 1);
        struct bytes coded = encode(&options, data);
        struct driver encoder;
        driver_start(&encoder, ZPZ_ENCODE, &options, UNSPLIT);
        EXPECT_STATUS(driver_process(&encoder, data), ZPZ_NEED_INPUT);
        EXPECT_STATUS(driver_flush(&encoder, NO_BYTES, ZPZ_FINISH), ZPZ_STREAM_END);
        EXPECT_BYTES(encoder.output, coded);
        driver_end(&encoder);
        bytes_free(&coded);
        bytes_free(&data);
    }
}
END_TEST

START_TEST(an_exact_output_buffer_reaches_the_end)
{
    static const size_t sizes[] = {0, 1, 100, SMALL_BLOCK, 3 * SMALL_BLOCK, 3 * SMALL_BLOCK + 1};
    zpz_options options = variant_options(_i);
    for (size_t i = 0; i < COUNT_OF(sizes); i++) {
        NOTE_CASE("%zu bytes", sizes[i]);
        struct bytes data = sample(SAMPLE_TEXT, sizes[i], 2);
        expect_exact_output_suffices(&options, data);
        bytes_free(&data);
    }
}
END_TEST

START_TEST(foreign_bytes_after_the_end_are_left)
{
    static const size_t sizes[] = {0, 40, SMALL_BLOCK + 40};
    zpz_options options = small_blocks(ZPZ_METHOD_AUTO);
    struct bytes data = sample(SAMPLE_RUNS, sizes[_i], 3);
    for (size_t size = 0; size <= 16; size++) {
        struct bytes trailer = sample(SAMPLE_RANDOM, size, size);
        expect_stop_before(&options, data, trailer);
        bytes_free(&trailer);
    }
    bytes_free(&data);
}
END_TEST

START_TEST(padding_and_a_second_stream_are_left)
{
    zpz_options options = method_options(_i);
    struct bytes data = sample(SAMPLE_TEXT, 300, 4);
    struct bytes padding = bytes_new(16);
    struct bytes second = encode(&options, NO_BYTES);
    expect_stop_before(&options, data, padding);
    expect_stop_before(&options, data, second);
    bytes_free(&second);
    bytes_free(&padding);
    bytes_free(&data);
}
END_TEST

START_TEST(the_end_repeats_and_takes_nothing)
{
    zpz_options options = default_options();
    struct bytes data = sample(SAMPLE_TEXT, 300, 5);
    struct bytes coded = encode(&options, data);
    struct driver decoder;
    driver_start(&decoder, ZPZ_DECODE, &options, UNSPLIT);
    EXPECT_STATUS(driver_process(&decoder, coded), ZPZ_STREAM_END);
    EXPECT_STATUS(driver_process(&decoder, coded), ZPZ_STREAM_END);
    for (zpz_flush_mode mode = ZPZ_SYNC; mode <= ZPZ_FINISH; mode++)
        EXPECT_STATUS(driver_flush(&decoder, coded, mode), ZPZ_STREAM_END);
    EXPECT_EQ(decoder.stream.total_in, coded.size);
    EXPECT_BYTES(decoder.output, data);
    driver_end(&decoder);
    bytes_free(&coded);
    bytes_free(&data);
}
END_TEST

START_TEST(a_decoder_tells_which_buffer_it_lacks)
{
    zpz_options options = full_header_options();
    struct bytes data = sample(SAMPLE_TEXT, 300, 6);
    struct bytes coded = encode(&options, data);
    struct driver decoder;
    driver_start(&decoder, ZPZ_DECODE, &options, UNSPLIT);
    EXPECT_STATUS(driver_step(&decoder, NO_BYTES, 0), ZPZ_NEED_INPUT);

    struct bytes all_but_one = bytes_head(coded, coded.size - 1);
    EXPECT_STATUS(driver_step(&decoder, all_but_one, 0), ZPZ_NEED_OUTPUT);
    EXPECT_STATUS(driver_step(&decoder, NO_BYTES, data.size - 1), ZPZ_NEED_OUTPUT);
    EXPECT_STATUS(driver_step(&decoder, NO_BYTES, 1), ZPZ_NEED_INPUT);
    struct bytes rest = bytes_tail(coded, (size_t)decoder.stream.total_in);
    EXPECT_STATUS(driver_step(&decoder, rest, 0), ZPZ_STREAM_END);
    EXPECT_BYTES(decoder.output, data);
    driver_end(&decoder);
    bytes_free(&coded);
    bytes_free(&data);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, any_split_gives_the_same_bytes, 0, variant_count());
    tcase_add_loop_test(tests, random_splits_give_the_same_bytes, 0, method_count());
    tcase_add_loop_test(tests, a_late_finish_gives_the_same_bytes, 0, method_count());
    tcase_add_loop_test(tests, an_exact_output_buffer_reaches_the_end, 0, variant_count());
    tcase_add_loop_test(tests, foreign_bytes_after_the_end_are_left, 0, 3);
    tcase_add_loop_test(tests, padding_and_a_second_stream_are_left, 0, method_count());
    tcase_add_test(tests, the_end_repeats_and_takes_nothing);
    tcase_add_test(tests, a_decoder_tells_which_buffer_it_lacks);
}
