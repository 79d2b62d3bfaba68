/* SPDX-License-Identifier: BSD-2-Clause */

/* Data of awkward sizes and shapes comes back, within zpz_bound(). */

#include "support/suite.h"

static size_t round_trip_sample(const zpz_options *options, enum sample_kind kind, size_t size)
{
    NOTE_CASE("%zu bytes of kind %d, method %d, level %d", size, (int)kind, (int)options->method,
              options->level);
    struct bytes data = sample(kind, size, size);
    size_t coded_size = expect_round_trip(options, data);
    bytes_free(&data);
    return coded_size;
}

START_TEST(every_short_length)
{
    zpz_options options = method_options(_i);
    options.block_size = 0;
    for (size_t size = 0; size <= 300; size++) {
        round_trip_sample(&options, SAMPLE_TEXT, size);
        round_trip_sample(&options, (enum sample_kind)(1 + size % (SAMPLE_KINDS - 1)), size);
    }
}
END_TEST

START_TEST(every_short_length_with_the_levels_by_turns)
{
    zpz_options options = default_options();
    for (size_t size = 0; size <= 300; size++) {
        options.level = ZPZ_LEVEL_MIN + (int)(size % ZPZ_LEVEL_MAX);
        round_trip_sample(&options, (enum sample_kind)(size % SAMPLE_KINDS), size);
    }
}
END_TEST

START_TEST(around_multiples_of_the_block_size)
{
    static const size_t block_sizes[] = {ZPZ_BLOCK_SIZE_MIN, 2501};
    zpz_options options = variant_options(_i);
    for (size_t i = 0; i < COUNT_OF(block_sizes); i++) {
        options.block_size = block_sizes[i];
        for (size_t blocks = 1; blocks <= 3; blocks++) {
            size_t multiple = blocks * block_sizes[i];
            for (size_t size = multiple - 1; size <= multiple + 1; size++) {
                round_trip_sample(&options, SAMPLE_TEXT, size);
                round_trip_sample(&options, SAMPLE_RANDOM, size);
            }
        }
    }
}
END_TEST

/* Buffers grow, and fields widen, at powers of two. */
START_TEST(around_powers_of_two_in_one_block)
{
    zpz_options options = method_options(_i);
    options.block_size = 0;
    for (size_t power = 512; power <= 131072; power *= 2) {
        for (size_t size = power - 1; size <= power + 1; size++)
            round_trip_sample(&options, SAMPLE_MIXED, size);
    }
}
END_TEST

START_TEST(every_kind_with_every_method_at_every_level)
{
    zpz_options options = method_options(_i);
    options.block_size = 8192;
    for (options.level = ZPZ_LEVEL_MIN; options.level <= ZPZ_LEVEL_MAX; options.level++) {
        for (enum sample_kind kind = 0; kind < SAMPLE_KINDS; kind++)
            round_trip_sample(&options, kind, 12000 + (size_t)options.level);
    }
}
END_TEST

START_TEST(a_large_block)
{
    zpz_options options = default_options();
    round_trip_sample(&options, (enum sample_kind)_i, 1100003);
}
END_TEST

/* The zeros never reach the sorter; test_large_blocks.c has blocks that do. */
START_TEST(a_repeat_of_16_mib)
{
    zpz_options options = default_options();
    options.block_size = ZPZ_BLOCK_SIZE_MAX;
    struct bytes data = sample(SAMPLE_TEXT, 5000, 1);
    struct bytes tail = sample(SAMPLE_TEXT, 5000, 2);
    bytes_append_zeros(&data, (size_t)1 << 24);
    bytes_append(&data, tail);
    EXPECT_AT_MOST(expect_round_trip(&options, data), 20000);
    bytes_free(&tail);
    bytes_free(&data);
}
END_TEST

START_TEST(redundant_data_shrinks_at_every_level)
{
    zpz_options options = default_options();
    options.level = _i;
    EXPECT_AT_MOST(round_trip_sample(&options, SAMPLE_TEXT, 50000), 50000 / 2);
    EXPECT_AT_MOST(round_trip_sample(&options, SAMPLE_ZEROS, 50000), 50000 / 50);
    EXPECT_AT_MOST(round_trip_sample(&options, SAMPLE_PERIODIC, 50000), 50000 / 20);
}
END_TEST

START_TEST(random_data_grows_by_under_a_ten_thousandth)
{
    const size_t size = 2000000;
    zpz_options options = default_options();
    EXPECT_AT_MOST(round_trip_sample(&options, SAMPLE_RANDOM, size), size + size / 10000 - 1);
}
END_TEST

START_TEST(no_method_does_worse_than_storing)
{
    zpz_options options = variant_options(_i);
    zpz_options stored = small_blocks(ZPZ_METHOD_STORED);
    for (size_t size = 1; size < 5 * SMALL_BLOCK; size += 1 + size / 2) {
        EXPECT_AT_MOST(round_trip_sample(&options, SAMPLE_RANDOM, size),
                       round_trip_sample(&stored, SAMPLE_RANDOM, size));
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, every_short_length, 0, method_count());
    tcase_add_test(tests, every_short_length_with_the_levels_by_turns);
    tcase_add_loop_test(tests, around_multiples_of_the_block_size, 0, variant_count());
    tcase_add_loop_test(tests, around_powers_of_two_in_one_block, 0, method_count());
    tcase_add_loop_test(tests, every_kind_with_every_method_at_every_level, 0, method_count());
    tcase_add_loop_test(tests, a_large_block, 0, SAMPLE_KINDS);
    tcase_add_test(tests, a_repeat_of_16_mib);
    tcase_add_loop_test(tests, redundant_data_shrinks_at_every_level, ZPZ_LEVEL_MIN,
                        ZPZ_LEVEL_MAX + 1);
    tcase_add_test(tests, random_data_grows_by_under_a_ten_thousandth);
    tcase_add_loop_test(tests, no_method_does_worse_than_storing, 0, variant_count());
}
