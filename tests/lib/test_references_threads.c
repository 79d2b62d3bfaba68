/* SPDX-License-Identifier: BSD-2-Clause */

/* Patches on several threads. */

#include "support/patching.h"
#include "support/suite.h"

static zpz_options patch_options(int level)
{
    zpz_options options = default_options();
    options.level = level;
    options.block_size = 32768;
    options.threads = 1;
    return options;
}

/* It has copies from the reference, and from its own window. */
static struct bytes newer_version(struct bytes old)
{
    struct bytes data = sample(SAMPLE_TEXT, 40000, 3);
    struct bytes changed = edited(old, 3000, 2);
    struct bytes again = bytes_clone(data);
    bytes_append(&data, changed);
    bytes_append(&data, again);
    bytes_free(&again);
    bytes_free(&changed);
    return data;
}

START_TEST(threads_change_no_byte)
{
    struct bytes old = sample(SAMPLE_RANDOM, 300000, 1);
    struct bytes data = newer_version(old);
    zpz_options options = patch_options(1 + 2 * _i);
    options.window = ZPZ_WINDOW_MIN;
    struct bytes alone = make_patch(&options, old, data);
    EXPECT_AT_MOST(alone.size, data.size / 8);

    options.threads = 2 + _i;
    options.verify = _i % 2;
    struct bytes patch = make_patch(&options, old, data);
    EXPECT_BYTES(patch, alone);
    expect_patch_gives(&options, old, patch, data);

    zpz_source file = shared_source(&patch);
    zpz_source reference = shared_source(&old);
    zpz_reader reader = {0};
    struct rng rng = {1};
    EXPECT_STATUS(zpz_reader_open(&reader, &file, &options), ZPZ_OK);
    EXPECT_STATUS(zpz_reader_set_reference(&reader, &reference), ZPZ_OK);
    for (size_t i = 0, at = data.size - 50000; i < 30; i++, at = rng_below(&rng, data.size))
        EXPECT_STATUS(read_checked(&reader, at, bytes_range(data, at, at + rng_size(&rng, 17))),
                      ZPZ_OK);
    zpz_reader_close(&reader);
    bytes_free(&patch);
    bytes_free(&alone);
    bytes_free(&data);
    bytes_free(&old);
}
END_TEST

START_TEST(nor_under_a_memory_limit)
{
    struct bytes old = sample(SAMPLE_RANDOM, 1 << 20, 1);
    struct bytes data = newer_version(old);
    zpz_source reference = shared_source(&old);
    struct allocator allocator = {0};
    zpz_options options = patch_options(2);
    options.window = ZPZ_WINDOW_AUTO;
    options.memory_limit = (uint64_t)5 << (20 + _i);
    struct bytes alone = make_patch(&options, old, data);

    options.threads = 4;
    struct outcome made = run_with_reference(ZPZ_ENCODE, &options, &reference, data, &allocator);
    EXPECT_BYTES(made.output, alone);
    EXPECT_AT_MOST(allocator.peak_bytes, options.memory_limit);
    bytes_free(&made.output);
    bytes_free(&alone);
    bytes_free(&data);
    bytes_free(&old);
}
END_TEST

/* The limit leaves the cache smaller than the reference, so the workers must read it again. */
START_TEST(a_worker_reports_a_failed_read)
{
    struct bytes old = sample(SAMPLE_RANDOM, 4 << 20, 1);
    struct bytes shrinking = old;
    zpz_source reference = shared_source(&shrinking);
    zpz_options options = patch_options(1);
    struct driver encoder;
    options.threads = 3;
    options.memory_limit = 3 << 20;
    driver_start(&encoder, ZPZ_ENCODE, &options, UNSPLIT);
    EXPECT_STATUS(zpz_set_reference(&encoder.stream, &reference), ZPZ_OK);
    shrinking.size = 100000;
    EXPECT_STATUS(driver_flush(&encoder, bytes_head(old, 400000), ZPZ_FINISH), ZPZ_E_IO);
    EXPECT_MENTION(encoder.stream.msg, "reference");
    driver_end(&encoder);
    bytes_free(&old);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, threads_change_no_byte, 0, 3);
    tcase_add_loop_test(tests, nor_under_a_memory_limit, 0, 2);
    tcase_add_test(tests, a_worker_reports_a_failed_read);
}
