/* SPDX-License-Identifier: BSD-2-Clause */

/* Init, reset, copy and end. */

#include <string.h>

#include "support/job.h"
#include "support/suite.h"

START_TEST(copy_reset_and_end_at_any_point)
{
    zpz_options options = variant_options(_i);
    struct bytes data = sample(SAMPLE_TEXT, 2 * SMALL_BLOCK + (size_t)_i, 1);
    for (zpz_direction direction = ZPZ_ENCODE; direction <= ZPZ_DECODE; direction++) {
        expect_copies_agree(&options, direction, data);
        expect_reset_starts_over(&options, direction, data);
        expect_end_frees_all(&options, direction, data);
    }
    bytes_free(&data);
}
END_TEST

static void replace_by_copy(struct driver *driver)
{
    struct driver copy;
    EXPECT_STATUS(driver_copy(&copy, driver), ZPZ_OK);
    driver_end(driver);
    *driver = copy;
}

/* A sync flush may leave a model alive for the next block. */
START_TEST(a_copy_continues_a_chain_of_flushes)
{
    const size_t interval = 150;
    zpz_options options = variant_options(_i);
    struct bytes data = sample(SAMPLE_TEXT, 3 * SMALL_BLOCK, 2);
    struct job job = {encode_flushed(&options, data, interval, ZPZ_SYNC, NULL), data};

    struct driver driver;
    driver_start(&driver, ZPZ_ENCODE, &options, UNSPLIT);
    for (size_t start = 0; start < data.size; start += interval) {
        struct bytes part = bytes_range(data, start, start + interval);
        EXPECT_STATUS(driver_process(&driver, part), ZPZ_NEED_INPUT);
        EXPECT_STATUS(zpz_flush(&driver.stream, ZPZ_SYNC), ZPZ_NEED_OUTPUT);
        replace_by_copy(&driver);
        EXPECT_STATUS(driver_flush(&driver, NO_BYTES, ZPZ_SYNC), ZPZ_OK);
    }
    job_finish(&(struct job){data, job.input}, &driver);
    driver_end(&driver);

    driver_start(&driver, ZPZ_DECODE, &options, RANDOM_SPLITS(2));
    while (job_step(&job, &driver))
        replace_by_copy(&driver);
    job_finish(&job, &driver);
    driver_end(&driver);
    job_free(&job);
}
END_TEST

START_TEST(a_reset_ends_a_chain_of_flushes)
{
    zpz_options options = variant_options(_i);
    struct bytes data = sample(SAMPLE_TEXT, 200, 3);
    struct bytes coded = encode_flushed(&options, data, data.size, ZPZ_SYNC, NULL);
    struct driver encoder;
    driver_start(&encoder, ZPZ_ENCODE, &options, UNSPLIT);
    EXPECT_STATUS(driver_flush(&encoder, data, ZPZ_SYNC), ZPZ_OK);
    driver_reset(&encoder);
    EXPECT_STATUS(driver_flush(&encoder, data, ZPZ_SYNC), ZPZ_OK);
    job_finish(&(struct job){data, coded}, &encoder);
    driver_end(&encoder);
    bytes_free(&coded);
    bytes_free(&data);
}
END_TEST

START_TEST(a_reset_keeps_the_allocations)
{
    zpz_options options = variant_options(_i);
    struct bytes data = sample(SAMPLE_TEXT, 3 * SMALL_BLOCK, 4);
    for (zpz_direction direction = ZPZ_ENCODE; direction <= ZPZ_DECODE; direction++) {
        struct job job = job_new(&options, direction, data);
        struct allocator allocator = {0};
        struct driver driver;
        EXPECT_STATUS(driver_try_start(&driver, direction, &options, UNSPLIT, &allocator), ZPZ_OK);
        job_finish(&job, &driver);

        const struct allocator warm = allocator;
        driver_reset(&driver);
        EXPECT_EQ(allocator.live_bytes, warm.live_bytes);
        job_finish(&job, &driver);
        EXPECT_EQ(allocator.requests, warm.requests);
        driver_end(&driver);
        job_free(&job);
    }
    bytes_free(&data);
}
END_TEST

static void expect_same_buffers(const zpz_stream *a, const zpz_stream *b)
{
    EXPECT(a->next_in == b->next_in && a->avail_in == b->avail_in);
    EXPECT(a->next_out == b->next_out && a->avail_out == b->avail_out);
}

START_TEST(what_each_call_does_to_the_public_fields)
{
    static const uint8_t input[] = "not a compressed stream";
    uint8_t output[8];
    struct allocator allocator = {0};
    const zpz_stream given = {input, sizeof input, 11, output, sizeof output, 22, .msg = "stale"};
    zpz_stream stream = given;
    USE_ALLOCATOR(&stream, &allocator);

    EXPECT_STATUS(zpz_init(&stream, ZPZ_DECODE, NULL), ZPZ_OK);
    expect_same_buffers(&stream, &given);
    EXPECT(stream.total_in == 0 && stream.total_out == 0 && stream.msg == NULL);
    EXPECT_STATUS(zpz_process(&stream), ZPZ_E_FORMAT);

    zpz_stream copy = {0};
    EXPECT_STATUS(zpz_copy(&copy, &stream), ZPZ_OK);
    expect_same_buffers(&copy, &stream);
    EXPECT(copy.alloc == stream.alloc && copy.free == stream.free && copy.opaque == &allocator);
    EXPECT_STATUS(zpz_process(&copy), ZPZ_E_FORMAT);

    zpz_end(&stream);
    zpz_end(&stream);
    EXPECT_EQ(stream.total_in, copy.total_in);
    EXPECT(copy.msg != NULL);
    EXPECT_MENTION(stream.msg, copy.msg);
    zpz_end(&copy);
    EXPECT_EQ(allocator.live_blocks, 0);
}
END_TEST

START_TEST(init_copies_the_options_and_reads_the_hooks)
{
    zpz_options options = small_blocks(ZPZ_METHOD_AUTO);
    struct bytes data = sample(SAMPLE_TEXT, 3 * SMALL_BLOCK, 5);
    struct job job = job_new(&options, ZPZ_ENCODE, data);
    struct allocator allocator = {0};
    struct driver encoder;
    EXPECT_STATUS(driver_try_start(&encoder, ZPZ_ENCODE, &options, UNSPLIT, &allocator), ZPZ_OK);
    memset(&options, 0xFF, sizeof options);
    encoder.stream.opaque = NULL;

    driver_reset(&encoder);
    job_finish(&job, &encoder);
    driver_end(&encoder);
    EXPECT_EQ(allocator.live_blocks, 0);
    job_free(&job);
    bytes_free(&data);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, copy_reset_and_end_at_any_point, 0, variant_count());
    /* Chains are the same at every level. */
    tcase_add_loop_test(tests, a_copy_continues_a_chain_of_flushes, 0, method_count() + 1);
    tcase_add_loop_test(tests, a_reset_ends_a_chain_of_flushes, 0, variant_count());
    tcase_add_loop_test(tests, a_reset_keeps_the_allocations, 0, variant_count());
    tcase_add_test(tests, what_each_call_does_to_the_public_fields);
    tcase_add_test(tests, init_copies_the_options_and_reads_the_hooks);
}
