/* SPDX-License-Identifier: BSD-2-Clause */

/* The ring of jobs, and the memory that it may take. */

#include "parallel/pipeline.h"

#include "parallel/workers.h"
#include "support/system/limits.h"
#include "support/system/poison.h"

/* Buffers up to this size in all are kept for the next message, even if none comes for long. */
#define RESTING_MEMORY_MAX (512 * KIB)

/* Spare jobs keep threads busy while a slow one holds up the output. */
static unsigned jobs_for(unsigned threads)
{
    if (threads == 1)
        return 1;
    return threads + (threads + 1) / 3;
}

/* The lock must be held. */
static void wait_for_all(struct zpz_pipeline *pipeline)
{
    while (pipeline->finished != pipeline->submitted)
        pthread_cond_wait(&pipeline->job_done, &pipeline->lock);
}

/* Memory */

uint64_t zpz_pipeline_memory(unsigned threads, size_t job_struct_size, struct zpz_demand demand)
{
    uint64_t each_thread = (uint64_t)sizeof(struct zpz_worker) + demand.buffer + demand.scratch;
    uint64_t each_job = (uint64_t)job_struct_size + demand.buffer;
    uint64_t while_growing = demand.buffer / 2;

    return threads * each_thread + jobs_for(threads) * each_job + while_growing;
}

void zpz_pipeline_init(struct zpz_pipeline *pipeline, const struct zpz_allocator *allocator,
                       unsigned threads, size_t job_struct_size, zpz_work *work, void *context)
{
    *pipeline = (struct zpz_pipeline){.allocator = allocator,
                                      .work = work,
                                      .context = context,
                                      .job_struct_size = job_struct_size,
                                      .threads_wanted = threads,
                                      .team.idle = (int)threads};
}

bool zpz_pipeline_survives_fork(struct zpz_pipeline *pipeline)
{
    return zpz_workers_survive_fork(pipeline);
}

void zpz_pipeline_end(struct zpz_pipeline *pipeline)
{
    const struct zpz_allocator *allocator = pipeline->allocator;
    uint64_t thread_budget = pipeline->thread_budget;

    zpz_pipeline_survives_fork(pipeline);
    zpz_workers_stop(pipeline);
    for (unsigned i = 0; i < pipeline->job_count; i++)
        zpz_buffer_release(&job_at(pipeline, i)->data, allocator);
    zpz_release(allocator, pipeline->jobs, pipeline->job_count * pipeline->job_struct_size);
    zpz_release(allocator, pipeline->workers, pipeline->thread_count * sizeof *pipeline->workers);
    zpz_pipeline_init(pipeline, allocator, pipeline->threads_wanted, pipeline->job_struct_size,
                      pipeline->work, pipeline->context);
    pipeline->thread_budget = thread_budget;
}

static bool arrange(struct zpz_pipeline *pipeline, unsigned threads, struct zpz_demand ceiling)
{
    pipeline->ceiling = ceiling;
    pipeline->jobs =
        zpz_allocate_zeroed(pipeline->allocator, jobs_for(threads) * pipeline->job_struct_size);
    if (pipeline->jobs == NULL)
        return false;
    pipeline->job_count = jobs_for(threads);

    pipeline->workers = zpz_allocate(pipeline->allocator, threads * sizeof *pipeline->workers);
    if (pipeline->workers == NULL)
        return false;
    pipeline->thread_count = pipeline->thread_limit = threads;
    for (unsigned i = 0; i < threads; i++)
        pipeline->workers[i] = (struct zpz_worker){.pipeline = pipeline};
    return true;
}

/* The machine's limits take threads away, but only the caller's limit can refuse a job. */
static bool fits(struct zpz_pipeline *pipeline, unsigned threads, struct zpz_demand demand,
                 uint64_t reserved, uint64_t limit)
{
    if (threads > 1 && pipeline->thread_budget == 0)
        pipeline->thread_budget = zpz_memory_for_threads();
    if (threads > 1)
        limit = min_u64(limit, pipeline->thread_budget);
    return reserved + zpz_pipeline_memory(threads, pipeline->job_struct_size, demand) <= limit;
}

struct zpz_fault zpz_pipeline_admit(struct zpz_pipeline *pipeline, struct zpz_demand demand,
                                    uint64_t reserved, uint64_t limit)
{
    unsigned threads = pipeline->thread_count;
    struct zpz_demand ceiling = {max_size(demand.buffer, pipeline->ceiling.buffer),
                                 max_size(demand.scratch, pipeline->ceiling.scratch)};

    if (threads > 0 && fits(pipeline, threads, ceiling, reserved, limit)) {
        lock(pipeline);
        pipeline->ceiling = ceiling;
        unlock(pipeline);
        return NO_FAULT;
    }
    if (!zpz_pipeline_is_empty(pipeline))
        return WANT_OUTPUT;

    threads = pipeline->threads_wanted;
    while (threads > 0 && !fits(pipeline, threads, demand, reserved, limit))
        threads--;
    if (threads == 0)
        return memory_limit_fault(reserved +
                                  zpz_pipeline_memory(1, pipeline->job_struct_size, demand));
    zpz_pipeline_end(pipeline);
    return arrange(pipeline, threads, demand) ? NO_FAULT : MEMORY_FAULT;
}

uint64_t zpz_pipeline_pause(struct zpz_pipeline *pipeline)
{
    uint64_t held = (uint64_t)pipeline->job_count * pipeline->job_struct_size +
                    (uint64_t)pipeline->thread_count * sizeof(struct zpz_worker);

    zpz_pipeline_settle(pipeline);
    zpz_workers_stop(pipeline);
    for (uint64_t i = pipeline->submitted + 1; i < pipeline->retired + pipeline->job_count; i++)
        zpz_buffer_release(&job_at(pipeline, i)->data, pipeline->allocator);
    for (unsigned i = 0; i < pipeline->job_count; i++)
        held += job_at(pipeline, i)->data.capacity;
    return held;
}

bool zpz_pipeline_drop_thread(struct zpz_pipeline *pipeline)
{
    if (pipeline->thread_limit == 1)
        return false;
    pipeline->thread_limit = pipeline->threads_started > 1 ? pipeline->threads_started - 1 : 1;
    zpz_pipeline_pause(pipeline);
    pipeline->turns.is_stalled = false;
    for (uint64_t i = pipeline->retired; i < pipeline->submitted; i++)
        if (job_at(pipeline, i)->fault.status == ZPZ_E_MEMORY)
            zpz_workers_run_here(pipeline, job_at(pipeline, i));
    return true;
}

static void retry_without_memory(struct zpz_pipeline *pipeline, const struct zpz_job *job)
{
    while (job->fault.status == ZPZ_E_MEMORY && zpz_pipeline_drop_thread(pipeline))
        continue;
}

struct zpz_fault zpz_pipeline_reserve(struct zpz_pipeline *pipeline, size_t needed, size_t expected)
{
    struct zpz_buffer *data = &zpz_pipeline_open_job(pipeline)->data;

    /* A buffer from a lower ceiling could be nearly as large as the one that replaces it. */
    if (data->size == 0 && data->capacity < expected &&
        data->capacity > pipeline->ceiling.buffer / 2)
        zpz_buffer_release(data, pipeline->allocator);
    needed = max_size(needed, min_size(expected, pipeline->largest_input));
    while (!zpz_buffer_reserve(data, pipeline->allocator, needed, pipeline->ceiling.buffer)) {
        bool dropped = zpz_pipeline_drop_thread(pipeline);

        if (!zpz_pipeline_is_empty(pipeline))
            return WANT_OUTPUT;
        if (!dropped)
            return MEMORY_FAULT;
    }
    return NO_FAULT;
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
    uint64_t held = pipeline->submitted - pipeline->retired;

    if (held == pipeline->job_count)
        return NULL;

    /* With fewer threads, fewer jobs get a buffer. One that has it stays open. */
    struct zpz_job *job = job_at(pipeline, pipeline->submitted);

    return held >= jobs_for(pipeline->thread_limit) && job->data.capacity == 0 ? NULL : job;
}

void zpz_pipeline_submit(struct zpz_pipeline *pipeline, struct zpz_demand demand, bool here)
{
    struct zpz_job *job = zpz_pipeline_open_job(pipeline);

    pipeline->largest_input = max_size(pipeline->largest_input, job->data.capacity);
    job->demand = demand;
    if (!here && pipeline->thread_limit > 1)
        zpz_workers_add(pipeline, job);
    here = here || pipeline->threads_started == 0;
    lock(pipeline);
    job->done = here;
    if (here) {
        wait_for_all(pipeline);
        zpz_workers_run_here(pipeline, job);
        pipeline->taken++;
        pipeline->finished++;
    } else {
        pthread_cond_signal(&pipeline->job_waiting);
    }
    pipeline->submitted++;
    unlock(pipeline);

    /* The next job may depend on this one. */
    if (here)
        retry_without_memory(pipeline, job);
}

struct zpz_job *zpz_pipeline_result(struct zpz_pipeline *pipeline)
{
    if (zpz_pipeline_is_empty(pipeline))
        return NULL;

    struct zpz_job *job = job_at(pipeline, pipeline->retired);

    lock(pipeline);

    bool done = job->done;

    unlock(pipeline);
    if (!done)
        return NULL;
    retry_without_memory(pipeline, job);
    return job;
}

void zpz_pipeline_wait(struct zpz_pipeline *pipeline)
{
    const struct zpz_job *job = job_at(pipeline, pipeline->retired);

    lock(pipeline);
    while (!job->done)
        pthread_cond_wait(&pipeline->job_done, &pipeline->lock);
    unlock(pipeline);
}

static void empty_job(struct zpz_buffer *data)
{
    unpoison(data->data, data->capacity);
    data->size = 0;
}

void zpz_pipeline_retire(struct zpz_pipeline *pipeline)
{
    struct zpz_buffer *data = &job_at(pipeline, pipeline->retired++)->data;

    empty_job(data);
    if (pipeline->thread_limit < pipeline->thread_count)
        zpz_buffer_release(data, pipeline->allocator);
}

void zpz_pipeline_rest(struct zpz_pipeline *pipeline)
{
    size_t held = 0;

    for (unsigned i = 0; i < pipeline->job_count; i++)
        held += job_at(pipeline, i)->data.capacity;
    for (unsigned i = 0; i < pipeline->thread_count; i++)
        held += pipeline->workers[i].workspace.result.capacity +
                pipeline->workers[i].workspace.scratch.capacity;
    if (held <= RESTING_MEMORY_MAX)
        return;
    zpz_workers_stop(pipeline);
    for (unsigned i = 0; i < pipeline->job_count; i++)
        zpz_buffer_release(&job_at(pipeline, i)->data, pipeline->allocator);
    pipeline->largest_input = 0;
}

void zpz_pipeline_clear(struct zpz_pipeline *pipeline)
{
    zpz_pipeline_survives_fork(pipeline);
    lock(pipeline);
    pipeline->submitted = pipeline->taken;
    wait_for_all(pipeline);
    pipeline->submitted = pipeline->taken = pipeline->finished = pipeline->retired = 0;
    pipeline->turns = (struct zpz_turns){0};
    unlock(pipeline);
    pipeline->written = 0;
    pipeline->verdict = NO_FAULT;
    for (unsigned i = 0; i < pipeline->job_count; i++)
        empty_job(&job_at(pipeline, i)->data);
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
    zpz_pipeline_init(copy, allocator, source->threads_wanted, source->job_struct_size,
                      source->work, context);
    copy->written = source->written;
    copy->verdict = source->verdict;
    if (source->thread_count == 0)
        return true;
    if (!arrange(copy, source->thread_count, source->ceiling))
        return false;
    copy->submitted = copy->taken = copy->finished = source->submitted;
    copy->retired = source->retired;
    copy->turns = source->turns;
    for (unsigned i = 0; i < source->job_count; i++) {
        memcpy(job_at(copy, i), job_at(source, i), source->job_struct_size);
        if (!zpz_buffer_copy(&job_at(copy, i)->data, &job_at(source, i)->data, allocator))
            return false;
    }
    return true;
}
