/* SPDX-License-Identifier: BSD-2-Clause */

/* A window in the library's temporary file, and copies of a decoder whose window has left memory.
 */

#include <errno.h>
#include <stdlib.h>
#include <unistd.h>

#include <zpz/reader.h>

#include "support/job.h"
#include "support/patchwork.h"
#include "support/store.h"
#include "support/suite.h"

#define WINDOW_60K 47

/* Room for a decoder or its allocations, but not for the whole window beside them. */
#define TIGHT_LIMIT    (100 * 1024)
#define TIGHT_CAPACITY (50 * 1024)

struct fixture {
    struct patchwork patchwork;
    struct job job;
    struct memory_store store;
    struct allocator allocator;
    struct driver decoder;
};

static void start(struct fixture *fixture, uint64_t memory_limit, int threads)
{
    zpz_options options = default_options();
    options.memory_limit = memory_limit;
    options.threads = threads;
    *fixture = (struct fixture){.patchwork = patchwork_new((struct lie){0}, 200, WINDOW_60K, 1)};
    fixture->job = (struct job){fixture->patchwork.coded, fixture->patchwork.data};
    EXPECT_STATUS(driver_try_start(&fixture->decoder, ZPZ_DECODE, &options, RANDOM_SPLITS(1),
                                   &fixture->allocator),
                  ZPZ_OK);
}

static void give_store(struct fixture *fixture)
{
    zpz_window_store store = memory_store(&fixture->store);
    EXPECT_STATUS(zpz_set_window_store(&fixture->decoder.stream, &store), ZPZ_OK);
}

static void allow_file(struct fixture *fixture)
{
    EXPECT_STATUS(zpz_allow_window_file(&fixture->decoder.stream), ZPZ_OK);
}

/* Stops `extra` bytes into the record of this block. */
static void decode_up_to(struct fixture *fixture, size_t block, size_t extra)
{
    struct bytes input = bytes_range(fixture->job.input, (size_t)fixture->decoder.stream.total_in,
                                     fixture->patchwork.positions[block] + extra);
    EXPECT_STATUS(driver_process(&fixture->decoder, input), ZPZ_NEED_INPUT);
}

static void finish(struct fixture *fixture)
{
    driver_end(&fixture->decoder);
    EXPECT_EQ(fixture->allocator.live_blocks, 0);
    bytes_free(&fixture->store.content);
    patchwork_free(&fixture->patchwork);
}

static int lowest_free_descriptor(void)
{
    int fd = dup(STDERR_FILENO);
    EXPECT(close(fd) == 0);
    return fd;
}

START_TEST(a_file_is_made_when_needed_and_closed_by_a_reset_or_the_end)
{
    const int first = lowest_free_descriptor();
    struct fixture fixture;
    start(&fixture, TIGHT_LIMIT, _i);
    decode_up_to(&fixture, 2, 0);
    allow_file(&fixture);
    decode_up_to(&fixture, 4, 0);
    EXPECT(lowest_free_descriptor() == first);
    for (int round = 0; round < 2; round++) {
        job_finish(&fixture.job, &fixture.decoder);
        EXPECT(lowest_free_descriptor() > first);
        if (round == 0) {
            driver_reset(&fixture.decoder);
            EXPECT(lowest_free_descriptor() == first);
        }
    }
    EXPECT_AT_MOST(fixture.allocator.peak_bytes, TIGHT_LIMIT);
    finish(&fixture);
    EXPECT(lowest_free_descriptor() == first);
}
END_TEST

/* The source overwrites its whole window before the copy goes on. */
START_TEST(a_copy_gets_a_file_of_its_own)
{
    const int first = lowest_free_descriptor();
    const bool has_store = _i % 2 == 1;
    struct fixture fixture;
    struct driver copy;
    start(&fixture, TIGHT_LIMIT, 1);
    if (has_store)
        give_store(&fixture);
    allow_file(&fixture);
    decode_up_to(&fixture, _i < 2 ? 2 : 90, 20);
    EXPECT_STATUS(driver_copy(&copy, &fixture.decoder), ZPZ_OK);
    job_finish(&fixture.job, &fixture.decoder);

    const uint64_t calls = fixture.store.calls;
    EXPECT((calls > 0) == has_store);
    job_finish(&fixture.job, &copy);
    EXPECT_EQ(fixture.store.calls, calls);
    driver_end(&copy);
    finish(&fixture);
    EXPECT(lowest_free_descriptor() == first);
}
END_TEST

START_TEST(a_copy_takes_a_stored_window_back_into_memory)
{
    struct fixture fixture;
    struct driver copy;
    start(&fixture, _i == 0 ? ZPZ_NO_LIMIT : 2 * TIGHT_LIMIT, 1);
    give_store(&fixture);
    fixture.allocator.capacity = TIGHT_CAPACITY;
    decode_up_to(&fixture, 120, 20);
    fixture.allocator.capacity = 0;
    EXPECT(fixture.store.calls > 0);

    fixture.store.fail_at = fixture.store.calls + 2;
    EXPECT_STATUS(driver_copy(&copy, &fixture.decoder), ZPZ_E_IO);
    driver_end(&copy);
    EXPECT_STATUS(driver_copy(&copy, &fixture.decoder), ZPZ_OK);
    job_finish(&fixture.job, &fixture.decoder);

    const uint64_t calls = fixture.store.calls;
    job_finish(&fixture.job, &copy);
    EXPECT_EQ(fixture.store.calls, calls);
    driver_end(&copy);
    finish(&fixture);
}
END_TEST

START_TEST(a_copy_without_a_file_keeps_to_its_memory_limit)
{
    struct fixture fixture;
    struct driver copy;
    start(&fixture, TIGHT_LIMIT, 1);
    give_store(&fixture);
    decode_up_to(&fixture, 120, 0);
    EXPECT_STATUS(driver_copy(&copy, &fixture.decoder), ZPZ_E_MEMORY);
    EXPECT_MENTION(copy.stream.msg, "limit");
    driver_end(&copy);
    job_finish(&fixture.job, &fixture.decoder);

    /* The window stays in the store, but at the start of a stream it is small enough. */
    driver_reset(&fixture.decoder);
    decode_up_to(&fixture, 4, 20);
    EXPECT_STATUS(driver_copy(&copy, &fixture.decoder), ZPZ_OK);
    driver_end(&fixture.decoder);
    fixture.decoder = copy;
    fixture.allocator.peak_bytes = 0;
    EXPECT_STATUS(driver_process(&fixture.decoder,
                                 bytes_tail(fixture.job.input, (size_t)copy.stream.total_in)),
                  ZPZ_E_LIMIT);
    EXPECT(fixture.decoder.output.size > 5 * PATCH_SIZE);
    EXPECT(bytes_start_with(fixture.job.output, fixture.decoder.output));
    EXPECT_AT_MOST(fixture.allocator.peak_bytes, TIGHT_LIMIT);
    finish(&fixture);
}
END_TEST

START_TEST(only_a_decoder_of_zpz_or_an_open_reader_can_have_a_file)
{
    zpz_options bzz = format_options(ZPZ_FORMAT_BZZ);
    zpz_reader reader = {0};
    struct driver driver;
    driver_start(&driver, ZPZ_ENCODE, NULL, UNSPLIT);
    EXPECT_STATUS(zpz_allow_window_file(&driver.stream), ZPZ_E_USAGE);
    driver_end(&driver);
    driver_start(&driver, ZPZ_DECODE, &bzz, UNSPLIT);
    EXPECT_STATUS(zpz_allow_window_file(&driver.stream), ZPZ_E_UNSUPPORTED);
    driver_end(&driver);
    EXPECT_STATUS(zpz_allow_window_file(NULL), ZPZ_E_USAGE);
    EXPECT_STATUS(zpz_reader_allow_window_file(&reader), ZPZ_E_USAGE);
    EXPECT_STATUS(zpz_reader_allow_window_file(NULL), ZPZ_E_USAGE);
}
END_TEST

#ifndef _WIN32

/* This comes last, since it changes the environment. */
START_TEST(the_file_lies_in_tmpdir_and_has_no_name)
{
    char folder[] = "window.XXXXXX";
    struct fixture fixture;
    zpz_stream copy;
    EXPECT(mkdtemp(folder) != NULL && setenv("TMPDIR", folder, 1) == 0);
    start(&fixture, TIGHT_LIMIT, 1);
    allow_file(&fixture);
    decode_up_to(&fixture, 120, 0);
    EXPECT(rmdir(folder) == 0);

    errno = 0;
    EXPECT_STATUS(zpz_copy(&copy, &fixture.decoder.stream), ZPZ_E_IO);
    EXPECT(errno == ENOENT);
    EXPECT_MENTION(copy.msg, "window");
    job_finish(&fixture.job, &fixture.decoder);
    driver_reset(&fixture.decoder);
    EXPECT_STATUS(driver_process(&fixture.decoder, fixture.job.input), ZPZ_E_IO);
    EXPECT_MENTION(fixture.decoder.stream.msg, "window");
    finish(&fixture);
}
END_TEST

#endif

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_file_is_made_when_needed_and_closed_by_a_reset_or_the_end, 1, 3);
    tcase_add_loop_test(tests, a_copy_gets_a_file_of_its_own, 0, 4);
    tcase_add_loop_test(tests, a_copy_takes_a_stored_window_back_into_memory, 0, 2);
    tcase_add_test(tests, a_copy_without_a_file_keeps_to_its_memory_limit);
    tcase_add_test(tests, only_a_decoder_of_zpz_or_an_open_reader_can_have_a_file);
#ifndef _WIN32
    tcase_add_test(tests, the_file_lies_in_tmpdir_and_has_no_name);
#endif
}
