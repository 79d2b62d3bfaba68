/* SPDX-License-Identifier: BSD-2-Clause */

/* Streams with a window keep the promises of the stream API. */

#include <pthread.h>
#include <stdlib.h>

#include "support/patchwork.h"
#include "support/source.h"
#include "support/store.h"
#include "support/suite.h"

#define KIB ((size_t)1024)

static zpz_options window_options(int level, size_t block_size, uint64_t window)
{
    zpz_options options = default_options();
    options.level = level;
    options.block_size = block_size;
    options.window = window;
    return options;
}

#define SETTING_COUNT 4

/* Both kinds of method, and windows that wrap, are smaller than a block, and never fill. */
static zpz_options setting(int index)
{
    static const uint64_t windows[SETTING_COUNT] = {20000, 40 * KIB, 3000, ZPZ_WINDOW_MAX};
    zpz_options options = window_options(index % 2 == 0 ? 3 : 2, 8 * KIB, windows[index]);
    options.threads = index < 2 ? 3 : 1;
    options.verify = index == 1 || index == 2;
    return options;
}

static struct bytes twice(struct bytes part)
{
    struct bytes data = NO_BYTES;
    bytes_append(&data, part);
    bytes_append(&data, part);
    bytes_free(&part);
    return data;
}

START_TEST(the_bytes_depend_on_neither_threads_nor_buffers)
{
    zpz_options options = setting(_i);
    struct bytes data = sample_repeats(150000, 30000, (uint64_t)_i);
    expect_round_trip(&options, data);
    expect_same_bytes(&options, data, RANDOM_SPLITS((uint64_t)_i));
    expect_same_bytes(&options, bytes_head(data, 20000), BYTEWISE);
    expect_flushes_deliver(&options, data, RANDOM_SPLITS(7));
    expect_exact_output_suffices(&options, data);
    bytes_free(&data);
}
END_TEST

START_TEST(all_kinds_of_data_round_trip)
{
    zpz_options options = setting(_i % SETTING_COUNT);
    struct bytes data = twice(sample((enum sample_kind)_i, 17000, 1));
    expect_round_trip(&options, data);
    bytes_free(&data);
}
END_TEST

/* The contents differ so much that the job is split, and the copies with it. */
START_TEST(the_blocks_of_one_job_share_out_its_copies)
{
    zpz_options options = window_options(3, 2048 * KIB, 4096 * KIB);
    struct bytes data = sample(SAMPLE_TEXT, 400000, 1);
    struct bytes rest = sample(SAMPLE_RUNS, 600000, 2);
    struct bytes noise = sample(SAMPLE_RANDOM, 2000, 3);
    for (size_t place = 0; place < rest.size; place += 50000) {
        bytes_append(&data, bytes_range(rest, place, place + 50000));
        bytes_append(&data, noise);
    }
    for (size_t i = 0; i < 10 * noise.size; i++)
        data.data[i / noise.size * 39000 + i % noise.size] = noise.data[i % noise.size];
    options.verify = 1;
    expect_round_trip(&options, data);
    bytes_free(&noise);
    bytes_free(&rest);
    bytes_free(&data);
}
END_TEST

START_TEST(a_repeat_is_found_only_within_the_window)
{
    zpz_options options = window_options(_i, 8 * KIB, 128 * KIB);
    struct bytes data = twice(sample(SAMPLE_RANDOM, 64 * KIB, 1));
    EXPECT_AT_MOST(expect_round_trip(&options, data), 68 * KIB);
    options.window = 32 * KIB;
    EXPECT(expect_round_trip(&options, data) > data.size);
    bytes_free(&data);
}
END_TEST

START_TEST(copied_bytes_take_no_room_in_the_window)
{
    zpz_options options = window_options(2, 8 * KIB, 64 * KIB);
    struct bytes data = twice(twice(twice(twice(sample(SAMPLE_RANDOM, 32 * KIB, 1)))));
    EXPECT_AT_MOST(expect_round_trip(&options, data), 56 * KIB);
    bytes_free(&data);
}
END_TEST

/* The second block has more short repeats than a job has room for as copies. */
START_TEST(dense_copies_leave_the_window_intact)
{
    const size_t size = 10 * KIB * KIB;
    zpz_options options = window_options(3, size, 64 * KIB * KIB);
    struct bytes data = sample(SAMPLE_RANDOM, 3 * size, 1);
    for (size_t at = 0; at < size; at += 32)
        memcpy(data.data + size + at, data.data + at, 16);
    memcpy(data.data + 2 * size, data.data, size);
    struct bytes coded = encode(&options, data);
    EXPECT_AT_MOST(coded.size, 2 * size);
    expect_decodes_to(&options, coded, data);
    bytes_free(&coded);
    bytes_free(&data);
}
END_TEST

START_TEST(a_log_of_recurring_messages_is_smaller_than_at_level_2)
{
    zpz_options options = window_options(2, 1024 * KIB, 32 * KIB * KIB);
    struct bytes data = sample_log(4096 * KIB, 64);
    struct bytes fast = encode(&options, data);
    options.level = _i == 0 ? 6 : 9;
    EXPECT_AT_MOST(expect_round_trip(&options, data), fast.size);
    bytes_free(&fast);
    bytes_free(&data);
}
END_TEST

START_TEST(an_input_without_copies_in_one_block_pays_nothing)
{
    static const size_t sizes[] = {0, 1, 5000, 65536, 100000};
    zpz_options options = full_header_options();
    struct bytes data = sample(SAMPLE_RANDOM, sizes[_i], 1);
    struct bytes plain = encode(&options, data);
    options.window = ZPZ_WINDOW_AUTO;
    struct bytes coded = encode(&options, data);
    EXPECT_BYTES(coded, plain);
    bytes_free(&coded);
    bytes_free(&plain);
    bytes_free(&data);
}
END_TEST

START_TEST(a_full_flush_empties_the_window)
{
    zpz_options options = window_options(2, 8 * KIB, 128 * KIB);
    struct bytes data = twice(twice(sample(SAMPLE_RANDOM, 16 * KIB, 1)));
    size_t cuts[2];
    struct bytes synced = encode_flushed(&options, data, 32 * KIB, ZPZ_SYNC, NULL);
    struct bytes coded = encode_flushed(&options, data, 32 * KIB, ZPZ_FULL, cuts);
    EXPECT_AT_MOST(synced.size, 20 * KIB);
    EXPECT_AT_MOST(coded.size, 36 * KIB);

    struct driver decoder;
    struct bytes rest = bytes_tail(coded, cuts[0]);
    uint64_t offset = 0;
    driver_start(&decoder, ZPZ_DECODE, &options, UNSPLIT);
    decoder.stream.next_in = rest.data;
    decoder.stream.avail_in = rest.size;
    EXPECT_STATUS(zpz_resync(&decoder.stream, &offset), ZPZ_OK);
    EXPECT_EQ(offset, 32 * KIB);
    EXPECT_STATUS(
        driver_flush(&decoder, bytes_tail(rest, (size_t)decoder.stream.total_in), ZPZ_FINISH),
        ZPZ_STREAM_END);
    EXPECT_BYTES(decoder.output, bytes_tail(data, 32 * KIB));
    driver_end(&decoder);
    bytes_free(&coded);
    bytes_free(&synced);
    bytes_free(&data);
}
END_TEST

START_TEST(a_full_flush_takes_effect_between_the_right_jobs)
{
    zpz_options options = window_options(_i, 8 * KIB, 128 * KIB);
    struct bytes data = sample_repeats(200000, 20000, 1);
    struct bytes alone = encode_flushed(&options, data, 45 * KIB, ZPZ_FULL, NULL);
    options.threads = 4;
    struct bytes coded = encode_flushed(&options, data, 45 * KIB, ZPZ_FULL, NULL);
    EXPECT_BYTES(coded, alone);
    bytes_free(&coded);
    bytes_free(&alone);
    bytes_free(&data);
}
END_TEST

START_TEST(the_window_outlasts_a_change_of_level_and_method)
{
    zpz_options options = window_options(3, 8 * KIB, 128 * KIB);
    struct bytes data = twice(twice(sample(SAMPLE_RANDOM, 16 * KIB, 1)));
    static const zpz_method methods[] = {ZPZ_METHOD_STORED, ZPZ_METHOD_LZ77, ZPZ_METHOD_AUTO};
    struct driver encoder;
    driver_start(&encoder, ZPZ_ENCODE, &options, UNSPLIT);
    for (size_t i = 0; i < COUNT_OF(methods); i++) {
        EXPECT_STATUS(driver_flush(&encoder, bytes_head(data, 16 * KIB), ZPZ_SYNC), ZPZ_OK);
        EXPECT_STATUS(zpz_set_level(&encoder.stream, 1, methods[i]), ZPZ_OK);
    }
    EXPECT_STATUS(driver_flush(&encoder, bytes_head(data, 16 * KIB), ZPZ_FINISH), ZPZ_STREAM_END);
    EXPECT_AT_MOST(encoder.output.size, 36 * KIB);
    expect_decodes_to(&options, encoder.output, data);
    expect_reader_gives(encoder.output, data, 1, 8);
    driver_end(&encoder);
    bytes_free(&data);
}
END_TEST

START_TEST(joined_streams_have_windows_of_their_own)
{
    struct bytes coded = NO_BYTES;
    struct bytes data = NO_BYTES;
    zpz_options options = default_options();
    for (unsigned i = 0; i < 4; i++) {
        struct patchwork part = patchwork_new((struct lie){0}, 12, i < 2 ? 16 : 8 * i, i);
        bytes_append(&coded, part.coded);
        bytes_append(&data, part.data);
        patchwork_free(&part);
    }
    options.concatenated = 1;
    options.threads = _i;
    expect_decodes_to(&options, coded, data);
    expect_reader_gives(coded, data, 4, 48);
    bytes_free(&data);
    bytes_free(&coded);
}
END_TEST

START_TEST(copies_resets_and_ends_work_at_any_point)
{
    zpz_options options = setting(_i / 2);
    zpz_direction direction = _i % 2 == 0 ? ZPZ_ENCODE : ZPZ_DECODE;
    struct bytes data = sample_repeats(50000, 20000, 1);
    expect_copies_agree(&options, direction, data);
    expect_reset_starts_over(&options, direction, data);
    expect_end_frees_all(&options, direction, data);
    bytes_free(&data);
}
END_TEST

START_TEST(allocations_may_fail_and_limits_hold)
{
    zpz_options options = setting(_i / 2);
    zpz_direction direction = _i % 2 == 0 ? ZPZ_ENCODE : ZPZ_DECODE;
    struct bytes data = sample_repeats(40000, 20000, 2);
    expect_refusals_handled(&options, direction, data);
    expect_copy_refusals_handled(&options, direction, data);
    expect_estimate_holds(&options, direction, data);
    expect_output_limit_holds(&options, direction, data);
    if (direction == ZPZ_DECODE)
        expect_memory_limit_holds(&options, direction, data);
    bytes_free(&data);
}
END_TEST

/* Hooks that refuse one of the workers' requests, most of which are for the window. */
struct refusal {
    pthread_t caller;
    int countdown;
};

static void *alloc_but_once(void *opaque, size_t size)
{
    struct refusal *refusal = opaque;
    bool is_refused = !pthread_equal(pthread_self(), refusal->caller) &&
                      __atomic_sub_fetch(&refusal->countdown, 1, __ATOMIC_RELAXED) == 0;
    return is_refused ? NULL : malloc(size);
}

static void free_plainly(void *opaque, void *address)
{
    (void)opaque;
    free(address);
}

START_TEST(jobs_run_again_in_order_if_one_gets_no_memory_in_its_turn)
{
    zpz_options options = setting(_i);
    struct bytes data = sample_repeats(100000, 20000, 1);
    struct bytes coded = encode(&options, data);
    struct bytes room = bytes_new(coded.size);
    options.threads = 4;
    for (int request = 1, left = 0; left <= 0; request++) {
        struct refusal refusal = {pthread_self(), request};
        zpz_stream stream = {.next_in = data.data,
                             .avail_in = data.size,
                             .next_out = room.data,
                             .avail_out = room.size,
                             .alloc = alloc_but_once,
                             .free = free_plainly,
                             .opaque = &refusal};
        NOTE_CASE("refusing request %d", request);
        EXPECT_STATUS(zpz_init(&stream, ZPZ_ENCODE, &options), ZPZ_OK);
        EXPECT_STATUS(zpz_flush(&stream, ZPZ_FINISH), ZPZ_STREAM_END);
        EXPECT_BYTES(bytes_head(room, (size_t)stream.total_out), coded);
        zpz_end(&stream);
        left = refusal.countdown;
    }
    bytes_free(&room);
    bytes_free(&coded);
    bytes_free(&data);
}
END_TEST

START_TEST(memory_follows_the_data)
{
    zpz_options options = window_options(2, 8 * KIB, 1024 * KIB * KIB);
    struct bytes data = sample_repeats(50000, 20000, 1);
    EXPECT_AT_MOST(expect_estimate_holds(&options, ZPZ_ENCODE, data), 2048 * KIB);
    EXPECT_AT_MOST(expect_estimate_holds(&options, ZPZ_DECODE, data), 256 * KIB);
    bytes_free(&data);
}
END_TEST

START_TEST(a_limit_shrinks_an_encoders_window)
{
    zpz_options options = window_options(2, 64 * KIB, 0);
    struct bytes data = sample_repeats(3000000, 500000, 1);
    uint64_t least = zpz_memory_estimate(ZPZ_ENCODE, &options);
    options.window = 64 * KIB * KIB;
    options.threads = 3;
    options.memory_limit = least;
    EXPECT_EQ(zpz_window_size(&options), 0);
    options.memory_limit = least + 2500 * KIB;
    EXPECT(zpz_window_size(&options) > 1024 * KIB && zpz_window_size(&options) < 2500 * KIB);
    EXPECT_EQ(zpz_block_size_that_fits(&options), 64 * KIB);

    struct allocator allocator = {0};
    struct outcome limited = run_stream(ZPZ_ENCODE, &options, data, UNSPLIT, &allocator);
    EXPECT_STATUS(limited.status, ZPZ_STREAM_END);
    EXPECT_AT_MOST(allocator.peak_bytes, options.memory_limit);
    options = window_options(2, 64 * KIB, zpz_window_size(&options));
    struct bytes coded = encode(&options, data);
    EXPECT_BYTES(limited.output, coded);

    /* This window has several pages. */
    options.window = 5000 * KIB;
    expect_memory_limit_holds(&options, ZPZ_DECODE, data);
    bytes_free(&coded);
    bytes_free(&limited.output);
    bytes_free(&data);
}
END_TEST

static zpz_status decode_with_store(const struct patchwork *patchwork, const zpz_options *options,
                                    struct memory_store *memory, struct allocator *allocator)
{
    zpz_window_store store = memory_store(memory);
    struct driver decoder;
    EXPECT_STATUS(driver_try_start(&decoder, ZPZ_DECODE, options, RANDOM_SPLITS(1), allocator),
                  ZPZ_OK);
    EXPECT_STATUS(zpz_set_window_store(&decoder.stream, &store), ZPZ_OK);
    zpz_status status = driver_flush(&decoder, patchwork->coded, ZPZ_FINISH);
    EXPECT_BYTES(decoder.output, status == ZPZ_STREAM_END
                                     ? patchwork->data
                                     : bytes_head(patchwork->data, decoder.output.size));
    driver_end(&decoder);
    EXPECT_EQ(allocator->live_blocks, 0);
    return status;
}

START_TEST(a_store_takes_a_window_that_does_not_fit)
{
    struct patchwork patchwork = patchwork_new((struct lie){0}, 200, 47, 1);
    zpz_options options = default_options();
    struct memory_store unused = {0};
    struct allocator ample = {0};
    options.threads = _i;
    EXPECT_STATUS(decode_with_store(&patchwork, &options, &unused, &ample), ZPZ_STREAM_END);
    EXPECT_EQ(unused.calls, 0);

    options.memory_limit = 100 * KIB;
    struct outcome refused = run_stream(ZPZ_DECODE, &options, patchwork.coded, UNSPLIT, NULL);
    EXPECT_STATUS(refused.status, ZPZ_E_LIMIT);
    EXPECT(refused.memory_wanted > options.memory_limit && refused.output.size > 0);
    bytes_free(&refused.output);

    for (uint64_t failure = 0; failure < 30; failure += 1 + failure / 2) {
        struct memory_store memory = {.fail_at = failure};
        struct allocator allocator = {0};
        EXPECT_STATUS(decode_with_store(&patchwork, &options, &memory, &allocator),
                      failure == 0 ? ZPZ_STREAM_END : ZPZ_E_IO);
        EXPECT_AT_MOST(allocator.peak_bytes, options.memory_limit);
        EXPECT_AT_MOST(memory.content.size, 60 * KIB);
        bytes_free(&memory.content);
    }
    patchwork_free(&patchwork);
}
END_TEST

START_TEST(a_store_takes_a_window_that_cannot_be_allocated)
{
    struct patchwork patchwork = patchwork_new((struct lie){0}, 200, 47, 1);
    zpz_options options = default_options();
    struct memory_store memory = {0};
    struct allocator allocator = {.capacity = 50 * KIB};
    EXPECT_STATUS(decode_with_store(&patchwork, &options, &memory, &allocator), ZPZ_STREAM_END);
    EXPECT(memory.calls > 0);
    bytes_free(&memory.content);
    patchwork_free(&patchwork);
}
END_TEST

START_TEST(a_store_is_set_once_on_a_new_decoder)
{
    struct memory_store memory = {0};
    zpz_window_store store = memory_store(&memory);
    struct driver driver;
    driver_start(&driver, ZPZ_ENCODE, NULL, UNSPLIT);
    EXPECT_STATUS(zpz_set_window_store(&driver.stream, &store), ZPZ_E_USAGE);
    driver_end(&driver);

    driver_start(&driver, ZPZ_DECODE, NULL, UNSPLIT);
    EXPECT_STATUS(zpz_set_window_store(&driver.stream, NULL), ZPZ_E_USAGE);
    EXPECT_STATUS(driver_process(&driver, TEXT("\x8F")), ZPZ_NEED_INPUT);
    EXPECT_STATUS(zpz_set_window_store(&driver.stream, &store), ZPZ_E_USAGE);
    driver_reset(&driver);
    EXPECT_STATUS(zpz_set_window_store(&driver.stream, &store), ZPZ_OK);
    EXPECT_STATUS(zpz_set_window_store(&driver.stream, &store), ZPZ_E_USAGE);
    driver_end(&driver);
}
END_TEST

START_TEST(the_options_are_completed_and_checked)
{
    zpz_options options = default_options();
    EXPECT_EQ(zpz_window_size(&options), 0);
    options.window = ZPZ_WINDOW_AUTO;
    for (options.level = ZPZ_LEVEL_MAX; options.level > 1; options.level--)
        EXPECT_EQ(zpz_window_size(&options), (options.level == 9 ? 512U : 128U) << 20);
    EXPECT_EQ(zpz_window_size(&options), 0);

    options = window_options(6, 0, ZPZ_WINDOW_AUTO);
    options.format_version = 1;
    EXPECT(zpz_window_size(&options) == 0 && zpz_bound(1, &options) > 0);
    options.window = ZPZ_WINDOW_MIN;
    EXPECT_EQ(zpz_bound(1, &options), 0);
    options = window_options(6, 0, ZPZ_WINDOW_MIN - 1);
    EXPECT_EQ(zpz_bound(1, &options), 0);
    options.window = ZPZ_WINDOW_MAX + 1;
    EXPECT_EQ(zpz_bound(1, &options), 0);
    options.window = 0;
    options.transforms = (zpz_transforms_mode)2;
    EXPECT_EQ(zpz_bound(1, &options), 0);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, the_bytes_depend_on_neither_threads_nor_buffers, 0, SETTING_COUNT);
    tcase_add_loop_test(tests, all_kinds_of_data_round_trip, 0, SAMPLE_KINDS);
    tcase_add_test(tests, the_blocks_of_one_job_share_out_its_copies);
    tcase_add_loop_test(tests, a_repeat_is_found_only_within_the_window, 1, 4);
    tcase_add_test(tests, copied_bytes_take_no_room_in_the_window);
    tcase_add_test(tests, dense_copies_leave_the_window_intact);
    tcase_add_loop_test(tests, a_log_of_recurring_messages_is_smaller_than_at_level_2, 0, 2);
    tcase_add_loop_test(tests, an_input_without_copies_in_one_block_pays_nothing, 0, 5);
    tcase_add_test(tests, a_full_flush_empties_the_window);
    tcase_add_loop_test(tests, a_full_flush_takes_effect_between_the_right_jobs, 2, 4);
    tcase_add_test(tests, the_window_outlasts_a_change_of_level_and_method);
    tcase_add_loop_test(tests, joined_streams_have_windows_of_their_own, 1, 4);
    tcase_add_loop_test(tests, copies_resets_and_ends_work_at_any_point, 0, 2 * SETTING_COUNT);
    tcase_add_loop_test(tests, allocations_may_fail_and_limits_hold, 0, 2 * SETTING_COUNT);
    tcase_add_loop_test(tests, jobs_run_again_in_order_if_one_gets_no_memory_in_its_turn, 0, 2);
    tcase_add_test(tests, memory_follows_the_data);
    tcase_add_test(tests, a_limit_shrinks_an_encoders_window);
    tcase_add_loop_test(tests, a_store_takes_a_window_that_does_not_fit, 1, 4);
    tcase_add_test(tests, a_store_takes_a_window_that_cannot_be_allocated);
    tcase_add_test(tests, a_store_is_set_once_on_a_new_decoder);
    tcase_add_test(tests, the_options_are_completed_and_checked);
}
