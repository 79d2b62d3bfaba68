/* SPDX-License-Identifier: BSD-2-Clause */

/* Copying and resetting after every byte of input, in each format and direction. */

#include <stdlib.h>
#include <string.h>

#include "support/job.h"
#include "support/memory.h"
#include "support/suite.h"
#include "support/tar.h"

/* A longer input is taken in steps, but still byte by byte around the ends of its blocks. */
#define BYTEWISE_SIZE_MAX ((size_t)4000)
#define STEP_COUNT        100

#define DICTIONARY TEXT("the of and to in is that it was for on are as with")

struct scenario {
    zpz_options options;
    struct bytes data;
    size_t flush_interval; /* 0 for no flushes. */
    bool has_dictionary;
};

/* Scenarios */

enum {
    SHORT_FRAME = FORMAT_SETTINGS,
    BLOCKS,
    VERSION_1,
    IMAGE,
    RSYNCABLE,
    WINDOW,
    WINDOW_ON_THREADS,
    CHAIN,
    CHAIN_WITH_DICTIONARY,
    STRONG_CHAIN,
    TAR,
    TAR_WITH_WINDOW_ON_THREADS,
    SCENARIO_COUNT
};

/* Long, but short once it is coded. */
static struct bytes repeated_text(size_t size, size_t period)
{
    struct bytes text = sample(SAMPLE_TEXT, period, 1);
    struct bytes data = NO_BYTES;
    while (data.size < size)
        bytes_append(&data, bytes_head(text, size - data.size));
    bytes_free(&text);
    return data;
}

/* Only a block of more than 64 KiB keeps its headers apart. */
static struct scenario tar_scenario(zpz_options options)
{
    struct bytes content = repeated_text(9000, 300);
    struct scenario scenario = {.options = options};
    scenario.options.level = 2;
    scenario.options.block_size = 66 * 1024;
    for (char name[] = "a"; name[0] < 'j'; name[0]++)
        append_tar_entry(&scenario.data, name, '0', content);
    bytes_append_zeros(&scenario.data, 2 * SECTOR);
    bytes_free(&content);
    return scenario;
}

static struct scenario other_format_scenario(zpz_options options)
{
    bool is_bzz = options.format == ZPZ_FORMAT_BZZ;
    return (struct scenario){.options = options,
                             .data = is_bzz ? repeated_text(BZZ_SMALL_BLOCK + 1500, 700)
                                            : sample(SAMPLE_TEXT, 1500, 2)};
}

static struct scenario chain_scenario(int level, bool has_dictionary)
{
    struct scenario scenario = {small_blocks(ZPZ_METHOD_AUTO), sample(SAMPLE_TEXT, 200, 3), 60,
                                has_dictionary};
    scenario.options.level = level;
    scenario.options.verify = has_dictionary;
    return scenario;
}

static struct scenario scenario_new(int index)
{
    zpz_options options = small_blocks(ZPZ_METHOD_AUTO);
    if (index < FORMAT_SETTINGS)
        return other_format_scenario(format_setting(index));
    if (index == WINDOW_ON_THREADS || index == TAR_WITH_WINDOW_ON_THREADS)
        options.threads = 3;
    if (index == WINDOW || options.threads > 1)
        options.window = 4 * SMALL_BLOCK;
    options.verify = index == WINDOW;
    options.rsyncable = index == RSYNCABLE;
    options.format_version = index == VERSION_1 ? 1 : 0;

    switch (index) {
    case SHORT_FRAME:
        return (struct scenario){.options = options, .data = sample(SAMPLE_TEXT, 300, 4)};
    case IMAGE:
        return (struct scenario){.options = options, .data = sample_image(100, 90, 5)};
    case WINDOW:
    case WINDOW_ON_THREADS:
        return (struct scenario){.options = options,
                                 .data = repeated_text(3 * SMALL_BLOCK + 9, 600)};
    case CHAIN:
    case CHAIN_WITH_DICTIONARY:
        return chain_scenario(6, index == CHAIN_WITH_DICTIONARY);
    case STRONG_CHAIN:
        return chain_scenario(9, false);
    case TAR:
    case TAR_WITH_WINDOW_ON_THREADS:
        return tar_scenario(options);
    default:
        return (struct scenario){.options = options,
                                 .data = sample(SAMPLE_TEXT, SMALL_BLOCK + 99, 6)};
    }
}

/* Running a scenario */

union block_header {
    size_t size;
    max_align_t alignment;
};

static void *allocate_dirty(void *opaque, size_t size)
{
    union block_header *header = malloc(sizeof *header + size);
    (void)opaque;
    if (header == NULL)
        return NULL;
    header->size = size;
    return memset(header + 1, 0xA5, size);
}

/* This exposes a copy that points into its source. The compiler must not drop the memset(). */
static void scribble_and_free(void *opaque, void *address)
{
    static void *(*const volatile scribble)(void *, int, size_t) = memset;
    union block_header *header = (union block_header *)address - 1;
    (void)opaque;
    scribble(address, 0x5A, header->size);
    free(header);
}

struct run {
    struct scenario scenario;
    zpz_direction direction;
    struct job job;
    struct driver driver;
};

static void give_dictionary(struct run *run)
{
    if (run->scenario.has_dictionary)
        EXPECT_STATUS(zpz_set_dictionary(&run->driver.stream, DICTIONARY.data, DICTIONARY.size),
                      ZPZ_OK);
}

static void start_stream(struct run *run, zpz_direction direction)
{
    run->direction = direction;
    run->driver = (struct driver){.stream = {.alloc = allocate_dirty, .free = scribble_and_free},
                                  .splits = {SPLIT_NONE, 4096, 0}};
    EXPECT_STATUS(zpz_init(&run->driver.stream, direction, &run->scenario.options), ZPZ_OK);
    give_dictionary(run);
}

static size_t taken(const struct run *run)
{
    return (size_t)run->driver.stream.total_in;
}

static size_t flush_interval(const struct run *run)
{
    return run->direction == ZPZ_ENCODE ? run->scenario.flush_interval : 0;
}

/* Gives the input up to `end`, with the scenario's flushes. Leaves output waiting where it can. */
static void feed(struct run *run, size_t end)
{
    size_t interval = flush_interval(run);
    for (size_t room = 1; taken(run) < end; room += room < 4096 ? room : 0) {
        size_t flush = interval > 0 ? (taken(run) / interval + 1) * interval : SIZE_MAX;
        struct bytes part = bytes_range(run->job.input, taken(run), flush < end ? flush : end);
        if (flush <= end)
            EXPECT_STATUS(driver_flush(&run->driver, part, ZPZ_SYNC), ZPZ_OK);
        else
            EXPECT(driver_step(&run->driver, part, room) > 0);
    }
}

static void finish(struct run *run)
{
    feed(run, run->job.input.size);
    job_finish(&run->job, &run->driver);
}

/* The coded side is what a stream writes that is neither copied nor reset. */
static void run_start(struct run *run, int number)
{
    *run = (struct run){.scenario = scenario_new(number / 2)};
    run->job.input = run->scenario.data;
    start_stream(run, ZPZ_ENCODE);
    feed(run, run->scenario.data.size);
    EXPECT_STATUS(driver_flush(&run->driver, NO_BYTES, ZPZ_FINISH), ZPZ_STREAM_END);
    zpz_end(&run->driver.stream);

    struct bytes coded = run->driver.output;
    bool encodes = number % 2 == 0;
    EXPECT_AT_MOST(coded.size, BYTEWISE_SIZE_MAX);
    run->job =
        encodes ? (struct job){run->scenario.data, coded} : (struct job){coded, run->scenario.data};
    start_stream(run, encodes ? ZPZ_ENCODE : ZPZ_DECODE);
}

static bool is_stop(const struct run *run, size_t position)
{
    size_t size = run->job.input.size;
    return size <= BYTEWISE_SIZE_MAX || position % (size / STEP_COUNT) == 0 || position == size ||
           (position + 4) % run->scenario.options.block_size <= 8;
}

static void replace_by_copy(struct driver *driver)
{
    zpz_stream copy;
    EXPECT_STATUS(zpz_copy(&copy, &driver->stream), ZPZ_OK);
    zpz_end(&driver->stream);
    driver->stream = copy;
}

/* Tests */

/* Whatever any of the copies loses is missing from the last one too. */
START_TEST(a_copy_takes_over_after_every_byte)
{
    struct run run;
    run_start(&run, _i);
    for (size_t position = 0; position <= run.job.input.size; position++) {
        if (!is_stop(&run, position))
            continue;
        NOTE_CASE("copy after %zu bytes", position);
        feed(&run, position);
        replace_by_copy(&run.driver);
    }
    for (size_t room = 1; run.driver.output.size < run.job.output.size; room += 1 + room / 8) {
        struct bytes space = bytes_new(room);
        run.driver.stream.next_out = space.data;
        run.driver.stream.avail_out = room;
        EXPECT(zpz_flush(&run.driver.stream, ZPZ_FINISH) > 0);
        bytes_append(&run.driver.output, bytes_head(space, room - run.driver.stream.avail_out));
        bytes_free(&space);
        replace_by_copy(&run.driver);
    }
    finish(&run);
    driver_end(&run.driver);
    job_free(&run.job);
}
END_TEST

static void start_over(struct run *run)
{
    driver_reset(&run->driver);
    give_dictionary(run);
}

START_TEST(a_reset_starts_over_after_every_byte)
{
    struct run run;
    run_start(&run, _i);
    for (size_t position = 0; position <= run.job.input.size; position++) {
        if (!is_stop(&run, position))
            continue;
        NOTE_CASE("reset after %zu bytes", position);
        feed(&run, position);
        start_over(&run);
        finish(&run);
        start_over(&run);
    }
    driver_end(&run.driver);
    job_free(&run.job);
}
END_TEST

/* An encoder's job that waits for memory holds its copies and its tar table past its size. */
START_TEST(a_copied_buffer_has_all_the_room_and_contents)
{
    const struct zpz_allocator allocator = {allocate_dirty, scribble_and_free, NULL};
    struct bytes content = sample(SAMPLE_RANDOM, 1000, 7);
    struct zpz_buffer source = {content.data, (size_t)_i * 100, content.size};
    struct zpz_buffer copy;
    EXPECT(zpz_buffer_copy(&copy, &source, &allocator));
    EXPECT_EQ(copy.size, source.size);
    EXPECT_BYTES(((struct bytes){copy.data, copy.capacity, 0}), content);
    zpz_buffer_release(&copy, &allocator);
    bytes_free(&content);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_copied_buffer_has_all_the_room_and_contents, 0, 2);
    /* Each scenario runs as an encoder, and then as a decoder. */
    tcase_add_loop_test(tests, a_copy_takes_over_after_every_byte, 0, 2 * SCENARIO_COUNT);
    tcase_add_loop_test(tests, a_reset_starts_over_after_every_byte, 0, 2 * SCENARIO_COUNT);
}
