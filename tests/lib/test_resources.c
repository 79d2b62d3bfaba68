/* SPDX-License-Identifier: BSD-2-Clause */

/* Failed allocations, the memory estimate, the limits and the bound. */

#include "support/suite.h"

#define MIB (UINT64_C(1) << 20)

START_TEST(any_allocation_may_fail)
{
    zpz_options options = variant_options(_i);
    struct bytes data = sample(SAMPLE_TEXT, 3 * SMALL_BLOCK + 100, 1);
    for (zpz_direction direction = ZPZ_ENCODE; direction <= ZPZ_DECODE; direction++) {
        expect_refusals_handled(&options, direction, data);
        expect_copy_refusals_handled(&options, direction, data);
    }
    bytes_free(&data);
}
END_TEST

START_TEST(the_estimate_covers_the_peak)
{
    static const size_t block_sizes[] = {SMALL_BLOCK, 20000};
    zpz_options options = variant_options(_i);
    for (size_t i = 0; i < COUNT_OF(block_sizes); i++) {
        options.block_size = block_sizes[i];
        for (enum sample_kind kind = SAMPLE_TEXT; kind <= SAMPLE_RUNS; kind++) {
            NOTE_CASE("blocks of %zu, kind %d", block_sizes[i], (int)kind);
            struct bytes data = sample(kind, 2 * block_sizes[i] + 1, 2);
            expect_estimate_holds(&options, ZPZ_ENCODE, data);
            expect_estimate_holds(&options, ZPZ_DECODE, data);
            bytes_free(&data);
        }
    }
}
END_TEST

START_TEST(the_estimate_is_near_the_peak_for_large_blocks)
{
    zpz_direction direction = (zpz_direction)_i;
    zpz_options options = default_options();
    options.block_size = MIB / 2;
    struct bytes data = sample(SAMPLE_MIXED, MIB + 1, 3);
    uint64_t peak = expect_estimate_holds(&options, direction, data);
    EXPECT_AT_MOST(zpz_memory_estimate(direction, &options), 2 * peak);
    bytes_free(&data);
}
END_TEST

START_TEST(the_estimate_is_within_8_blocks_a_thread_plus_16_mib)
{
    static const uint64_t block_sizes[] = {0, ZPZ_BLOCK_SIZE_MIN, MIB, ZPZ_BLOCK_SIZE_MAX};
    zpz_options options = variant_options(_i);
    for (size_t i = 0; i < COUNT_OF(block_sizes); i++) {
        options.block_size = block_sizes[i];
        uint64_t block_size = zpz_block_size(&options);
        for (options.threads = 1; options.threads <= 8; options.threads *= 2) {
            NOTE_CASE("block size %zu, %d threads", (size_t)block_size, options.threads);
            uint64_t all_blocks = block_size * (uint64_t)options.threads;
            for (zpz_direction direction = ZPZ_ENCODE; direction <= ZPZ_DECODE; direction++) {
                EXPECT(zpz_memory_estimate(direction, &options) >= all_blocks);
                EXPECT_AT_MOST(zpz_memory_estimate(direction, &options), 8 * all_blocks + 16 * MIB);
            }
        }
    }
}
END_TEST

START_TEST(a_small_input_needs_little_whatever_the_block_size)
{
    zpz_options options = variant_options(_i);
    options.block_size = ZPZ_BLOCK_SIZE_MAX;
    struct bytes data = sample(SAMPLE_TEXT, 1024, 4);
    EXPECT_AT_MOST(expect_estimate_holds(&options, ZPZ_ENCODE, data), 4 * MIB);
    EXPECT_AT_MOST(expect_estimate_holds(&options, ZPZ_DECODE, data), 4 * MIB);
    options.memory_limit = 4 * MIB;
    expect_round_trip(&options, data);
    bytes_free(&data);
}
END_TEST

/* The peaks of an encoder and its decoder, over this many independent blocks. */
static uint64_t peak_over_blocks(unsigned count)
{
    zpz_options options = small_blocks(ZPZ_METHOD_STORED);
    struct bytes byte = bytes_new(1);
    struct allocator encoding = {0};
    struct allocator decoding = {0};
    struct driver encoder;
    struct splits splits = {SPLIT_NONE, 256, 0};
    EXPECT_STATUS(driver_try_start(&encoder, ZPZ_ENCODE, &options, splits, &encoding), ZPZ_OK);
    for (unsigned i = 0; i < count; i++)
        EXPECT_STATUS(driver_flush(&encoder, byte, ZPZ_FULL), ZPZ_OK);
    EXPECT_STATUS(driver_flush(&encoder, NO_BYTES, ZPZ_FINISH), ZPZ_STREAM_END);

    struct outcome outcome = run_stream(ZPZ_DECODE, &options, encoder.output, splits, &decoding);
    EXPECT_STATUS(outcome.status, ZPZ_STREAM_END);
    EXPECT_EQ(outcome.output.size, count);
    EXPECT_AT_MOST(encoding.peak_bytes, zpz_memory_estimate(ZPZ_ENCODE, &options));
    EXPECT_AT_MOST(decoding.peak_bytes, zpz_memory_estimate(ZPZ_DECODE, &options));
    bytes_free(&outcome.output);
    driver_end(&encoder);
    bytes_free(&byte);
    return encoding.peak_bytes + decoding.peak_bytes;
}

START_TEST(memory_does_not_grow_with_the_index)
{
    EXPECT_AT_MOST(peak_over_blocks(60000), peak_over_blocks(15000) + 1024);
}
END_TEST

START_TEST(the_memory_limit)
{
    zpz_options options = variant_options(_i);
    options.block_size = 20000;
    struct bytes data = sample(SAMPLE_TEXT, 45000, 5);
    expect_memory_limit_holds(&options, ZPZ_ENCODE, data);
    expect_memory_limit_holds(&options, ZPZ_DECODE, data);
    bytes_free(&data);
}
END_TEST

START_TEST(blocks_ahead_of_one_too_large_are_delivered)
{
    zpz_options options = default_options();
    options.memory_limit = 4 * MIB;
    struct bytes data = bytes_new(5 * MIB);
    struct driver encoder;
    driver_start(&encoder, ZPZ_ENCODE, NULL, UNSPLIT);
    EXPECT_STATUS(driver_flush(&encoder, bytes_head(data, 1000), ZPZ_FULL), ZPZ_OK);
    EXPECT_STATUS(driver_flush(&encoder, bytes_tail(data, 1000), ZPZ_FINISH), ZPZ_STREAM_END);
    EXPECT_MENTION(expect_error(&options, encoder.output, ZPZ_E_LIMIT, bytes_head(data, 1000)),
                   "memory");
    driver_end(&encoder);
    bytes_free(&data);
}
END_TEST

START_TEST(the_output_limit)
{
    zpz_options options = method_options(_i);
    struct bytes data = sample(SAMPLE_TEXT, 4 * SMALL_BLOCK, 6);
    expect_output_limit_holds(&options, ZPZ_ENCODE, data);
    expect_output_limit_holds(&options, ZPZ_DECODE, data);
    bytes_free(&data);
}
END_TEST

START_TEST(the_output_limit_spans_joined_streams)
{
    zpz_options options = default_options();
    struct bytes data = sample(SAMPLE_TEXT, 100, 7);
    struct bytes coded = encode(&options, data);
    struct bytes twice = bytes_clone(coded);
    bytes_append(&twice, coded);

    options.concatenated = 1;
    options.output_limit = 2 * data.size - 1;
    struct outcome outcome = run_stream(ZPZ_DECODE, &options, twice, UNSPLIT, NULL);
    EXPECT_STATUS(outcome.status, ZPZ_E_LIMIT);
    EXPECT(outcome.output.size >= data.size && outcome.output.size <= options.output_limit);
    bytes_free(&outcome.output);
    bytes_free(&twice);
    bytes_free(&coded);
    bytes_free(&data);
}
END_TEST

START_TEST(the_bound_covers_a_long_index)
{
    zpz_options options = small_blocks(ZPZ_METHOD_STORED);
    struct bytes data = bytes_new(10000 * SMALL_BLOCK + 1);
    expect_round_trip(&options, data);
    bytes_free(&data);
}
END_TEST

START_TEST(the_bound_grows_slowly_and_never_wraps)
{
    zpz_options options = small_blocks(ZPZ_METHOD_AUTO);
    size_t previous = 0;
    for (size_t size = 0; size < SIZE_MAX / 2; size += 1 + size / 3) {
        NOTE_CASE("%zu bytes", size);
        size_t bound = zpz_bound(size, &options);
        EXPECT(bound > size && bound >= previous);
        EXPECT_AT_MOST(bound - size, size / 8 + 1024);
        EXPECT_AT_MOST(zpz_bound(size, NULL) - size, size / 2000 + 1024);
        previous = bound;
    }
    EXPECT_EQ(zpz_bound(SIZE_MAX, NULL), 0);
    EXPECT_EQ(zpz_bound(SIZE_MAX - 10, NULL), 0);
    EXPECT_EQ(zpz_bound(SIZE_MAX - SIZE_MAX / 1000, &options), 0);
}
END_TEST

void add_tests(TCase *tests)
{
    int variants = variant_count();
    tcase_add_loop_test(tests, any_allocation_may_fail, 0, variants);
    tcase_add_loop_test(tests, the_estimate_covers_the_peak, 0, variants);
    tcase_add_loop_test(tests, the_estimate_is_near_the_peak_for_large_blocks, ZPZ_ENCODE,
                        ZPZ_DECODE + 1);
    tcase_add_loop_test(tests, the_estimate_is_within_8_blocks_a_thread_plus_16_mib, 0, variants);
    tcase_add_loop_test(tests, a_small_input_needs_little_whatever_the_block_size, 0, variants);
    tcase_add_test(tests, memory_does_not_grow_with_the_index);
    tcase_add_loop_test(tests, the_memory_limit, 0, variants);
    tcase_add_test(tests, blocks_ahead_of_one_too_large_are_delivered);
    tcase_add_loop_test(tests, the_output_limit, 0, method_count());
    tcase_add_test(tests, the_output_limit_spans_joined_streams);
    tcase_add_test(tests, the_bound_covers_a_long_index);
    tcase_add_test(tests, the_bound_grows_slowly_and_never_wraps);
}
