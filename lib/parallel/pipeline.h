/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * A bounded ring of jobs that worker threads run and the caller collects in order.
 *
 * The caller fills the open job, submits it, and later takes the oldest job's result and retires
 * it. Threads start when there is work for them. All functions are for the calling thread only.
 */

#ifndef ZPZ_PARALLEL_PIPELINE_H
#define ZPZ_PARALLEL_PIPELINE_H

#include <pthread.h>
#include <sys/types.h>

#include "support/codec.h"

#define FORK_FAULT                                                                                 \
    fault_of(ZPZ_E_USAGE, "fork() was called while other threads held blocks of this stream")

/* The memory that a job needs: the larger of its input and its result, and its scratch space. */
struct zpz_demand {
    size_t buffer;
    size_t scratch;
};

/* The first member of a format's own job type, which may hold no other memory. */
struct zpz_job {
    struct zpz_buffer data;   /* The input when submitted, the result when done. */
    struct zpz_demand demand; /* What it needs of a workspace. */
    struct zpz_fault fault;
    bool done;
};

/* A thread's own memory. A job writes its result to `result`, and then swaps it for its input. */
struct zpz_workspace {
    struct zpz_buffer result;
    struct zpz_buffer scratch;
};

typedef struct zpz_fault zpz_work(void *context, struct zpz_job *job,
                                  struct zpz_workspace *workspace);

struct zpz_pipeline {
    const struct zpz_allocator *allocator;
    zpz_work *work;
    void *context;
    size_t job_size;
    unsigned threads_wanted;
    uint64_t thread_budget; /* The memory that the machine has for threads; 0 until it is known. */

    /* The arrangement, which changes only while the ring is empty. */
    unsigned thread_count;
    unsigned job_count;
    uint8_t *jobs;
    struct zpz_worker *workers;

    unsigned thread_limit; /* Below thread_count once an allocation has failed. */
    unsigned threads_started;
    pid_t process; /* That started them. */

    size_t largest_input; /* So far; later jobs get that much room at once. */
    uint64_t retired;

    /* For zpz_pipeline_decode(). */
    size_t written;           /* Of the oldest job's result. */
    struct zpz_fault verdict; /* What is held back. */

    /* Under the lock while threads run, like each job's `done`. */
    struct zpz_demand ceiling; /* No buffer is larger. */
    uint64_t submitted;
    uint64_t taken;
    uint64_t finished;
    bool stopping;

    pthread_mutex_t lock;
    pthread_cond_t job_waiting;
    pthread_cond_t job_done;
};

/* The most that a pipeline allocates for jobs of this demand. */
uint64_t zpz_pipeline_memory(unsigned threads, size_t job_size, struct zpz_demand demand);

/* Allocates nothing: zpz_pipeline_admit() does, and comes before the first job. */
void zpz_pipeline_init(struct zpz_pipeline *pipeline, const struct zpz_allocator *allocator,
                       unsigned threads, size_t job_size, zpz_work *work, void *context);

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

/*
 * The loop of a block decoder: writes the results in order, and lets `read` make more jobs. The end
 * or an error from `read` is held back until all earlier results are written.
 */
zpz_status zpz_pipeline_decode(struct zpz_pipeline *pipeline, zpz_reading *read, void *state,
                               struct zpz_io *io, enum zpz_action action);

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
