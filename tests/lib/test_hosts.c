/* SPDX-License-Identifier: BSD-2-Clause */

/* Threads in host programs that fork, or that have much thread-local data. */

#include <pthread.h>
#include <stdlib.h>
#include <sys/wait.h>
#include <unistd.h>

#include <zpz/reader.h>

#include "support/job.h"
#include "support/source.h"
#include "support/suite.h"

/* Every test here runs with just too much of this for a stack of the library's plain size. */
static _Thread_local volatile char host_data[500 * 1024];

static zpz_options two_threads(size_t block_size)
{
    zpz_options options = default_options();
    options.threads = 2;
    options.block_size = block_size;
    return options;
}

/* Returns true in the child. The parent waits for it, and expects success. */
static bool in_child(void)
{
    int status = -1;
    pid_t child = fork();
    if (child == 0) {
        alarm(120);
        return true;
    }
    EXPECT(child > 0 && waitpid(child, &status, 0) == child && status == 0);
    return false;
}

START_TEST(workers_have_room_beside_thread_local_data)
{
    zpz_options options = two_threads(100000);
    struct bytes data = sample(SAMPLE_TEXT, 400000, 1);
    host_data[0] = 1;
    expect_same_bytes(&options, data, UNSPLIT);
    bytes_free(&data);
}
END_TEST

START_TEST(a_child_goes_on_after_a_wait)
{
    zpz_options options = two_threads(BZZ_SMALL_BLOCK);
    options.format = _i < 2 ? ZPZ_FORMAT_ZPZ : ZPZ_FORMAT_BZZ;
    zpz_direction direction = _i % 2 == 0 ? ZPZ_ENCODE : ZPZ_DECODE;
    struct bytes data = sample(SAMPLE_TEXT, 8 * BZZ_SMALL_BLOCK, 1);
    struct job job = job_new(&options, direction, data);
    struct driver driver;
    driver_start(&driver, direction, &options, UNSPLIT);
    EXPECT_STATUS(driver_flush(&driver, bytes_head(job.input, job.input.size / 2), ZPZ_WAIT),
                  ZPZ_OK);

    bool is_child = in_child();
    job_finish(&job, &driver);
    driver_end(&driver);
    if (is_child)
        _exit(0);
    job_free(&job);
    bytes_free(&data);
}
END_TEST

/* Allocator hooks that hold a worker in the middle of a block. */
struct gate {
    pthread_t caller;
    int arrived[2];
    int released[2];
};

static void *alloc_at_gate(void *opaque, size_t size)
{
    const struct gate *gate = opaque;
    char byte = 0;
    if (!pthread_equal(pthread_self(), gate->caller) &&
        (write(gate->arrived[1], &byte, 1) != 1 || read(gate->released[0], &byte, 1) != 0))
        abort();
    return malloc(size);
}

static void free_at_gate(void *opaque, void *address)
{
    (void)opaque;
    free(address);
}

START_TEST(a_child_with_a_block_in_flight_fails_but_can_end_or_reset)
{
    struct gate gate = {.caller = pthread_self()};
    zpz_options options = two_threads(2048);
    struct bytes data = sample(SAMPLE_TEXT, 65536, 1);
    options.full_header = 1;
    struct bytes small = encode(&options, bytes_head(data, 2048));
    options.block_size = data.size;
    options.concatenated = 1;
    struct bytes large = encode(&options, data);
    struct bytes room = bytes_new(2 * data.size);
    zpz_stream stream = {.next_in = small.data,
                         .avail_in = small.size,
                         .next_out = room.data,
                         .avail_out = room.size,
                         .alloc = alloc_at_gate,
                         .free = free_at_gate,
                         .opaque = &gate};
    char byte = 0;
    EXPECT(pipe(gate.arrived) == 0 && pipe(gate.released) == 0);
    EXPECT_STATUS(zpz_init(&stream, ZPZ_DECODE, &options), ZPZ_OK);
    EXPECT_STATUS(zpz_flush(&stream, ZPZ_WAIT), ZPZ_OK);

    /* The thread that the small block started needs more memory for the large one. */
    stream.next_in = large.data;
    stream.avail_in = large.size;
    EXPECT_STATUS(zpz_process(&stream), ZPZ_NEED_INPUT);
    EXPECT(read(gate.arrived[0], &byte, 1) == 1);
    if (in_child()) {
        if (_i > 0) {
            EXPECT_STATUS(_i == 1 ? zpz_flush(&stream, ZPZ_FINISH) : zpz_resync(&stream, NULL),
                          ZPZ_E_USAGE);
            EXPECT_MENTION(stream.msg, "fork");
            EXPECT_STATUS(zpz_reset(&stream), ZPZ_OK);
            stream.next_in = small.data;
            stream.avail_in = small.size;
            EXPECT_STATUS(zpz_flush(&stream, ZPZ_FINISH), ZPZ_STREAM_END);
            EXPECT_EQ(stream.total_out, 2048);
        }
        zpz_end(&stream);
        _exit(0);
    }
    close(gate.released[1]);
    EXPECT_STATUS(zpz_flush(&stream, ZPZ_FINISH), ZPZ_STREAM_END);
    EXPECT_BYTES(bytes_range(room, 2048, (size_t)stream.total_out), data);
    zpz_end(&stream);
    bytes_free(&room);
    bytes_free(&large);
    bytes_free(&small);
    bytes_free(&data);
}
END_TEST

START_TEST(a_child_can_reset_an_encoder_that_a_worker_left_in_its_turn)
{
    struct gate gate = {.caller = pthread_self()};
    zpz_options options = two_threads(70000);
    options.window = ZPZ_WINDOW_AUTO;
    struct bytes data = sample_repeats(140000, 20000, 1);
    struct bytes coded = encode(&options, bytes_head(data, 69000));
    struct bytes room = bytes_new(2 * data.size);
    zpz_stream stream = {.next_in = data.data,
                         .avail_in = data.size,
                         .next_out = room.data,
                         .avail_out = room.size,
                         .alloc = alloc_at_gate,
                         .free = free_at_gate,
                         .opaque = &gate};
    char byte = 0;
    EXPECT(pipe(gate.arrived) == 0 && pipe(gate.released) == 0);
    EXPECT_STATUS(zpz_init(&stream, ZPZ_ENCODE, &options), ZPZ_OK);

    /* The first job allocates the window in its turn, and the second waits for that. */
    EXPECT_STATUS(zpz_process(&stream), ZPZ_NEED_INPUT);
    EXPECT(read(gate.arrived[0], &byte, 1) == 1);
    if (in_child()) {
        zpz_stream copy;
        EXPECT_STATUS(zpz_flush(&stream, ZPZ_FINISH), ZPZ_E_USAGE);
        EXPECT_STATUS(zpz_copy(&copy, &stream), ZPZ_E_USAGE);
        EXPECT_MENTION(copy.msg, "fork");
        EXPECT_STATUS(zpz_reset(&stream), ZPZ_OK);
        EXPECT_STATUS(zpz_copy(&copy, &stream), ZPZ_OK);
        zpz_end(&copy);
        stream.next_in = data.data;
        stream.avail_in = 69000;
        EXPECT_STATUS(zpz_flush(&stream, ZPZ_FINISH), ZPZ_STREAM_END);
        EXPECT_BYTES(bytes_head(room, (size_t)stream.total_out), coded);
        zpz_end(&stream);
        _exit(0);
    }
    close(gate.released[1]);
    EXPECT_STATUS(zpz_flush(&stream, ZPZ_FINISH), ZPZ_STREAM_END);
    expect_decodes_to(&options, bytes_head(room, (size_t)stream.total_out), data);
    zpz_end(&stream);
    bytes_free(&room);
    bytes_free(&coded);
    bytes_free(&data);
}
END_TEST

START_TEST(a_reader_works_in_a_child_at_any_time)
{
    zpz_options options = two_threads(50000);
    struct bytes data = sample(SAMPLE_TEXT, 400000, 1);
    struct bytes coded = encode(&options, data);
    struct bytes room = bytes_new(data.size + 1);
    struct memory_file file = {.content = coded};
    zpz_source source = memory_source(&file);
    zpz_reader reader = {0};
    size_t count = 0;
    EXPECT_STATUS(zpz_reader_open(&reader, &source, &options), ZPZ_OK);
    EXPECT_STATUS(zpz_reader_select(&reader, 0, data.size), ZPZ_OK);
    EXPECT_STATUS(zpz_reader_read(&reader, room.data, 1, &count), ZPZ_OK);

    bool is_child = in_child();
    EXPECT_STATUS(zpz_reader_read(&reader, room.data + 1, data.size, &count), ZPZ_STREAM_END);
    EXPECT_BYTES(bytes_head(room, 1 + count), data);
    zpz_reader_close(&reader);
    if (is_child)
        _exit(0);
    bytes_free(&room);
    bytes_free(&coded);
    bytes_free(&data);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, workers_have_room_beside_thread_local_data);
    tcase_add_loop_test(tests, a_child_goes_on_after_a_wait, 0, 4);
    tcase_add_loop_test(tests, a_child_with_a_block_in_flight_fails_but_can_end_or_reset, 0, 3);
    tcase_add_test(tests, a_child_can_reset_an_encoder_that_a_worker_left_in_its_turn);
    tcase_add_test(tests, a_reader_works_in_a_child_at_any_time);
}
