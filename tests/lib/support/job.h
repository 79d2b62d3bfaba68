/* SPDX-License-Identifier: BSD-2-Clause */

/* The input of a stream and the output that it must give, for checks that serve both directions. */

#ifndef TESTS_JOB_H
#define TESTS_JOB_H

#include <zpz.h>

#include "bytes.h"
#include "driver.h"

struct job {
    struct bytes input;
    struct bytes output;
};

/* The coded side is what one thread writes. */
struct job job_new(const zpz_options *options, zpz_direction direction, struct bytes data);
void job_free(struct job *job);

/* Runs a stream from wherever it stands to the end, and checks all that it wrote. */
void job_finish(const struct job *job, struct driver *driver);

/* One zpz_process() call with buffers of random size. Returns false once no more are needed. */
bool job_step(const struct job *job, struct driver *driver);

#endif
