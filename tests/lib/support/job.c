/* SPDX-License-Identifier: BSD-2-Clause */

/* The input of a stream and the output that it must give. */

#include "job.h"

#include "expect.h"

struct job job_new(const zpz_options *options, zpz_direction direction, struct bytes data)
{
    zpz_options one_thread = *options;
    one_thread.threads = 1;
    struct bytes coded = encode(&one_thread, data);
    struct bytes plain = bytes_clone(data);
    return direction == ZPZ_ENCODE ? (struct job){plain, coded} : (struct job){coded, plain};
}

void job_free(struct job *job)
{
    bytes_free(&job->input);
    bytes_free(&job->output);
}

static struct bytes input_left(const struct job *job, const struct driver *driver)
{
    return bytes_tail(job->input, (size_t)driver->stream.total_in);
}

void job_finish(const struct job *job, struct driver *driver)
{
    EXPECT_STATUS(driver_flush(driver, input_left(job, driver), ZPZ_FINISH), ZPZ_STREAM_END);
    EXPECT_BYTES(driver->output, job->output);
    EXPECT_EQ(driver->stream.total_in, job->input.size);
    EXPECT_EQ(driver->stream.total_out, job->output.size);
}

/* Mostly a few bytes, to stop inside headers; at times a good part of the whole. */
static size_t step_size(struct rng *rng, size_t whole)
{
    return rng_below(rng, 3) == 0 ? rng_below(rng, whole / 2 + 2) : rng_size(rng, 6) - 1;
}

bool job_step(const struct job *job, struct driver *driver)
{
    struct bytes piece =
        bytes_head(input_left(job, driver), step_size(&driver->rng, job->input.size));
    zpz_status status = driver_step(driver, piece, step_size(&driver->rng, job->output.size));
    EXPECT(status > 0);
    return status == ZPZ_NEED_OUTPUT || input_left(job, driver).size > 0;
}
