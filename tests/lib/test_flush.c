/* SPDX-License-Identifier: BSD-2-Clause */

/* Sync and full flushes. */

#include "support/suite.h"

START_TEST(flushes_deliver_everything)
{
    zpz_options options = variant_options(_i);
    for (unsigned seed = 0; seed < 6; seed++) {
        NOTE_CASE("seed %u", seed);
        options.block_size = seed % 2 == 0 ? SMALL_BLOCK : 0;
        struct bytes data = sample(seed < 2 ? SAMPLE_TEXT : SAMPLE_MIXED, 12000, seed);
        expect_flushes_deliver(&options, data, RANDOM_SPLITS(seed + 10 * (uint64_t)_i));
        bytes_free(&data);
    }
}
END_TEST

START_TEST(flushes_into_output_of_1_to_64_bytes)
{
    zpz_options options = method_options(_i);
    for (size_t size = 1; size <= 64; size++) {
        NOTE_CASE("output by %zu", size);
        struct bytes data = sample(SAMPLE_TEXT, 2500, size);
        expect_flushes_deliver(&options, data, (struct splits){SPLIT_NONE, size, size});
        bytes_free(&data);
    }
}
END_TEST

START_TEST(flushes_at_regular_intervals)
{
    static const size_t intervals[] = {1, 2, 33, SMALL_BLOCK - 1, SMALL_BLOCK, SMALL_BLOCK + 1};
    zpz_options options = method_options(_i);
    struct bytes data = sample(SAMPLE_TEXT, 3 * SMALL_BLOCK, 1);
    for (size_t i = 0; i < COUNT_OF(intervals); i++) {
        for (zpz_flush_mode mode = ZPZ_SYNC; mode <= ZPZ_FULL; mode++) {
            NOTE_CASE("mode %d every %zu bytes", (int)mode, intervals[i]);
            struct bytes coded = encode_flushed(&options, data, intervals[i], mode, NULL);
            expect_decodes_to(&options, coded, data);
            bytes_free(&coded);
        }
    }
    bytes_free(&data);
}
END_TEST

START_TEST(a_flush_with_nothing_new_writes_nothing)
{
    static const size_t sizes[] = {0, 1, 500, SMALL_BLOCK, 2 * SMALL_BLOCK};
    static const zpz_flush_mode modes[] = {ZPZ_SYNC, ZPZ_FULL, ZPZ_FULL, ZPZ_SYNC};
    zpz_options options = small_blocks(ZPZ_METHOD_AUTO);
    struct bytes data = sample(SAMPLE_TEXT, sizes[_i], 2);
    struct driver encoder;
    driver_start(&encoder, ZPZ_ENCODE, &options, UNSPLIT);
    EXPECT_STATUS(driver_flush(&encoder, data, ZPZ_SYNC), ZPZ_OK);

    /* With no output space, writing anything would be ZPZ_NEED_OUTPUT. */
    for (size_t i = 0; i < COUNT_OF(modes); i++)
        EXPECT_STATUS(zpz_flush(&encoder.stream, modes[i]), ZPZ_OK);
    EXPECT_STATUS(zpz_process(&encoder.stream), ZPZ_NEED_INPUT);

    EXPECT_STATUS(driver_flush(&encoder, NO_BYTES, ZPZ_FINISH), ZPZ_STREAM_END);
    expect_decodes_to(&options, encoder.output, data);
    driver_end(&encoder);
    bytes_free(&data);
}
END_TEST

/* What an encoder writes for the message, after the history and the given flushes. */
static struct bytes coded_after(const zpz_options *options, struct bytes history,
                                zpz_flush_mode first_mode, struct bytes message)
{
    struct driver encoder;
    driver_start(&encoder, ZPZ_ENCODE, options, UNSPLIT);
    EXPECT_STATUS(driver_flush(&encoder, history, first_mode), ZPZ_OK);
    EXPECT_STATUS(driver_flush(&encoder, NO_BYTES, ZPZ_FULL), ZPZ_OK);
    encoder.output.size = 0;
    EXPECT_STATUS(driver_flush(&encoder, message, ZPZ_SYNC), ZPZ_OK);
    zpz_end(&encoder.stream);
    return encoder.output;
}

START_TEST(a_full_flush_forgets_what_came_before)
{
    zpz_options options = variant_options(_i);
    struct bytes message = sample(SAMPLE_TEXT, 300, 3);
    struct bytes other = sample(SAMPLE_RUNS, 300, 4);
    for (zpz_flush_mode mode = ZPZ_SYNC; mode <= ZPZ_FULL; mode++) {
        struct bytes after_itself = coded_after(&options, message, mode, message);
        struct bytes after_other = coded_after(&options, other, mode, message);
        EXPECT_BYTES(after_itself, after_other);
        bytes_free(&after_itself);
        bytes_free(&after_other);
    }
    bytes_free(&other);
    bytes_free(&message);
}
END_TEST

START_TEST(one_thread_delivers_a_flushed_block_without_being_asked)
{
    zpz_options options = method_options(_i);
    struct bytes data = sample(SAMPLE_TEXT, 1500, 6);
    size_t cuts[5];
    struct bytes coded = encode_flushed(&options, data, 300, ZPZ_SYNC, cuts);
    struct driver decoder;
    driver_start(&decoder, ZPZ_DECODE, &options, BYTEWISE);
    for (size_t i = 0; i < COUNT_OF(cuts); i++) {
        struct bytes arrived = bytes_range(coded, (size_t)decoder.stream.total_in, cuts[i]);
        EXPECT_STATUS(driver_process(&decoder, arrived), ZPZ_NEED_INPUT);
        EXPECT_BYTES(decoder.output, bytes_head(data, 300 * (i + 1)));
    }
    driver_end(&decoder);
    bytes_free(&coded);
    bytes_free(&data);
}
END_TEST

START_TEST(a_decoder_may_be_flushed_after_any_byte)
{
    zpz_options options = small_blocks(ZPZ_METHOD_AUTO);
    struct bytes data = sample(SAMPLE_TEXT, 3 * SMALL_BLOCK, 7);
    struct bytes coded = encode(&options, data);
    struct driver decoder;
    driver_start(&decoder, ZPZ_DECODE, &options, RANDOM_SPLITS(7));
    for (size_t end = 1; end <= coded.size; end++) {
        zpz_status status =
            driver_flush(&decoder, bytes_range(coded, end - 1, end), (zpz_flush_mode)_i);
        EXPECT_STATUS(status, end < coded.size ? ZPZ_OK : ZPZ_STREAM_END);
    }
    EXPECT_BYTES(decoder.output, data);
    driver_end(&decoder);
    bytes_free(&coded);
    bytes_free(&data);
}
END_TEST

START_TEST(rsyncable_blocks_end_by_content_alone)
{
    zpz_options options = small_blocks(ZPZ_METHOD_AUTO);
    struct bytes data = sample(_i == 0 ? SAMPLE_RANDOM : SAMPLE_MIXED, 9 * SMALL_BLOCK, 1);
    size_t usual_size = expect_round_trip(&options, data);
    options.rsyncable = 1;
    EXPECT(expect_round_trip(&options, data) > usual_size);
    expect_same_bytes(&options, data, BYTEWISE);
    expect_same_bytes(&options, bytes_head(data, SMALL_BLOCK - 1), BYTEWISE);
    expect_flushes_deliver(&options, data, RANDOM_SPLITS(1));
    options.window = ZPZ_WINDOW_AUTO;
    EXPECT(zpz_window_size(&options) == 0 && zpz_block_size(&options) == SMALL_BLOCK);
    options.window = ZPZ_WINDOW_MIN;
    EXPECT_EQ(zpz_block_size(&options), 0);
    bytes_free(&data);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, rsyncable_blocks_end_by_content_alone, 0, 2);
    tcase_add_loop_test(tests, flushes_deliver_everything, 0, variant_count());
    tcase_add_loop_test(tests, flushes_into_output_of_1_to_64_bytes, 0, method_count());
    tcase_add_loop_test(tests, flushes_at_regular_intervals, 0, method_count());
    tcase_add_loop_test(tests, a_flush_with_nothing_new_writes_nothing, 0, 5);
    tcase_add_loop_test(tests, a_full_flush_forgets_what_came_before, 0, variant_count());
    tcase_add_loop_test(tests, one_thread_delivers_a_flushed_block_without_being_asked, 0,
                        method_count());
    tcase_add_loop_test(tests, a_decoder_may_be_flushed_after_any_byte, ZPZ_SYNC, ZPZ_FULL + 1);
}
