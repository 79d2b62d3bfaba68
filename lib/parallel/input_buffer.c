/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Gathers an encoder's input into jobs, which end at the block size, at a flush or by their
 * content. The memory limit is held against the data that comes, so a larger block size is no error
 * yet.
 */

#include "parallel/input_buffer.h"

static uint64_t memory_for(const struct zpz_input_plan *plan, int threads, size_t block_size)
{
    return plan->reserved + zpz_pipeline_memory((unsigned)threads, plan->job_struct_size,
                                                plan->demand(&plan->options, block_size));
}

uint64_t zpz_input_memory(const struct zpz_input_plan *plan)
{
    return memory_for(plan, plan->options.threads, plan->block_size);
}

void zpz_input_init(struct zpz_input_buffer *input, struct zpz_input_plan plan,
                    const struct zpz_allocator *allocator, void *context)
{
    input->plan = plan;
    zpz_pipeline_init(&input->pipeline, allocator, (unsigned)plan.options.threads,
                      plan.job_struct_size, plan.work, context);
}

static size_t largest_affordable(const struct zpz_input_plan *plan)
{
    size_t refused = plan->block_size;
    size_t affordable = 0;

    if (plan->options.memory_limit == ZPZ_NO_LIMIT ||
        memory_for(plan, 1, refused) <= plan->options.memory_limit)
        return refused;
    while (refused - affordable > 1) {
        size_t middle = affordable + (refused - affordable) / 2;

        if (memory_for(plan, 1, middle) <= plan->options.memory_limit)
            affordable = middle;
        else
            refused = middle;
    }
    return affordable;
}

static struct zpz_fault refusal(const struct zpz_input_plan *plan)
{
    return memory_limit_fault(memory_for(plan, 1, plan->block_size));
}

static struct zpz_fault prepare(struct zpz_input_buffer *input)
{
    const struct zpz_input_plan *plan = &input->plan;

    input->affordable = largest_affordable(plan);
    if (input->affordable == 0)
        return refusal(plan);

    struct zpz_demand demand = plan->demand(&plan->options, input->affordable);
    struct zpz_fault fault =
        zpz_pipeline_admit(&input->pipeline, demand, plan->reserved, plan->options.memory_limit);

    input->margin =
        min_size(demand.buffer - input->affordable, plan->margin > 0 ? plan->margin : SIZE_MAX);
    if (fault.status != ZPZ_NEED_OUTPUT)
        return fault;

    /* The reserved memory has grown, and threads can be dropped only when they hold no job. */
    input->affordable = 0;
    zpz_pipeline_wait(&input->pipeline);
    return NO_FAULT;
}

bool zpz_input_is_due(const struct zpz_input_buffer *input, const struct zpz_io *io,
                      enum zpz_action action)
{
    const struct zpz_job *job = zpz_pipeline_open_job(&input->pipeline);

    return job != NULL && (input_is_full(input, job) ||
                           (job->data.size > 0 && io->in_size == 0 && action != ACTION_RUN));
}

/*
 * Content-defined chunking with a gear hash, whose top bits depend on the last 64 bytes. The job
 * has `size` bytes, and its last `count` are new. Returns the size at which it ends, or else 0.
 */
static size_t find_cut(struct zpz_input_buffer *input, const uint8_t *data, size_t size,
                       size_t count)
{
    const size_t least = least_cut_size(input->plan.block_size);
    const uint64_t threshold = UINT64_MAX / least;
    uint64_t hash = input->hash;

    for (size_t at = max_size(size - count, least - 64); at < size;) {
        hash = (hash << 1) + (data[at++] + UINT64_C(1)) * UINT64_C(0x9E3779B97F4A7C15);
        if (hash < threshold && at >= least)
            return at;
    }
    input->hash = hash;
    return 0;
}

static void take_input(struct zpz_input_buffer *input, struct zpz_io *io, struct zpz_buffer *data,
                       size_t count)
{
    memcpy(data->data + data->size, io->in, count);
    if (input->plan.options.rsyncable)
        input->cut_size = find_cut(input, data->data, data->size + count, count);
    if (input->cut_size > 0)
        count = input->cut_size - data->size;
    data->size += count;
    io_skip(io, count);
}

struct zpz_fault zpz_input_gather(struct zpz_input_buffer *input, struct zpz_io *io)
{
    struct zpz_job *job = zpz_pipeline_open_job(&input->pipeline);

    if (input->affordable == 0)
        return prepare(input);
    if (job == NULL) {
        zpz_pipeline_wait(&input->pipeline);
        return NO_FAULT;
    }

    size_t count = min_size(io->in_size, input->plan.block_size - job->data.size);

    if (job->data.size + count > input->affordable)
        return refusal(&input->plan);

    struct zpz_fault fault =
        zpz_pipeline_reserve(&input->pipeline, job->data.size + count + input->margin,
                             input->affordable + input->margin);

    if (fault.status == ZPZ_OK)
        take_input(input, io, &job->data, count);
    if (fault.status != ZPZ_NEED_OUTPUT)
        return fault;
    zpz_pipeline_wait(&input->pipeline);
    return NO_FAULT;
}

void zpz_input_clear(struct zpz_input_buffer *input)
{
    zpz_pipeline_clear(&input->pipeline);
    if (input->pipeline.thread_count == 0)
        input->affordable = 0;
}
