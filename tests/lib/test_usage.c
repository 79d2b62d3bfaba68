/* SPDX-License-Identifier: BSD-2-Clause */

/* Options, the caller's mistakes, and errors that stick. */

#include <string.h>

#include "support/suite.h"

START_TEST(the_defaults)
{
    zpz_options options;
    memset(&options, 0xFF, sizeof options);
    zpz_options_init(&options);
    EXPECT(options.format == ZPZ_FORMAT_ZPZ && options.method == ZPZ_METHOD_AUTO);
    EXPECT(options.level == 6 && options.threads == 1 && options.concatenated == 0);
    EXPECT(options.memory_limit == ZPZ_NO_LIMIT && options.output_limit == ZPZ_NO_LIMIT);
    EXPECT_EQ(options.block_size, 0);
    EXPECT_EQ(zpz_block_size(&options), 16 << 20);

    struct bytes data = sample(SAMPLE_TEXT, 3000, 1);
    struct bytes explicit = encode(&options, data);
    struct bytes implied = encode(NULL, data);
    EXPECT_BYTES(implied, explicit);
    expect_decodes_to(NULL, implied, data);
    bytes_free(&implied);
    bytes_free(&explicit);
    bytes_free(&data);
}
END_TEST

START_TEST(block_sizes)
{
    static const uint64_t chosen[] = {ZPZ_BLOCK_SIZE_MIN, 12345, ZPZ_BLOCK_SIZE_MAX};
    zpz_options options = default_options();
    options.level = _i;
    EXPECT(zpz_block_size(&options) >= ZPZ_BLOCK_SIZE_MIN);
    EXPECT_AT_MOST(zpz_block_size(&options), ZPZ_BLOCK_SIZE_MAX);
    for (size_t i = 0; i < COUNT_OF(chosen); i++) {
        options.block_size = chosen[i];
        EXPECT_EQ(zpz_block_size(&options), chosen[i]);
    }
}
END_TEST

static void expect_init_refused(zpz_direction direction, const zpz_options *options)
{
    struct allocator allocator = {0};
    struct outcome outcome = run_stream(direction, options, NO_BYTES, UNSPLIT, &allocator);
    EXPECT_STATUS(outcome.status, ZPZ_E_USAGE);
    EXPECT(outcome.msg != NULL);
}

static void expect_options_refused(const zpz_options *options)
{
    expect_init_refused(ZPZ_ENCODE, options);
    EXPECT_EQ(zpz_bound(100, options), 0);
    EXPECT_EQ(zpz_block_size(options), 0);
    EXPECT_EQ(zpz_memory_estimate(ZPZ_ENCODE, options), 0);
}

#define EXPECT_OPTION_REFUSED(field, value)                                                        \
    do {                                                                                           \
        NOTE_CASE("%s = %s", #field, #value);                                                      \
        zpz_options options = default_options();                                                   \
        options.field = value;                                                                     \
        expect_options_refused(&options);                                                          \
    } while (0)

START_TEST(options_out_of_range)
{
    EXPECT_OPTION_REFUSED(format, ZPZ_FORMAT_UNKNOWN);
    EXPECT_OPTION_REFUSED(format, (zpz_format)99);
    EXPECT_OPTION_REFUSED(level, ZPZ_LEVEL_MIN - 1);
    EXPECT_OPTION_REFUSED(level, ZPZ_LEVEL_MAX + 1);
    EXPECT_OPTION_REFUSED(level, -1);
    EXPECT_OPTION_REFUSED(method, ZPZ_METHOD_UNKNOWN);
    EXPECT_OPTION_REFUSED(method, (zpz_method)99);
    EXPECT_OPTION_REFUSED(method, (zpz_method)(256 + ZPZ_METHOD_BWT));
    EXPECT_OPTION_REFUSED(threads, -1);
    EXPECT_OPTION_REFUSED(threads, ZPZ_THREADS_MAX + 1);
    EXPECT_OPTION_REFUSED(block_size, ZPZ_BLOCK_SIZE_MIN - 1);
    EXPECT_OPTION_REFUSED(block_size, ZPZ_BLOCK_SIZE_MAX + 1);
    EXPECT_OPTION_REFUSED(block_size, (UINT64_C(1) << 32) + ZPZ_BLOCK_SIZE_MIN);
}
END_TEST

START_TEST(reserved_options_must_be_zero)
{
    for (size_t i = 0; i < COUNT_OF(default_options().reserved_int); i++)
        EXPECT_OPTION_REFUSED(reserved_int[i], 1);
    for (size_t i = 0; i < COUNT_OF(default_options().reserved_size); i++)
        EXPECT_OPTION_REFUSED(reserved_size[i], UINT64_C(1) << 40);
}
END_TEST

START_TEST(bad_arguments_to_init)
{
    EXPECT_STATUS(zpz_init(NULL, ZPZ_ENCODE, NULL), ZPZ_E_USAGE);
    expect_init_refused((zpz_direction)0, NULL);
    expect_init_refused((zpz_direction)3, NULL);
    EXPECT_EQ(zpz_memory_estimate((zpz_direction)0, NULL), 0);

    zpz_options options = default_options();
    options.threads = -1;
    expect_init_refused(ZPZ_DECODE, &options);

    zpz_stream only_alloc = {.alloc = allocator_alloc};
    zpz_stream only_free = {.free = allocator_free};
    EXPECT_STATUS(zpz_init(&only_alloc, ZPZ_ENCODE, NULL), ZPZ_E_USAGE);
    EXPECT_STATUS(zpz_init(&only_free, ZPZ_DECODE, NULL), ZPZ_E_USAGE);
}
END_TEST

static void expect_no_stream(zpz_stream *stream)
{
    zpz_stream copy = {0};
    EXPECT_STATUS(zpz_process(stream), ZPZ_E_USAGE);
    EXPECT_STATUS(zpz_flush(stream, ZPZ_FINISH), ZPZ_E_USAGE);
    EXPECT_STATUS(zpz_reset(stream), ZPZ_E_USAGE);
    EXPECT_STATUS(zpz_copy(&copy, stream), ZPZ_E_USAGE);
    EXPECT_EQ(zpz_memory_wanted(stream), 0);
    zpz_end(stream);
}

START_TEST(calls_without_a_stream)
{
    zpz_stream stream = {0};
    expect_no_stream(NULL);
    expect_no_stream(&stream);
    EXPECT_STATUS(zpz_init(&stream, ZPZ_ENCODE, NULL), ZPZ_OK);
    EXPECT_STATUS(zpz_copy(NULL, &stream), ZPZ_E_USAGE);
    EXPECT_STATUS(zpz_copy(&stream, &stream), ZPZ_E_USAGE);
    zpz_end(&stream);
    expect_no_stream(&stream);
}
END_TEST

/* Every call repeats the error and moves nothing. A reset then clears it. */
static void expect_stuck(struct driver *driver, zpz_status error)
{
    const zpz_stream before = driver->stream;
    struct bytes more = sample(SAMPLE_TEXT, 10, 2);
    EXPECT(before.msg != NULL);
    EXPECT_STATUS(driver_process(driver, more), error);
    for (zpz_flush_mode mode = ZPZ_SYNC; mode <= ZPZ_FINISH; mode++)
        EXPECT_STATUS(driver_flush(driver, NO_BYTES, mode), error);
    EXPECT_MENTION(driver->stream.msg, before.msg);
    EXPECT_EQ(driver->stream.total_in, before.total_in);
    EXPECT_EQ(driver->stream.total_out, before.total_out);
    bytes_free(&more);

    driver_reset(driver);
    EXPECT_STATUS(driver_process(driver, NO_BYTES), ZPZ_NEED_INPUT);
}

START_TEST(bad_arguments_stick)
{
    struct driver driver;
    driver_start(&driver, (zpz_direction)_i, NULL, UNSPLIT);

    EXPECT_STATUS(zpz_flush(&driver.stream, (zpz_flush_mode)0), ZPZ_E_USAGE);
    expect_stuck(&driver, ZPZ_E_USAGE);
    EXPECT_STATUS(zpz_flush(&driver.stream, (zpz_flush_mode)5), ZPZ_E_USAGE);
    expect_stuck(&driver, ZPZ_E_USAGE);

    /* The driver leaves both pointers NULL between calls. */
    driver.stream.avail_in = 1;
    EXPECT_STATUS(zpz_process(&driver.stream), ZPZ_E_USAGE);
    expect_stuck(&driver, ZPZ_E_USAGE);
    driver.stream.avail_out = 1;
    EXPECT_STATUS(zpz_process(&driver.stream), ZPZ_E_USAGE);
    expect_stuck(&driver, ZPZ_E_USAGE);
    driver_end(&driver);
}
END_TEST

START_TEST(no_input_may_follow_a_finish)
{
    struct bytes data = sample(SAMPLE_TEXT, 100, 3);
    struct driver encoder;
    driver_start(&encoder, ZPZ_ENCODE, NULL, UNSPLIT);

    EXPECT_STATUS(driver_flush(&encoder, data, ZPZ_FINISH), ZPZ_STREAM_END);
    EXPECT_STATUS(driver_process(&encoder, data), ZPZ_E_USAGE);
    expect_stuck(&encoder, ZPZ_E_USAGE);

    EXPECT_STATUS(driver_process(&encoder, data), ZPZ_NEED_INPUT);
    EXPECT_STATUS(zpz_flush(&encoder.stream, ZPZ_FINISH), ZPZ_NEED_OUTPUT);
    EXPECT_STATUS(driver_flush(&encoder, data, ZPZ_FINISH), ZPZ_E_USAGE);
    expect_stuck(&encoder, ZPZ_E_USAGE);
    driver_end(&encoder);
    bytes_free(&data);
}
END_TEST

START_TEST(decoding_errors_stick)
{
    struct bytes data = sample(SAMPLE_TEXT, 1000, 4);
    struct bytes coded = encode(NULL, data);
    struct driver decoder;
    driver_start(&decoder, ZPZ_DECODE, NULL, UNSPLIT);

    EXPECT_STATUS(driver_process(&decoder, data), ZPZ_E_FORMAT);
    expect_stuck(&decoder, ZPZ_E_FORMAT);
    EXPECT_STATUS(driver_flush(&decoder, bytes_head(coded, 100), ZPZ_FINISH), ZPZ_E_TRUNCATED);
    expect_stuck(&decoder, ZPZ_E_TRUNCATED);
    coded.data[coded.size / 2] ^= 1;
    EXPECT_STATUS(driver_process(&decoder, coded), ZPZ_E_DATA);
    expect_stuck(&decoder, ZPZ_E_DATA);

    coded.data[coded.size / 2] ^= 1;
    EXPECT_STATUS(driver_process(&decoder, coded), ZPZ_STREAM_END);
    EXPECT_BYTES(decoder.output, data);
    driver_end(&decoder);
    bytes_free(&coded);
    bytes_free(&data);
}
END_TEST

START_TEST(resource_errors_stick)
{
    zpz_options options = default_options();
    options.output_limit = 1000;
    struct bytes data = sample(SAMPLE_RANDOM, 100000, 5);
    struct allocator allocator = {.keep_failing = true};
    struct driver encoder;
    EXPECT_STATUS(driver_try_start(&encoder, ZPZ_ENCODE, &options, UNSPLIT, &allocator), ZPZ_OK);

    allocator.fail_at = allocator.requests + 1;
    EXPECT_STATUS(driver_flush(&encoder, data, ZPZ_FINISH), ZPZ_E_MEMORY);
    allocator.keep_failing = false;
    expect_stuck(&encoder, ZPZ_E_MEMORY);
    EXPECT_STATUS(driver_flush(&encoder, data, ZPZ_FINISH), ZPZ_E_LIMIT);
    expect_stuck(&encoder, ZPZ_E_LIMIT);
    driver_end(&encoder);
    bytes_free(&data);
}
END_TEST

static zpz_cause cause_of_decoding(zpz_format format, const uint8_t *data, size_t size)
{
    uint8_t output[64];
    zpz_options options = default_options();
    zpz_stream stream = {
        .next_in = data, .avail_in = size, .next_out = output, .avail_out = sizeof output};
    options.format = format;
    EXPECT_STATUS(zpz_init(&stream, ZPZ_DECODE, &options), ZPZ_OK);
    zpz_flush(&stream, ZPZ_FINISH);
    zpz_cause cause = zpz_stream_cause(&stream);
    EXPECT_STATUS(zpz_reset(&stream), ZPZ_OK);
    EXPECT(zpz_stream_cause(&stream) == ZPZ_CAUSE_OTHER);
    zpz_end(&stream);
    return cause;
}

START_TEST(causes_tell_errors_apart)
{
    zpz_options options = default_options();
    options.full_header = 1;
    struct bytes data = sample(SAMPLE_TEXT, 30, 1);
    struct bytes coded = encode(&options, data);
    uint8_t *last = coded.data + coded.size - 1;
    EXPECT(cause_of_decoding(ZPZ_FORMAT_ZPZ, coded.data, coded.size) == ZPZ_CAUSE_OTHER);
    EXPECT(cause_of_decoding(ZPZ_FORMAT_ZPZ, coded.data, coded.size / 2) == ZPZ_CAUSE_OTHER);
    EXPECT(cause_of_decoding(ZPZ_FORMAT_ZPZ, coded.data, coded.size - 1) == ZPZ_CAUSE_END_RECORD);
    *last ^= 1;
    EXPECT(cause_of_decoding(ZPZ_FORMAT_ZPZ, coded.data, coded.size) == ZPZ_CAUSE_END_RECORD);

    /* The last marker starts the end record. */
    while (memcmp(last - 3, coded.data, 4) != 0)
        last--;
    *last ^= 1;
    EXPECT(cause_of_decoding(ZPZ_FORMAT_ZPZ, coded.data, coded.size) == ZPZ_CAUSE_RECORD_HEAD);
    EXPECT(cause_of_decoding(ZPZ_FORMAT_PDF, (const uint8_t *)"\x3C\x00", 2) ==
           ZPZ_CAUSE_NO_END_CODE);
    EXPECT(zpz_stream_cause(NULL) == ZPZ_CAUSE_OTHER);
    bytes_free(&coded);
    bytes_free(&data);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, the_defaults);
    tcase_add_loop_test(tests, block_sizes, ZPZ_LEVEL_MIN, ZPZ_LEVEL_MAX + 1);
    tcase_add_test(tests, options_out_of_range);
    tcase_add_test(tests, reserved_options_must_be_zero);
    tcase_add_test(tests, bad_arguments_to_init);
    tcase_add_test(tests, calls_without_a_stream);
    tcase_add_loop_test(tests, bad_arguments_stick, ZPZ_ENCODE, ZPZ_DECODE + 1);
    tcase_add_test(tests, no_input_may_follow_a_finish);
    tcase_add_test(tests, decoding_errors_stick);
    tcase_add_test(tests, resource_errors_stick);
    tcase_add_test(tests, causes_tell_errors_apart);
}
