/* SPDX-License-Identifier: BSD-2-Clause */

/* Dictionaries, changes of level, resynchronising and copying refuse what they cannot do. */

#include <zpz/reader.h>

#include "support/source.h"
#include "support/suite.h"

static const uint8_t dictionary[] = "a dictionary";

START_TEST(a_stream_that_was_not_started)
{
    zpz_stream stream = {0};
    EXPECT_STATUS(zpz_set_dictionary(&stream, dictionary, sizeof dictionary), ZPZ_E_USAGE);
    EXPECT_STATUS(zpz_set_level(&stream, 1, ZPZ_METHOD_AUTO), ZPZ_E_USAGE);
    EXPECT_STATUS(zpz_resync(&stream, NULL), ZPZ_E_USAGE);
    EXPECT_STATUS(zpz_resync(NULL, NULL), ZPZ_E_USAGE);
    EXPECT(stream.msg != NULL && stream.state == NULL);
}
END_TEST

START_TEST(a_refused_call_leaves_the_encoder_as_it_was)
{
    struct bytes data = sample(SAMPLE_TEXT, 300, 1);
    struct bytes coded = encode(NULL, data);
    struct driver driver;
    zpz_stream copy = {0};
    driver_start(&driver, ZPZ_ENCODE, NULL, UNSPLIT);
    EXPECT_STATUS(zpz_set_dictionary(&driver.stream, NULL, 1), ZPZ_E_USAGE);
    EXPECT_MENTION(driver.stream.msg, "NULL");
    EXPECT_STATUS(driver_process(&driver, data), ZPZ_NEED_INPUT);
    EXPECT_STATUS(zpz_set_dictionary(&driver.stream, dictionary, sizeof dictionary), ZPZ_E_USAGE);

    driver.stream.alloc = allocator_alloc;
    EXPECT_STATUS(zpz_copy(&copy, &driver.stream), ZPZ_E_USAGE);
    EXPECT(copy.state == NULL);
    driver.stream.alloc = NULL;

    EXPECT_STATUS(driver_flush(&driver, NO_BYTES, ZPZ_FINISH), ZPZ_STREAM_END);
    EXPECT_BYTES(driver.output, coded);
    driver_end(&driver);
    bytes_free(&coded);
    bytes_free(&data);
}
END_TEST

START_TEST(an_error_outlasts_a_dictionary_and_a_change_of_level)
{
    zpz_options options = default_options();
    options.output_limit = 1;
    struct driver driver;
    driver_start(&driver, ZPZ_ENCODE, &options, UNSPLIT);
    EXPECT_STATUS(driver_flush(&driver, TEXT("data"), ZPZ_FINISH), ZPZ_E_LIMIT);
    EXPECT_STATUS(zpz_set_dictionary(&driver.stream, dictionary, sizeof dictionary), ZPZ_E_LIMIT);
    EXPECT_STATUS(zpz_set_level(&driver.stream, 1, ZPZ_METHOD_AUTO), ZPZ_E_LIMIT);
    driver_end(&driver);
}
END_TEST

START_TEST(resynchronising_needs_its_input)
{
    zpz_stream stream = {0};
    EXPECT_STATUS(zpz_init(&stream, ZPZ_DECODE, NULL), ZPZ_OK);
    stream.avail_in = 1;
    EXPECT_STATUS(zpz_resync(&stream, NULL), ZPZ_E_USAGE);
    EXPECT_MENTION(stream.msg, "NULL");
    zpz_end(&stream);
}
END_TEST

START_TEST(a_reader_refuses_null_and_reads_on)
{
    struct memory_file file = {.content = encode(NULL, TEXT("data"))};
    zpz_source source = memory_source(&file);
    zpz_reader reader = {0};
    uint8_t room[8];
    size_t count = 0;
    EXPECT_STATUS(zpz_reader_open(&reader, &source, NULL), ZPZ_OK);
    EXPECT_STATUS(zpz_reader_block(&reader, 0, NULL), ZPZ_E_USAGE);
    EXPECT_STATUS(zpz_reader_set_dictionary(&reader, NULL, 1), ZPZ_E_USAGE);
    EXPECT_STATUS(zpz_reader_read(&reader, room, sizeof room, &count), ZPZ_STREAM_END);
    EXPECT_BYTES(((struct bytes){room, count, 0}), TEXT("data"));
    zpz_reader_close(&reader);
    bytes_free(&file.content);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_stream_that_was_not_started);
    tcase_add_test(tests, a_refused_call_leaves_the_encoder_as_it_was);
    tcase_add_test(tests, an_error_outlasts_a_dictionary_and_a_change_of_level);
    tcase_add_test(tests, resynchronising_needs_its_input);
    tcase_add_test(tests, a_reader_refuses_null_and_reads_on);
}
