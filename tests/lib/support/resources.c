/* SPDX-License-Identifier: BSD-2-Clause */

/* Properties of allocation and of the limits. */

#include <inttypes.h>

#include "expect.h"
#include "job.h"
#include "properties.h"

/* The whole output, or the given error after a prefix of it. Frees the outcome. */
static void expect_done_or(zpz_status error, struct outcome *outcome, const struct job *job)
{
    if (outcome->status == ZPZ_STREAM_END) {
        EXPECT_BYTES(outcome->output, job->output);
    } else {
        EXPECT_STATUS(outcome->status, error);
        EXPECT(outcome->msg != NULL);
        EXPECT(bytes_start_with(job->output, outcome->output));
    }
    bytes_free(&outcome->output);
}

void expect_refusals_handled(const zpz_options *options, zpz_direction direction, struct bytes data)
{
    struct job job = job_new(options, direction, data);
    bool refused = true;
    for (unsigned trial = 0; refused; trial++) {
        struct allocator allocator = {.fail_at = 1 + trial / 2, .keep_failing = trial % 2 != 0};
        NOTE_CASE("refusing request %" PRIu64, allocator.fail_at);
        struct outcome outcome = run_stream(direction, options, job.input, UNSPLIT, &allocator);
        refused = allocator.refusals > 0;
        EXPECT(refused || (trial > 0 && outcome.status == ZPZ_STREAM_END));
        expect_done_or(ZPZ_E_MEMORY, &outcome, &job);
    }
    job_free(&job);
}

/* Returns whether zpz_copy() makes as many requests as that. */
static bool refuse_during_copy(struct driver *source, struct allocator *allocator, unsigned request)
{
    uint64_t live_blocks = allocator->live_blocks;
    allocator->refusals = 0;
    allocator->fail_at = allocator->requests + request;

    struct driver copy;
    zpz_status status = driver_copy(&copy, source);
    if (status == ZPZ_OK)
        zpz_end(&copy.stream);
    else
        EXPECT_STATUS(status, ZPZ_E_MEMORY);
    bytes_free(&copy.output);

    allocator->fail_at = 0;
    EXPECT_EQ(allocator->live_blocks, live_blocks);
    EXPECT(status == ZPZ_OK || allocator->refusals > 0);
    return allocator->refusals > 0;
}

void expect_copy_refusals_handled(const zpz_options *options, zpz_direction direction,
                                  struct bytes data)
{
    struct job job = job_new(options, direction, data);
    struct allocator allocator = {0};
    struct driver source;
    EXPECT_STATUS(driver_try_start(&source, direction, options, UNSPLIT, &allocator), ZPZ_OK);
    EXPECT(driver_step(&source, bytes_head(job.input, job.input.size * 2 / 3), 10) > 0);

    /* This copy waits for the source's threads, after which the counts hold still. */
    struct driver first;
    EXPECT_STATUS(driver_copy(&first, &source), ZPZ_OK);
    driver_end(&first);

    unsigned request = 1;
    while (refuse_during_copy(&source, &allocator, request))
        request++;
    EXPECT(request > 1);

    job_finish(&job, &source);
    driver_end(&source);
    EXPECT_EQ(allocator.live_blocks, 0);
    job_free(&job);
}

uint64_t expect_estimate_holds(const zpz_options *options, zpz_direction direction,
                               struct bytes data)
{
    struct job job = job_new(options, direction, data);
    struct allocator allocator = {0};
    struct driver driver;
    EXPECT_STATUS(driver_try_start(&driver, direction, options, RANDOM_SPLITS(1), &allocator),
                  ZPZ_OK);
    job_finish(&job, &driver);
    driver_end(&driver);
    job_free(&job);
    EXPECT(allocator.peak_bytes > 0);
    EXPECT_AT_MOST(allocator.peak_bytes, zpz_memory_estimate(direction, options));
    return allocator.peak_bytes;
}

uint64_t expect_memory_limit_holds(const zpz_options *options, zpz_direction direction,
                                   struct bytes data)
{
    struct job job = job_new(options, direction, data);
    zpz_options limited = *options;
    limited.memory_limit = 1;

    for (;;) {
        NOTE_CASE("memory limit %" PRIu64, limited.memory_limit);
        struct allocator allocator = {0};
        struct outcome outcome = run_stream(direction, &limited, job.input, UNSPLIT, &allocator);
        expect_done_or(ZPZ_E_LIMIT, &outcome, &job);

        /* zpz_init() has no ZPZ_E_LIMIT, so the bare state may exceed the first limit. */
        if (limited.memory_limit > 1)
            EXPECT_AT_MOST(allocator.peak_bytes, limited.memory_limit);
        if (outcome.status == ZPZ_STREAM_END) {
            EXPECT_EQ(outcome.memory_wanted, 0);
            break;
        }
        EXPECT(outcome.memory_wanted > limited.memory_limit);
        EXPECT_AT_MOST(outcome.memory_wanted, zpz_memory_estimate(direction, options));
        limited.memory_limit = outcome.memory_wanted;
    }
    job_free(&job);
    EXPECT(limited.memory_limit > 1);
    return limited.memory_limit;
}

void expect_output_limit_holds(const zpz_options *options, zpz_direction direction,
                               struct bytes data)
{
    struct job job = job_new(options, direction, data);
    size_t size = job.output.size;
    const size_t limits[] = {0, 1, size / 3, size / 2, size - 1, size, size + 1};

    for (size_t i = 0; i < COUNT_OF(limits); i++) {
        NOTE_CASE("output limit %zu for %zu bytes", limits[i], size);
        zpz_options limited = *options;
        limited.output_limit = limits[i];
        struct outcome outcome = run_stream(direction, &limited, job.input, RANDOM_SPLITS(i), NULL);
        EXPECT_STATUS(outcome.status, limits[i] < size ? ZPZ_E_LIMIT : ZPZ_STREAM_END);
        EXPECT_AT_MOST(outcome.output.size, limits[i]);
        EXPECT_EQ(outcome.memory_wanted, 0);
        expect_done_or(ZPZ_E_LIMIT, &outcome, &job);
    }
    job_free(&job);
}
