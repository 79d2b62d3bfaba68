/* SPDX-License-Identifier: BSD-2-Clause */

/* Jobs, and the state that a pipeline shares with its workers. */

#ifndef ZPZ_PARALLEL_JOBS_H
#define ZPZ_PARALLEL_JOBS_H

#include <pthread.h>
#include <sys/types.h>

#include "parallel/team.h"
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
    struct zpz_team *team;
    struct zpz_pipeline *pipeline; /* For taking turns. */
    bool is_alone;                 /* The job runs in the calling thread, and no other does. */
};

typedef struct zpz_fault zpz_work(void *context, struct zpz_job *job,
                                  struct zpz_workspace *workspace);

/* As in a ticket lock. See turns.h. */
struct zpz_turns {
    uint64_t issued; /* Only the calling thread uses this. */
    uint64_t served;
    bool is_stalled; /* A job got no memory, and so its turn may not come. */
};

struct zpz_pipeline {
    const struct zpz_allocator *allocator;
    zpz_work *work;
    void *context;
    size_t job_struct_size;
    unsigned threads_wanted;
    struct zpz_team team;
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
    struct zpz_turns turns;
    bool stopping;

    pthread_mutex_t lock;
    pthread_cond_t job_waiting;
    pthread_cond_t job_done;
    pthread_cond_t turn_over;
};

#endif
