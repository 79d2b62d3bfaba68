/* SPDX-License-Identifier: BSD-2-Clause */

/* The job ring and its worker threads. Without threads, no lock is made or taken. */

#include "support/pipeline.h"

#include <signal.h>

#define WORKER_STACK_SIZE (512 * KIB)

struct zpz_worker {
    struct zpz_pipeline *pipeline;
    pthread_t thread;
    struct zpz_workspace workspace;
};

/* Spare jobs keep threads busy while a slow one holds up the output. */
static unsigned jobs_for(unsigned threads)
{
    if (threads == 1)
        return 1;
    return threads + (threads + 1) / 3;
}

static struct zpz_job *job_at(const struct zpz_pipeline *pipeline, uint64_t number)
{
    size_t place = pipeline->job_count == 1 ? 0 : (size_t)(number % pipeline->job_count);

    return (struct zpz_job *)(void *)(pipeline->jobs + place * pipeline->job_size);
}

static void lock(struct zpz_pipeline *pipeline)
{
    if (pipeline->threads_started > 0)
        pthread_mutex_lock(&pipeline->lock);
}

static void unlock(struct zpz_pipeline *pipeline)
{
    if (pipeline->threads_started > 0)
        pthread_mutex_unlock(&pipeline->lock);
}

/* Threads */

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

        worker->workspace.ceiling = pipeline->ceiling;
        pthread_mutex_unlock(&pipeline->lock);
        job->fault = pipeline->work(pipeline->context, job, &worker->workspace);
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
    if (pthread_mutex_init(&pipeline->lock, NULL) != 0)
        return false;
    if (pthread_cond_init(&pipeline->job_waiting, NULL) == 0) {
        if (pthread_cond_init(&pipeline->job_done, NULL) == 0)
            return true;
        pthread_cond_destroy(&pipeline->job_waiting);
    }
    pthread_mutex_destroy(&pipeline->lock);
    return false;
}

static void destroy_locks(struct zpz_pipeline *pipeline)
{
    pthread_cond_destroy(&pipeline->job_done);
    pthread_cond_destroy(&pipeline->job_waiting);
    pthread_mutex_destroy(&pipeline->lock);
}

/* Workers block all signals, which belong to the program's own threads. */
static bool create_thread(struct zpz_worker *worker)
{
    pthread_attr_t attributes;
    sigset_t all;
    sigset_t saved;

    if (pthread_attr_init(&attributes) != 0)
        return false;
    pthread_attr_setstacksize(&attributes, WORKER_STACK_SIZE);
    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &saved);

    bool created = pthread_create(&worker->thread, &attributes, worker_main, worker) == 0;

    pthread_sigmask(SIG_SETMASK, &saved, NULL);
    pthread_attr_destroy(&attributes);
    return created;
}

/* A failure is no error: the work goes to the threads there are, or to the caller. */
static void add_thread_if_all_busy(struct zpz_pipeline *pipeline)
{
    unsigned started = pipeline->threads_started;

    lock(pipeline);

    bool all_busy = pipeline->submitted - pipeline->finished >= started;

    unlock(pipeline);
    if (!all_busy || started == pipeline->thread_count || (started == 0 && !make_locks(pipeline)))
        return;
    if (create_thread(&pipeline->workers[started]))
        pipeline->threads_started++;
    else if (started == 0)
        destroy_locks(pipeline);
}

static void stop_threads(struct zpz_pipeline *pipeline)
{
    if (pipeline->threads_started == 0)
        return;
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

/* The lock must be held. */
static void wait_for_all(struct zpz_pipeline *pipeline)
{
    while (pipeline->finished != pipeline->submitted)
        pthread_cond_wait(&pipeline->job_done, &pipeline->lock);
}

/* Memory */

uint64_t zpz_pipeline_memory(unsigned threads, size_t job_size, struct zpz_demand demand)
{
    uint64_t each_thread = (uint64_t)sizeof(struct zpz_worker) + demand.buffer + demand.scratch;
    uint64_t each_job = (uint64_t)job_size + demand.buffer;
    uint64_t while_growing = demand.buffer / 2;

    return threads * each_thread + jobs_for(threads) * each_job + while_growing;
}

void zpz_pipeline_init(struct zpz_pipeline *pipeline, const struct zpz_allocator *allocator,
                       unsigned threads, size_t job_size, zpz_work *work, void *context)
{
    *pipeline = (struct zpz_pipeline){.allocator = allocator,
                                      .work = work,
                                      .context = context,
                                      .job_size = job_size,
                                      .threads_wanted = threads};
}

void zpz_pipeline_end(struct zpz_pipeline *pipeline)
{
    const struct zpz_allocator *allocator = pipeline->allocator;

    stop_threads(pipeline);
    for (unsigned i = 0; i < pipeline->job_count; i++)
        zpz_buffer_release(&job_at(pipeline, i)->data, allocator);
    for (unsigned i = 0; i < pipeline->thread_count; i++) {
        zpz_buffer_release(&pipeline->workers[i].workspace.result, allocator);
        zpz_buffer_release(&pipeline->workers[i].workspace.scratch, allocator);
    }
    zpz_release(allocator, pipeline->jobs, pipeline->job_count * pipeline->job_size);
    zpz_release(allocator, pipeline->workers, pipeline->thread_count * sizeof *pipeline->workers);
    zpz_pipeline_init(pipeline, allocator, pipeline->threads_wanted, pipeline->job_size,
                      pipeline->work, pipeline->context);
}

static bool arrange(struct zpz_pipeline *pipeline, unsigned threads, struct zpz_demand ceiling)
{
    pipeline->ceiling = ceiling;
    pipeline->jobs =
        zpz_allocate_zeroed(pipeline->allocator, jobs_for(threads) * pipeline->job_size);
    if (pipeline->jobs == NULL)
        return false;
    pipeline->job_count = jobs_for(threads);

    pipeline->workers = zpz_allocate(pipeline->allocator, threads * sizeof *pipeline->workers);
    if (pipeline->workers == NULL)
        return false;
    pipeline->thread_count = threads;
    for (unsigned i = 0; i < threads; i++)
        pipeline->workers[i] =
            (struct zpz_worker){.pipeline = pipeline, .workspace.pipeline = pipeline};
    return true;
}

struct zpz_fault zpz_pipeline_admit(struct zpz_pipeline *pipeline, struct zpz_demand demand,
                                    uint64_t reserved, uint64_t limit)
{
    size_t job_size = pipeline->job_size;
    unsigned threads = pipeline->thread_count;
    struct zpz_demand ceiling = {max_size(demand.buffer, pipeline->ceiling.buffer),
                                 max_size(demand.scratch, pipeline->ceiling.scratch)};

    if (threads > 0 && reserved + zpz_pipeline_memory(threads, job_size, ceiling) <= limit) {
        lock(pipeline);
        pipeline->ceiling = ceiling;
        unlock(pipeline);
        return NO_FAULT;
    }
    if (!zpz_pipeline_is_empty(pipeline))
        return WANT_OUTPUT;

    threads = pipeline->threads_wanted;
    while (threads > 0 && reserved + zpz_pipeline_memory(threads, job_size, demand) > limit)
        threads--;
    if (threads == 0)
        return memory_limit_fault(reserved + zpz_pipeline_memory(1, job_size, demand));
    zpz_pipeline_end(pipeline);
    return arrange(pipeline, threads, demand) ? NO_FAULT : MEMORY_FAULT;
}

bool zpz_pipeline_reserve(struct zpz_pipeline *pipeline, size_t needed, size_t expected)
{
    struct zpz_buffer *data = &zpz_pipeline_open_job(pipeline)->data;

    /* A buffer from a lower ceiling could be nearly as large as the one that replaces it. */
    if (data->size == 0 && data->capacity < expected &&
        data->capacity > pipeline->ceiling.buffer / 2)
        zpz_buffer_release(data, pipeline->allocator);
    needed = max_size(needed, min_size(expected, pipeline->largest_input));
    return zpz_buffer_reserve(data, pipeline->allocator, needed, pipeline->ceiling.buffer);
}

bool zpz_workspace_reserve(struct zpz_workspace *workspace, struct zpz_demand demand)
{
    const struct zpz_allocator *allocator = workspace->pipeline->allocator;

    return zpz_buffer_reserve(&workspace->result, allocator, demand.buffer,
                              workspace->ceiling.buffer) &&
           zpz_buffer_reserve(&workspace->scratch, allocator, demand.scratch,
                              workspace->ceiling.scratch);
}

void zpz_workspace_deliver(struct zpz_workspace *workspace, struct zpz_job *job, size_t size)
{
    struct zpz_buffer input = job->data;

    job->data = workspace->result;
    job->data.size = size;
    workspace->result = input;
    workspace->result.size = 0;
}

/* Jobs */

struct zpz_job *zpz_pipeline_open_job(const struct zpz_pipeline *pipeline)
{
    if (pipeline->submitted - pipeline->retired == pipeline->job_count)
        return NULL;
    return job_at(pipeline, pipeline->submitted);
}

/* The first worker's memory is free to borrow while no other job runs. */
static void run_here(struct zpz_pipeline *pipeline, struct zpz_job *job)
{
    struct zpz_workspace *workspace = &pipeline->workers[0].workspace;

    wait_for_all(pipeline);
    workspace->ceiling = pipeline->ceiling;
    job->fault = pipeline->work(pipeline->context, job, workspace);
    job->done = true;
    pipeline->taken++;
    pipeline->finished++;
}

void zpz_pipeline_submit(struct zpz_pipeline *pipeline, bool here)
{
    struct zpz_job *job = zpz_pipeline_open_job(pipeline);

    pipeline->largest_input = max_size(pipeline->largest_input, job->data.capacity);
    if (!here && pipeline->thread_count > 1)
        add_thread_if_all_busy(pipeline);
    lock(pipeline);
    job->done = false;
    if (here || pipeline->threads_started == 0)
        run_here(pipeline, job);
    else
        pthread_cond_signal(&pipeline->job_waiting);
    pipeline->submitted++;
    unlock(pipeline);
}

struct zpz_job *zpz_pipeline_result(struct zpz_pipeline *pipeline)
{
    if (zpz_pipeline_is_empty(pipeline))
        return NULL;

    struct zpz_job *job = job_at(pipeline, pipeline->retired);

    lock(pipeline);

    bool done = job->done;

    unlock(pipeline);
    return done ? job : NULL;
}

void zpz_pipeline_wait(struct zpz_pipeline *pipeline)
{
    const struct zpz_job *job = job_at(pipeline, pipeline->retired);

    lock(pipeline);
    while (!job->done)
        pthread_cond_wait(&pipeline->job_done, &pipeline->lock);
    unlock(pipeline);
}

void zpz_pipeline_retire(struct zpz_pipeline *pipeline)
{
    job_at(pipeline, pipeline->retired++)->data.size = 0;
}

void zpz_pipeline_clear(struct zpz_pipeline *pipeline)
{
    lock(pipeline);
    pipeline->submitted = pipeline->taken;
    wait_for_all(pipeline);
    pipeline->submitted = pipeline->taken = pipeline->finished = pipeline->retired = 0;
    unlock(pipeline);
    pipeline->written = 0;
    pipeline->verdict = NO_FAULT;
    for (unsigned i = 0; i < pipeline->job_count; i++)
        job_at(pipeline, i)->data.size = 0;
}

void zpz_pipeline_settle(struct zpz_pipeline *pipeline)
{
    lock(pipeline);
    wait_for_all(pipeline);
    unlock(pipeline);
}

bool zpz_pipeline_copy(struct zpz_pipeline *copy, struct zpz_pipeline *source,
                       const struct zpz_allocator *allocator, void *context)
{
    zpz_pipeline_init(copy, allocator, source->threads_wanted, source->job_size, source->work,
                      context);
    copy->written = source->written;
    copy->verdict = source->verdict;
    if (source->thread_count == 0)
        return true;
    if (!arrange(copy, source->thread_count, source->ceiling))
        return false;
    copy->submitted = copy->taken = copy->finished = source->submitted;
    copy->retired = source->retired;
    for (unsigned i = 0; i < source->job_count; i++) {
        memcpy(job_at(copy, i), job_at(source, i), source->job_size);
        if (!zpz_buffer_copy(&job_at(copy, i)->data, &job_at(source, i)->data, allocator))
            return false;
    }
    return true;
}
