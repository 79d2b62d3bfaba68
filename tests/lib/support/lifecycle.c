/* SPDX-License-Identifier: BSD-2-Clause */

/* Properties of copying, resetting and ending a stream in mid-flight. */

#include "expect.h"
#include "job.h"
#include "properties.h"

void expect_copies_agree(const zpz_options *options, zpz_direction direction, struct bytes data)
{
    struct job job = job_new(options, direction, data);
    struct driver pair[2];
    struct driver *going_on = &pair[0];
    driver_start(going_on, direction, options, RANDOM_SPLITS(data.size));

    /* One driver runs to the end and is freed. The other, source and copy by turns, takes a step.
     */
    bool more = true;
    for (unsigned step = 0; more; step++) {
        NOTE_CASE("copy after %u calls", step);
        struct driver *source = going_on;
        struct driver *copy = source == &pair[0] ? &pair[1] : &pair[0];
        EXPECT_STATUS(driver_copy(copy, source), ZPZ_OK);
        struct driver *finishing = step % 2 == 0 ? copy : source;
        going_on = step % 2 == 0 ? source : copy;
        job_finish(&job, finishing);
        driver_end(finishing);
        more = job_step(&job, going_on);
    }
    job_finish(&job, going_on);
    driver_end(going_on);
    job_free(&job);
}

/* Returns whether the job needs more calls than that. */
static bool take_steps(const struct job *job, struct driver *driver, unsigned count)
{
    bool more = true;
    for (unsigned step = 0; step < count && more; step++)
        more = job_step(job, driver);
    return more;
}

void expect_reset_starts_over(const zpz_options *options, zpz_direction direction,
                              struct bytes data)
{
    /* The abandoned job differs, so that anything left over from it shows. */
    struct job abandoned = job_new(options, direction, bytes_tail(data, 1));
    struct job job = job_new(options, direction, data);
    struct driver driver;
    driver_start(&driver, direction, options, RANDOM_SPLITS(data.size));

    bool more = true;
    for (unsigned steps = 0; more; steps++) {
        NOTE_CASE("reset after %u calls", steps);
        more = take_steps(&abandoned, &driver, steps);
        driver_reset(&driver);
        job_finish(&job, &driver);
        driver_reset(&driver);
    }
    driver_end(&driver);
    job_free(&job);
    job_free(&abandoned);
}

void expect_end_frees_all(const zpz_options *options, zpz_direction direction, struct bytes data)
{
    struct job job = job_new(options, direction, data);
    bool more = true;
    for (unsigned steps = 0; more; steps++) {
        NOTE_CASE("end after %u calls", steps);
        struct allocator allocator = {0};
        struct driver driver;
        EXPECT_STATUS(driver_try_start(&driver, direction, options, UNSPLIT, &allocator), ZPZ_OK);
        more = take_steps(&job, &driver, steps);
        driver_end(&driver);
        EXPECT(allocator.requests > 0);
        EXPECT_EQ(allocator.live_blocks, 0);
    }
    job_free(&job);
}
