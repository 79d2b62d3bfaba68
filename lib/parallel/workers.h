/* SPDX-License-Identifier: BSD-2-Clause */

/* The threads of a pipeline, and the memory that each works in. Only pipeline.c uses this. */

#ifndef ZPZ_PARALLEL_WORKERS_H
#define ZPZ_PARALLEL_WORKERS_H

#include "parallel/jobs.h"

struct zpz_worker {
    struct zpz_pipeline *pipeline;
    pthread_t thread;
    struct zpz_workspace workspace;
};

static inline struct zpz_job *job_at(const struct zpz_pipeline *pipeline, uint64_t number)
{
    size_t place = pipeline->job_count == 1 ? 0 : (size_t)(number % pipeline->job_count);

    return (struct zpz_job *)(void *)(pipeline->jobs + place * pipeline->job_struct_size);
}

/* Without threads, no lock is made or taken. */
static inline void lock(struct zpz_pipeline *pipeline)
{
    if (pipeline->threads_started > 0)
        pthread_mutex_lock(&pipeline->lock);
}

static inline void unlock(struct zpz_pipeline *pipeline)
{
    if (pipeline->threads_started > 0)
        pthread_mutex_unlock(&pipeline->lock);
}

/* Starts a thread for this job if all are busy. A failure leaves the job to the others. */
void zpz_workers_add(struct zpz_pipeline *pipeline, const struct zpz_job *job);

/* Runs a job in the calling thread. No other job may be running. */
void zpz_workers_run_here(struct zpz_pipeline *pipeline, struct zpz_job *job);

/* As zpz_pipeline_survives_fork(). */
bool zpz_workers_survive_fork(struct zpz_pipeline *pipeline);

/* Joins the threads, each after the job that it has begun, and frees their memory. */
void zpz_workers_stop(struct zpz_pipeline *pipeline);

#endif
