/* SPDX-License-Identifier: BSD-2-Clause */

/* Joined streams and padding. */

#include "support/suite.h"

static zpz_options joining_options(void)
{
    zpz_options options = small_blocks(ZPZ_METHOD_AUTO);
    options.concatenated = 1;
    return options;
}

struct file {
    struct bytes coded;
    struct bytes data;
};

static void add_stream(struct file *file, const zpz_options *options, size_t size, size_t padding)
{
    struct bytes data = sample(SAMPLE_TEXT, size, file->coded.size);
    struct bytes coded = encode(options, data);
    bytes_append(&file->data, data);
    bytes_append(&file->coded, coded);
    bytes_append_zeros(&file->coded, padding);
    bytes_free(&coded);
    bytes_free(&data);
}

static void free_file(struct file *file)
{
    bytes_free(&file->coded);
    bytes_free(&file->data);
}

START_TEST(joined_streams_with_an_empty_one_between)
{
    static const size_t paddings[] = {0, 1, 3, 4, 10240};
    zpz_options options = joining_options();
    zpz_options large_blocks = default_options();
    struct file file = {0};
    add_stream(&file, &options, 2500, paddings[_i]);
    add_stream(&file, &options, 0, paddings[_i]);
    add_stream(&file, &large_blocks, 5000, paddings[_i]);

    const struct splits ways[] = {UNSPLIT, BYTEWISE, RANDOM_SPLITS(1)};
    for (size_t i = 0; i < COUNT_OF(ways); i++) {
        struct driver decoder;
        driver_start(&decoder, ZPZ_DECODE, &options, ways[i]);
        EXPECT_STATUS(driver_process(&decoder, file.coded), ZPZ_NEED_INPUT);
        EXPECT_STATUS(driver_flush(&decoder, NO_BYTES, ZPZ_SYNC), ZPZ_OK);
        EXPECT_BYTES(decoder.output, file.data);
        EXPECT_STATUS(driver_flush(&decoder, NO_BYTES, ZPZ_FINISH), ZPZ_STREAM_END);
        EXPECT_EQ(decoder.stream.total_in, file.coded.size);
        EXPECT_EQ(decoder.stream.total_out, file.data.size);
        driver_end(&decoder);
    }
    free_file(&file);
}
END_TEST

START_TEST(every_variant_in_one_file)
{
    struct file file = {0};
    for (int i = 0; i < variant_count(); i++) {
        zpz_options options = variant_options(i);
        add_stream(&file, &options, 1500, 0);
    }
    zpz_options options = joining_options();
    expect_decodes_to(&options, file.coded, file.data);
    free_file(&file);
}
END_TEST

START_TEST(a_plain_decoder_takes_one_stream_for_each_reset)
{
    static const size_t sizes[] = {2500, 0, 70};
    zpz_options options = small_blocks(ZPZ_METHOD_AUTO);
    struct file file = {0};
    for (size_t i = 0; i < COUNT_OF(sizes); i++)
        add_stream(&file, &options, sizes[i], 0);

    struct file left = file;
    struct driver decoder;
    driver_start(&decoder, ZPZ_DECODE, &options, UNSPLIT);
    for (size_t i = 0; i < COUNT_OF(sizes); i++) {
        EXPECT_STATUS(driver_process(&decoder, left.coded), ZPZ_STREAM_END);
        EXPECT_BYTES(decoder.output, bytes_head(left.data, sizes[i]));
        left.coded = bytes_tail(left.coded, (size_t)decoder.stream.total_in);
        left.data = bytes_tail(left.data, sizes[i]);
        driver_reset(&decoder);
    }
    EXPECT_EQ(left.coded.size, 0);
    driver_end(&decoder);
    free_file(&file);
}
END_TEST

START_TEST(foreign_bytes_after_a_stream_are_an_error)
{
    zpz_options options = joining_options();
    struct file file = {0};
    add_stream(&file, &options, 1500, (size_t)_i);
    for (uint8_t count = 1; count <= 16; count++) {
        NOTE_CASE("%d foreign bytes", count);
        bytes_append_byte(&file.coded, (uint8_t)('a' + count));
        expect_error(&options, file.coded, ZPZ_E_FORMAT, file.data);
    }
    free_file(&file);
}
END_TEST

START_TEST(a_cut_in_a_later_stream_is_truncation)
{
    zpz_options options = joining_options();
    struct file file = {0};
    add_stream(&file, &options, 100, (size_t)_i);
    size_t second_start = file.coded.size;
    add_stream(&file, &options, 100, 0);
    for (size_t size = second_start + 1; size < file.coded.size; size++) {
        NOTE_CASE("%zu bytes of the second stream", size - second_start);
        struct outcome outcome =
            run_stream(ZPZ_DECODE, &options, bytes_head(file.coded, size), UNSPLIT, NULL);
        EXPECT_STATUS(outcome.status, ZPZ_E_TRUNCATED);
        EXPECT(outcome.output.size >= 100 && bytes_start_with(file.data, outcome.output));
        bytes_free(&outcome.output);
    }
    free_file(&file);
}
END_TEST

START_TEST(padding_cannot_come_first)
{
    zpz_options options = joining_options();
    struct file file = {0};
    expect_error(&options, NO_BYTES, ZPZ_E_TRUNCATED, NO_BYTES);
    bytes_append_zeros(&file.coded, 8);
    expect_error(&options, file.coded, ZPZ_E_FORMAT, NO_BYTES);
    add_stream(&file, &options, 100, 0);
    expect_error(&options, file.coded, ZPZ_E_FORMAT, NO_BYTES);
    free_file(&file);
}
END_TEST

/* Else padding could not be told from the stream by a reader that starts at the end. */
START_TEST(no_stream_starts_or_ends_with_zero)
{
    zpz_options options = small_blocks(ZPZ_METHOD_STORED);
    options.full_header = 1;
    for (size_t size = 0; size < 2 * SMALL_BLOCK; size++) {
        struct file file = {0};
        add_stream(&file, &options, size, 0);
        EXPECT(file.coded.size > 0);
        EXPECT(file.coded.data[0] != 0 && file.coded.data[file.coded.size - 1] != 0);
        free_file(&file);
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, joined_streams_with_an_empty_one_between, 0, 5);
    tcase_add_test(tests, every_variant_in_one_file);
    tcase_add_test(tests, a_plain_decoder_takes_one_stream_for_each_reset);
    tcase_add_loop_test(tests, foreign_bytes_after_a_stream_are_an_error, 0, 2);
    tcase_add_loop_test(tests, a_cut_in_a_later_stream_is_truncation, 0, 2);
    tcase_add_test(tests, padding_cannot_come_first);
    tcase_add_test(tests, no_stream_starts_or_ends_with_zero);
}
