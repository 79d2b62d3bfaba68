/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * A bounded ring of jobs that worker threads run and the caller collects in order.
 *
 * The caller fills the open job, submits it, and later takes the oldest job's result and retires
 * it. Threads start when there is work for them. All functions are for the calling thread only.
 */

#ifndef ZPZ_PARALLEL_PIPELINE_H
#define ZPZ_PARALLEL_PIPELINE_H

#include "parallel/jobs.h"

/* The most that a pipeline allocates for jobs of this demand. */
uint64_t zpz_pipeline_memory(unsigned threads, size_t job_struct_size, struct zpz_demand demand);

/* Allocates nothing: zpz_pipeline_admit() does, and comes before the first job. */
void zpz_pipeline_init(struct zpz_pipeline *pipeline, const struct zpz_allocator *allocator,
                       unsigned threads, size_t job_struct_size, zpz_work *work, void *context);

/*
 * Prepares for a job of this demand, with fewer threads if the limit leaves no room for all.
 * `reserved` is what the caller itself holds against the limit. The status is ZPZ_NEED_OUTPUT if
 * the earlier jobs must be retired first. Whether a job is refused never depends on other jobs.
 */
struct zpz_fault zpz_pipeline_admit(struct zpz_pipeline *pipeline, struct zpz_demand demand,
                                    uint64_t reserved, uint64_t limit);

/* The job to fill next, or NULL if the ring is full. */
struct zpz_job *zpz_pipeline_open_job(const struct zpz_pipeline *pipeline);

/*
 * Makes room in the open job for `needed` bytes now, on the way to `expected` bytes. The status is
 * ZPZ_NEED_OUTPUT if an earlier job must be retired first.
 */
struct zpz_fault zpz_pipeline_reserve(struct zpz_pipeline *pipeline, size_t needed,
                                      size_t expected);

/* With `here`, the job runs in the calling thread, after all earlier ones. */
void zpz_pipeline_submit(struct zpz_pipeline *pipeline, struct zpz_demand demand, bool here);

static inline bool zpz_pipeline_is_empty(const struct zpz_pipeline *pipeline)
{
    return pipeline->retired == pipeline->submitted;
}

/* The oldest job if it is done, or else NULL. */
struct zpz_job *zpz_pipeline_result(struct zpz_pipeline *pipeline);

/* Waits until the oldest job is done. The ring must not be empty. */
void zpz_pipeline_wait(struct zpz_pipeline *pipeline);

void zpz_pipeline_retire(struct zpz_pipeline *pipeline);

/* Returns a status of 0 while there is more to do, and ZPZ_NEED_OUTPUT to wait for a result. */
typedef struct zpz_fault zpz_reading(void *state, struct zpz_io *io, enum zpz_action action);

/* Writes a result from pipeline->written on, and moves that. Returns a status of 0 at its end. */
typedef struct zpz_fault zpz_writing(void *state, struct zpz_job *job, struct zpz_io *io);

/*
 * The loop of a block decoder: writes the results in order, and lets `read` make more jobs. The end
 * or an error from `read` is held back until all earlier results are written. Without `write`, a
 * result is written as it is.
 */
zpz_status zpz_pipeline_decode(struct zpz_pipeline *pipeline, zpz_reading *read, zpz_writing *write,
                               void *state, struct zpz_io *io, enum zpz_action action);

/* For an empty ring that may stay so: frees the buffers and ends the threads, if they hold much. */
void zpz_pipeline_rest(struct zpz_pipeline *pipeline);

/*
 * Waits for the jobs, ends the threads and frees all buffers that hold no data. Returns the memory
 * that is left.
 */
uint64_t zpz_pipeline_pause(struct zpz_pipeline *pipeline);

/*
 * Answers a failed allocation: frees all memory that holds no data, runs the jobs that got none
 * again, and goes on with a thread less. Returns false if there was no thread to drop.
 */
bool zpz_pipeline_drop_thread(struct zpz_pipeline *pipeline);

/* Drops all jobs, and keeps the memory and the threads. */
void zpz_pipeline_clear(struct zpz_pipeline *pipeline);

/* Waits until all jobs are done, after which no thread touches the pipeline's fields. */
void zpz_pipeline_settle(struct zpz_pipeline *pipeline);

/* The source must be settled. The copy must be ended even after a failure. */
bool zpz_pipeline_copy(struct zpz_pipeline *copy, struct zpz_pipeline *source,
                       const struct zpz_allocator *allocator, void *context);

/* Safe on a pipeline of all zeros. */
void zpz_pipeline_end(struct zpz_pipeline *pipeline);

/*
 * A child of fork() has none of the threads, so every entry point calls this first; clear and end
 * do so themselves. Returns false if the threads held jobs, whose results are now FORK_FAULT.
 */
bool zpz_pipeline_survives_fork(struct zpz_pipeline *pipeline);

/* For work functions. */
void zpz_workspace_deliver(struct zpz_workspace *workspace, struct zpz_job *job, size_t size);

#endif
