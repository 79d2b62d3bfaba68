/* SPDX-License-Identifier: BSD-2-Clause */

/* The promises of the stream API while deflate streams are unpacked, and when they are not. */

#include "support/deflater.h"
#include "support/suite.h"
#include "support/unpacking.h"

#define MIB ((size_t)1 << 20)

/* A gzip file that has a third in the first job, and the rest in the second. */
static struct bytes spanning_data(void)
{
    struct bytes file = sample_gzip(70000, 1);
    struct bytes data = NO_BYTES;
    bytes_append_zeros(&data, MIB - file.size / 3);
    bytes_append(&data, file);
    bytes_free(&file);
    return data;
}

START_TEST(the_bytes_depend_on_no_threads_buffers_or_verifying)
{
    zpz_options options = unpacking_options();
    struct bytes data = spanning_data();
    options.window = _i % 2 ? ZPZ_WINDOW_AUTO : 0;
    struct bytes coded = encode(&options, data);
    EXPECT_EQ(report_unpacking(coded, data).block_count, 2);

    options.threads = 1 + _i;
    expect_same_bytes(&options, data, RANDOM_SPLITS((uint64_t)_i));
    options.verify = 1;
    struct bytes verified = encode(&options, data);
    EXPECT_BYTES(verified, coded);
    EXPECT_EQ(expect_unpacking_round_trip(&options, data).block_count, 2);
    bytes_free(&verified);
    bytes_free(&coded);
    bytes_free(&data);
}
END_TEST

START_TEST(a_second_copy_costs_nearly_nothing)
{
    zpz_options options = unpacking_options();
    struct bytes file = sample_gzip(100000, 1);
    struct bytes data = NO_BYTES;
    options.window = ZPZ_WINDOW_AUTO;
    bytes_append(&data, file);
    bytes_append_zeros(&data, (size_t[]){0, MIB - file.size * 3 / 2, MIB}[_i]);

    struct unpacking_report once = expect_unpacking_round_trip(&options, data);
    bytes_append(&data, file);
    struct unpacking_report twice = expect_unpacking_round_trip(&options, data);
    EXPECT(once.block_count == 1 && twice.block_count == 1);
    EXPECT_AT_MOST(twice.coded_size, once.coded_size + 200);
    bytes_free(&data);
    bytes_free(&file);
}
END_TEST

START_TEST(a_short_copy_does_not_cut_a_stream)
{
    zpz_options options = unpacking_options();
    struct bytes file = sample_gzip(200000, 1);
    struct bytes data = NO_BYTES;
    options.window = ZPZ_WINDOW_AUTO;
    bytes_append(&data, bytes_range(file, 5000, 10000));
    bytes_append_zeros(&data, MIB);
    bytes_append(&data, file);
    EXPECT(expect_unpacking_round_trip(&options, data).unpacked_size >= file.size - 20);
    bytes_free(&data);
    bytes_free(&file);
}
END_TEST

/* Each piece is too long for a chain, in which nothing is unpacked. */
START_TEST(only_a_full_flush_forgets_a_stream)
{
    zpz_options options = unpacking_options();
    struct bytes file = sample_gzip(400000, 1);
    options.block_size = 4 * MIB;
    struct bytes coded =
        encode_flushed(&options, file, file.size / 2 + 1, _i ? ZPZ_FULL : ZPZ_SYNC, NULL);
    EXPECT(file.size / 2 > 65536);
    expect_decodes_to(&options, coded, file);
    EXPECT_EQ(report_unpacking(coded, file).unpacked_size > file.size - 20, !_i);
    EXPECT(report_unpacking(coded, file).unpacked_size > file.size / 2 - 20);
    options.threads = 2;
    expect_flushes_deliver(&options, file, RANDOM_SPLITS((uint64_t)_i));
    bytes_free(&coded);
    bytes_free(&file);
}
END_TEST

START_TEST(a_copy_or_a_reset_in_mid_stream_changes_nothing)
{
    zpz_options options = unpacking_options();
    struct bytes data = spanning_data();
    struct bytes coded = encode(&options, data);
    struct driver source;
    struct driver copy;
    options.threads = 1 + _i;
    driver_start(&source, ZPZ_ENCODE, &options, UNSPLIT);
    EXPECT(driver_process(&source, bytes_head(data, MIB + 100)) > 0);
    EXPECT_STATUS(driver_copy(&copy, &source), ZPZ_OK);

    /* The rest of the stream must mean nothing to an encoder that was reset. */
    struct bytes rest = encode(&options, bytes_tail(data, MIB));
    driver_reset(&source);
    EXPECT_STATUS(driver_flush(&source, bytes_tail(data, MIB), ZPZ_FINISH), ZPZ_STREAM_END);
    EXPECT_BYTES(source.output, rest);
    driver_end(&source);

    EXPECT_STATUS(driver_flush(&copy, bytes_tail(data, MIB + 100), ZPZ_FINISH), ZPZ_STREAM_END);
    EXPECT_BYTES(copy.output, coded);
    driver_end(&copy);
    bytes_free(&rest);
    bytes_free(&coded);
    bytes_free(&data);
}
END_TEST

START_TEST(refusals_and_limits_are_handled)
{
    zpz_options options = unpacking_options();
    zpz_direction direction = _i % 2 ? ZPZ_DECODE : ZPZ_ENCODE;
    struct bytes data = spanning_data();
    options.threads = 1 + _i / 2;
    expect_refusals_handled(&options, direction, data);

    /* This copies at two thirds of the data, which is just within the second job. */
    bytes_append_zeros(&data, MIB * 3 / 2 + 300 - data.size);
    expect_copy_refusals_handled(&options, direction, data);
    if (direction == ZPZ_DECODE)
        expect_memory_limit_holds(&options, direction, data);
    bytes_free(&data);
}
END_TEST

static size_t count_unpacked_blocks(zpz_options options)
{
    struct bytes file = sample_gzip(20000, 1);
    size_t count = expect_unpacking_round_trip(&options, file).block_count;
    bytes_free(&file);
    return count;
}

START_TEST(levels_from_7_up_unpack)
{
    zpz_options options = default_options();
    options.level = _i;
    EXPECT_EQ(count_unpacked_blocks(options), _i >= 7);
}
END_TEST

#define EXPECT_BLOCKS_WITH(option, value, count)                                                   \
    do {                                                                                           \
        zpz_options options = unpacking_options();                                                 \
        options.option = (value);                                                                  \
        NOTE_CASE(#option " = " #value);                                                           \
        EXPECT_EQ(count_unpacked_blocks(options), count);                                          \
    } while (0)

START_TEST(some_options_turn_it_off)
{
    EXPECT_BLOCKS_WITH(transforms, ZPZ_TRANSFORMS_NONE, 0);
    EXPECT_BLOCKS_WITH(fast_decode, 1, 0);
    EXPECT_BLOCKS_WITH(rsyncable, 1, 0);
    EXPECT_BLOCKS_WITH(method, ZPZ_METHOD_REGIONS, 0);
    EXPECT_BLOCKS_WITH(method, ZPZ_METHOD_BWT, 0);
    EXPECT_BLOCKS_WITH(format_version, 1, 0);
    EXPECT_BLOCKS_WITH(format_version, 2, 0);
    EXPECT_BLOCKS_WITH(format_version, 3, 1);
    EXPECT_BLOCKS_WITH(block_size, MIB / 4, 0);
    EXPECT_BLOCKS_WITH(parity, 10, 1);
}
END_TEST

START_TEST(it_gives_way_to_a_memory_limit)
{
    zpz_options options = unpacking_options();
    options.block_size = 8 * MIB;
    uint64_t estimate = zpz_memory_estimate(ZPZ_ENCODE, &options);
    options.memory_limit = estimate;
    EXPECT_EQ(count_unpacked_blocks(options), 1);
    options.memory_limit = estimate / 2;
    EXPECT_EQ(count_unpacked_blocks(options), 0);
}
END_TEST

START_TEST(it_cannot_be_asked_for)
{
    zpz_options options = unpacking_options();
    struct driver driver;
    options.method = (zpz_method)27;
    EXPECT_STATUS(driver_try_start(&driver, ZPZ_ENCODE, &options, UNSPLIT, NULL), ZPZ_E_USAGE);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, the_bytes_depend_on_no_threads_buffers_or_verifying, 0, 4);
    tcase_add_loop_test(tests, a_second_copy_costs_nearly_nothing, 0, 3);
    tcase_add_test(tests, a_short_copy_does_not_cut_a_stream);
    tcase_add_loop_test(tests, only_a_full_flush_forgets_a_stream, 0, 2);
    tcase_add_loop_test(tests, a_copy_or_a_reset_in_mid_stream_changes_nothing, 0, 2);
    tcase_add_loop_test(tests, refusals_and_limits_are_handled, 0, 4);
    tcase_add_loop_test(tests, levels_from_7_up_unpack, ZPZ_LEVEL_MIN, ZPZ_LEVEL_MAX + 1);
    tcase_add_test(tests, some_options_turn_it_off);
    tcase_add_test(tests, it_gives_way_to_a_memory_limit);
    tcase_add_test(tests, it_cannot_be_asked_for);
}
