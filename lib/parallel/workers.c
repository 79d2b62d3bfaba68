/* SPDX-License-Identifier: BSD-2-Clause */

/* Starts, runs and stops a pipeline's threads, and does without them after fork(). */

#include "parallel/workers.h"

#include <unistd.h>

#include "parallel/turns.h"
#include "support/system/poison.h"
#include "support/system/thread.h"

static bool reserve(struct zpz_worker *worker, struct zpz_demand demand, struct zpz_demand ceiling)
{
    const struct zpz_allocator *allocator = worker->pipeline->allocator;

    return zpz_buffer_reserve(&worker->workspace.result, allocator, demand.buffer,
                              ceiling.buffer) &&
           zpz_buffer_reserve(&worker->workspace.scratch, allocator, demand.scratch,
                              ceiling.scratch);
}

/* A job that gets no memory is left as it was, so that it can run again. */
static void run(struct zpz_worker *worker, struct zpz_job *job, struct zpz_demand ceiling,
                bool is_alone)
{
    struct zpz_pipeline *pipeline = worker->pipeline;

    worker->workspace.team = &pipeline->team;
    worker->workspace.pipeline = pipeline;
    worker->workspace.is_alone = is_alone;
    zpz_team_enter(&pipeline->team);
    job->fault = reserve(worker, job->demand, ceiling)
                     ? pipeline->work(pipeline->context, job, &worker->workspace)
                     : MEMORY_FAULT;
    zpz_team_leave(&pipeline->team);
    if (job->fault.status == ZPZ_E_MEMORY)
        zpz_turns_stall(&worker->workspace);

    /* The next job lays these out in its own way. */
    unpoison(worker->workspace.result.data, worker->workspace.result.capacity);
    unpoison(worker->workspace.scratch.data, worker->workspace.scratch.capacity);
}

void zpz_workers_run_here(struct zpz_pipeline *pipeline, struct zpz_job *job)
{
    run(&pipeline->workers[0], job, pipeline->ceiling, true);
}

static void *worker_main(void *argument)
{
    struct zpz_worker *worker = argument;
    struct zpz_pipeline *pipeline = worker->pipeline;

    pthread_mutex_lock(&pipeline->lock);
    while (!pipeline->stopping) {
        if (pipeline->taken == pipeline->submitted) {
            pthread_cond_wait(&pipeline->job_waiting, &pipeline->lock);
            continue;
        }

        struct zpz_job *job = job_at(pipeline, pipeline->taken++);
        struct zpz_demand ceiling = pipeline->ceiling;

        pthread_mutex_unlock(&pipeline->lock);
        run(worker, job, ceiling, false);
        pthread_mutex_lock(&pipeline->lock);
        job->done = true;
        pipeline->finished++;
        pthread_cond_signal(&pipeline->job_done);
    }
    pthread_mutex_unlock(&pipeline->lock);
    return NULL;
}

static bool make_locks(struct zpz_pipeline *pipeline)
{
    pthread_cond_t *conditions[] = {&pipeline->job_waiting, &pipeline->job_done,
                                    &pipeline->turn_over};
    size_t made = 0;

    pipeline->process = getpid();
    while (made < COUNT_OF(conditions) && pthread_cond_init(conditions[made], NULL) == 0)
        made++;
    if (made == COUNT_OF(conditions) && pthread_mutex_init(&pipeline->lock, NULL) == 0)
        return true;
    while (made > 0)
        pthread_cond_destroy(conditions[--made]);
    return false;
}

static void destroy_locks(struct zpz_pipeline *pipeline)
{
    pthread_cond_destroy(&pipeline->turn_over);
    pthread_cond_destroy(&pipeline->job_done);
    pthread_cond_destroy(&pipeline->job_waiting);
    pthread_mutex_destroy(&pipeline->lock);
}

void zpz_workers_add(struct zpz_pipeline *pipeline, const struct zpz_job *job)
{
    unsigned started = pipeline->threads_started;

    lock(pipeline);

    bool all_busy = pipeline->submitted - pipeline->finished >= started;

    unlock(pipeline);
    if (!all_busy || started == pipeline->thread_limit)
        return;

    /* The memory comes first, so that later jobs cannot take what this one needs. */
    struct zpz_worker *worker = &pipeline->workers[started];

    if (!reserve(worker, job->demand, pipeline->ceiling) || (started == 0 && !make_locks(pipeline)))
        return;
    if (zpz_thread_start(&worker->thread, worker_main, worker))
        pipeline->threads_started++;
    else if (started == 0)
        destroy_locks(pipeline);
}

static void join_threads(struct zpz_pipeline *pipeline)
{
    lock(pipeline);
    pipeline->stopping = true;
    pthread_cond_broadcast(&pipeline->job_waiting);
    unlock(pipeline);
    for (unsigned i = 0; i < pipeline->threads_started; i++)
        pthread_join(pipeline->workers[i].thread, NULL);
    destroy_locks(pipeline);
    pipeline->threads_started = 0;
    pipeline->stopping = false;
}

void zpz_workers_stop(struct zpz_pipeline *pipeline)
{
    if (pipeline->threads_started > 0)
        join_threads(pipeline);
    for (unsigned i = 0; i < pipeline->thread_count; i++) {
        zpz_buffer_release(&pipeline->workers[i].workspace.result, pipeline->allocator);
        zpz_buffer_release(&pipeline->workers[i].workspace.scratch, pipeline->allocator);
    }
}

/* A thread may have stopped in the middle of freeing or swapping a buffer, so those are leaked. */
static void abandon_jobs(struct zpz_pipeline *pipeline)
{
    for (unsigned i = 0; i < pipeline->thread_count; i++)
        pipeline->workers[i].workspace = (struct zpz_workspace){0};
    for (uint64_t number = pipeline->retired; number < pipeline->submitted; number++) {
        struct zpz_job *job = job_at(pipeline, number);

        if (!job->done)
            *job = (struct zpz_job){.fault = FORK_FAULT, .done = true};
    }
    pipeline->team.idle = (int)pipeline->threads_wanted;
    pipeline->taken = pipeline->finished = pipeline->submitted;
}

bool zpz_workers_survive_fork(struct zpz_pipeline *pipeline)
{
    if (pipeline->threads_started == 0 || pipeline->process == getpid())
        return true;

    /* The locks may be held for ever. The next thread to start makes new ones. */
    pipeline->threads_started = 0;
    if (pipeline->finished == pipeline->submitted)
        return true;
    abandon_jobs(pipeline);
    return false;
}
