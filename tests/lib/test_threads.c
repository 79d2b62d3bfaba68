/* SPDX-License-Identifier: BSD-2-Clause */

/* Every promise of the stream API again, with blocks coded on other threads. */

#include <pthread.h>

#include "support/job.h"
#include "support/suite.h"

static const int thread_counts[] = {2, 3, 8};

static zpz_options threaded_options(int index)
{
    zpz_options options = small_blocks(ZPZ_METHOD_AUTO);
    options.threads = thread_counts[index];
    return options;
}

START_TEST(any_thread_count_gives_the_same_bytes)
{
    static const int counts[] = {0, 2, 5, ZPZ_THREADS_MAX};
    zpz_options options = variant_options(_i);
    struct bytes data = sample(SAMPLE_MIXED, 12 * SMALL_BLOCK + (size_t)_i, (uint64_t)_i);
    for (size_t i = 0; i < COUNT_OF(counts); i++) {
        NOTE_CASE("%d threads", counts[i]);
        options.threads = counts[i];
        expect_same_bytes(&options, data, UNSPLIT);
        expect_same_bytes(&options, data, RANDOM_SPLITS(i));
    }
    bytes_free(&data);
}
END_TEST

/* Slow and quick blocks by turns, so that they finish out of order. */
START_TEST(uneven_blocks_come_out_in_order)
{
    zpz_options options = threaded_options(_i);
    options.block_size = 30000;
    struct bytes data = NO_BYTES;
    for (unsigned block = 0; block < 12; block++) {
        struct bytes part = sample(block % 3 == 0 ? SAMPLE_TEXT : SAMPLE_ZEROS, 30000, block);
        bytes_append(&data, part);
        bytes_free(&part);
    }
    expect_same_bytes(&options, data, UNSPLIT);
    bytes_free(&data);
}
END_TEST

START_TEST(buffers)
{
    zpz_options options = threaded_options(_i);
    struct bytes trailer = sample(SAMPLE_RANDOM, 16, 1);
    for (size_t size = 0; size <= 4 * SMALL_BLOCK; size += 2 * SMALL_BLOCK) {
        struct bytes data = sample(SAMPLE_RUNS, size, 1);
        expect_same_bytes(&options, data, BYTEWISE);
        expect_exact_output_suffices(&options, data);
        expect_stop_before(&options, data, trailer);
        bytes_free(&data);
    }
    bytes_free(&trailer);
}
END_TEST

START_TEST(flushes)
{
    zpz_options options = method_options(_i);
    for (unsigned seed = 0; seed < 9; seed++) {
        NOTE_CASE("seed %u", seed);
        options.threads = thread_counts[seed % COUNT_OF(thread_counts)];
        struct bytes data = sample(seed % 2 == 0 ? SAMPLE_TEXT : SAMPLE_MIXED, 15000, seed);
        expect_flushes_deliver(&options, data, RANDOM_SPLITS(seed));
        bytes_free(&data);
    }
}
END_TEST

/* Chained blocks that arrive all at once must still be decoded one after another. */
START_TEST(chains_and_joined_streams_in_one_piece)
{
    zpz_options options = threaded_options(_i);
    options.concatenated = 1;
    struct job job = {0};
    for (int variant = 0; variant < variant_count(); variant++) {
        zpz_options encoding = variant_options(variant);
        struct bytes data = sample(SAMPLE_MIXED, (size_t)(variant % 4) * 2000, (uint64_t)variant);
        struct bytes coded = encode_flushed(&encoding, data, 150, ZPZ_SYNC, NULL);
        bytes_append(&job.input, coded);
        bytes_append_zeros(&job.input, (size_t)(variant % 2));
        bytes_append(&job.output, data);
        bytes_free(&coded);
        bytes_free(&data);
    }
    expect_decodes_to(&options, job.input, job.output);
    job_free(&job);
}
END_TEST

START_TEST(damage_gives_what_one_thread_gives)
{
    zpz_options options = threaded_options(_i);
    struct bytes data = sample(SAMPLE_TEXT, 6 * SMALL_BLOCK, 2);
    struct bytes coded = encode(&options, data);
    for (size_t position = (size_t)_i; position < coded.size; position += 97) {
        NOTE_CASE("byte %zu of %zu", position, coded.size);
        struct bytes cut = bytes_head(coded, position);
        EXPECT_EQ(expect_rejected(&options, cut, data), expect_rejected(NULL, cut, data));

        /* The first fault is the one to report, though a later one may be found sooner. */
        coded.data[position] ^= 4;
        struct bytes damaged = bytes_head(coded, coded.size - 1);
        struct outcome alone = run_stream(ZPZ_DECODE, NULL, damaged, UNSPLIT, NULL);
        EXPECT(alone.status < 0);
        EXPECT_MENTION(expect_error(&options, damaged, alone.status, alone.output), alone.msg);
        bytes_free(&alone.output);
        coded.data[position] ^= 4;
    }
    bytes_free(&coded);
    bytes_free(&data);
}
END_TEST

START_TEST(copy_reset_and_end_with_blocks_in_flight)
{
    zpz_options options = threaded_options(_i);
    struct bytes data = sample(SAMPLE_TEXT, 6 * SMALL_BLOCK + (size_t)_i, 3);
    for (zpz_direction direction = ZPZ_ENCODE; direction <= ZPZ_DECODE; direction++) {
        expect_copies_agree(&options, direction, data);
        expect_reset_starts_over(&options, direction, data);
        expect_end_frees_all(&options, direction, data);
    }
    bytes_free(&data);
}
END_TEST

START_TEST(any_allocation_may_fail)
{
    zpz_options options = threaded_options(_i);
    struct bytes data = sample(SAMPLE_TEXT, 6 * SMALL_BLOCK, 4);
    for (zpz_direction direction = ZPZ_ENCODE; direction <= ZPZ_DECODE; direction++) {
        expect_refusals_handled(&options, direction, data);
        expect_copy_refusals_handled(&options, direction, data);
    }
    bytes_free(&data);
}
END_TEST

START_TEST(the_estimate_and_the_limits)
{
    zpz_options options = threaded_options(_i);
    options.block_size = 8000;
    struct bytes data = sample(SAMPLE_MIXED, 100000, 5);
    for (zpz_direction direction = ZPZ_ENCODE; direction <= ZPZ_DECODE; direction++) {
        expect_estimate_holds(&options, direction, data);
        expect_memory_limit_holds(&options, direction, data);
        expect_output_limit_holds(&options, direction, data);
    }
    bytes_free(&data);
}
END_TEST

START_TEST(a_memory_limit_costs_threads_and_not_the_result)
{
    zpz_direction direction = (zpz_direction)_i;
    zpz_options options = default_options();
    options.block_size = 20000;
    struct bytes data = sample(SAMPLE_MIXED, 170000, 6);
    struct job job = job_new(&options, direction, data);
    uint64_t for_one_thread = zpz_memory_estimate(direction, &options);

    options.threads = 8;
    for (uint64_t halves = 2; halves <= 7; halves++) {
        options.memory_limit = for_one_thread * halves / 2;
        struct allocator allocator = {0};
        struct outcome outcome = run_stream(direction, &options, job.input, UNSPLIT, &allocator);
        EXPECT_STATUS(outcome.status, ZPZ_STREAM_END);
        EXPECT_BYTES(outcome.output, job.output);
        EXPECT_AT_MOST(allocator.peak_bytes, options.memory_limit);
        bytes_free(&outcome.output);
    }
    job_free(&job);
    bytes_free(&data);
}
END_TEST

struct errand {
    struct bytes data;
    struct bytes coded;
    struct bytes decoded;
    zpz_status status;
};

static void *run_errand(void *argument)
{
    struct errand *errand = argument;
    struct bytes *coded = &errand->coded;
    zpz_options options = threaded_options(0);
    errand->status =
        zpz_compress(coded->data, &coded->size, errand->data.data, errand->data.size, &options);
    if (errand->status == ZPZ_OK) {
        errand->status = zpz_decompress(errand->decoded.data, &errand->decoded.size, coded->data,
                                        coded->size, NULL, &options);
    }
    return NULL;
}

/* Nothing is coded before the threads start, so any first-use set-up would race here. */
START_TEST(separate_streams_on_separate_threads)
{
    struct errand errands[4];
    pthread_t threads[COUNT_OF(errands)];
    for (size_t i = 0; i < COUNT_OF(errands); i++) {
        errands[i] = (struct errand){sample(SAMPLE_TEXT, 20000, i), bytes_new(30000),
                                     bytes_new(20000), ZPZ_E_USAGE};
    }
    for (size_t i = 0; i < COUNT_OF(errands); i++)
        EXPECT(pthread_create(&threads[i], NULL, run_errand, &errands[i]) == 0);
    for (size_t i = 0; i < COUNT_OF(errands); i++) {
        EXPECT(pthread_join(threads[i], NULL) == 0);
        EXPECT_STATUS(errands[i].status, ZPZ_OK);
        EXPECT_BYTES(errands[i].decoded, errands[i].data);
        bytes_free(&errands[i].decoded);
        bytes_free(&errands[i].coded);
        bytes_free(&errands[i].data);
    }
}
END_TEST

START_TEST(a_failed_allocation_costs_threads_and_not_the_result)
{
    zpz_direction direction = _i % 2 == 0 ? ZPZ_ENCODE : ZPZ_DECODE;
    zpz_options options = format_options(_i < 2 ? ZPZ_FORMAT_ZPZ : ZPZ_FORMAT_BZZ);
    options.block_size = 65536;
    struct bytes data = sample(SAMPLE_TEXT, 12 * 65536, 1);
    struct job job = job_new(&options, direction, data);
    struct allocator alone = {0};
    struct outcome outcome = run_stream(direction, &options, job.input, UNSPLIT, &alone);
    bytes_free(&outcome.output);

    options.threads = 8;
    for (uint64_t halves = 2; halves < 6; halves++) {
        struct allocator allocator = {.capacity = alone.peak_bytes * halves / 2 + 8192};
        outcome = run_stream(direction, &options, job.input, UNSPLIT, &allocator);
        EXPECT_STATUS(outcome.status, ZPZ_STREAM_END);
        EXPECT_BYTES(outcome.output, job.output);
        EXPECT(halves > 2 || allocator.refusals > 0);
        bytes_free(&outcome.output);
    }
    job_free(&job);
    bytes_free(&data);
}
END_TEST

START_TEST(a_wait_delivers_what_one_thread_has_and_changes_no_byte)
{
    zpz_direction direction = _i % 2 == 0 ? ZPZ_ENCODE : ZPZ_DECODE;
    zpz_options options = format_options((zpz_format)(_i / 2));
    options.block_size = BZZ_SMALL_BLOCK;
    struct bytes data = sample(SAMPLE_TEXT, 9 * BZZ_SMALL_BLOCK, 1);
    struct job job = job_new(&options, direction, data);
    struct driver alone;
    struct driver threaded;
    driver_start(&alone, direction, &options, UNSPLIT);
    options.threads = 3;
    driver_start(&threaded, direction, &options, RANDOM_SPLITS(1));
    for (size_t third = job.input.size / 3, i = 0; i < 2; i++) {
        struct bytes piece = bytes_range(job.input, i * third, (i + 1) * third);
        EXPECT_STATUS(driver_process(&alone, piece), ZPZ_NEED_INPUT);
        EXPECT_STATUS(driver_flush(&threaded, piece, ZPZ_WAIT), ZPZ_OK);
        EXPECT_BYTES(threaded.output, alone.output);
    }
    job_finish(&job, &threaded);
    driver_end(&threaded);
    driver_end(&alone);
    job_free(&job);
    bytes_free(&data);
}
END_TEST

void add_tests(TCase *tests)
{
    int counts = (int)COUNT_OF(thread_counts);
    tcase_add_test(tests, separate_streams_on_separate_threads);
    tcase_add_loop_test(tests, any_thread_count_gives_the_same_bytes, 0, variant_count());
    tcase_add_loop_test(tests, uneven_blocks_come_out_in_order, 0, counts);
    tcase_add_loop_test(tests, a_failed_allocation_costs_threads_and_not_the_result, 0, 4);
    tcase_add_loop_test(tests, a_wait_delivers_what_one_thread_has_and_changes_no_byte, 0, 4);
    tcase_add_loop_test(tests, buffers, 0, counts);
    tcase_add_loop_test(tests, flushes, 0, method_count());
    tcase_add_loop_test(tests, chains_and_joined_streams_in_one_piece, 0, counts);
    tcase_add_loop_test(tests, damage_gives_what_one_thread_gives, 0, counts);
    tcase_add_loop_test(tests, copy_reset_and_end_with_blocks_in_flight, 0, counts);
    tcase_add_loop_test(tests, any_allocation_may_fail, 0, counts);
    tcase_add_loop_test(tests, the_estimate_and_the_limits, 0, counts);
    tcase_add_loop_test(tests, a_memory_limit_costs_threads_and_not_the_result, ZPZ_ENCODE,
                        ZPZ_DECODE + 1);
}
