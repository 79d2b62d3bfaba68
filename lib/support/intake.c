/* SPDX-License-Identifier: BSD-2-Clause */

/* The limit is held against the data that comes, so a block size above it is no error by itself. */

#include "support/intake.h"

static uint64_t memory_for(const struct zpz_intake_plan *plan, int threads, size_t block_size)
{
    return plan->reserved + zpz_pipeline_memory((unsigned)threads, plan->job_size,
                                                plan->demand(&plan->options, block_size));
}

uint64_t zpz_intake_memory(const struct zpz_intake_plan *plan)
{
    return memory_for(plan, plan->options.threads, plan->block_size);
}

void zpz_intake_init(struct zpz_intake *intake, struct zpz_intake_plan plan,
                     const struct zpz_allocator *allocator, void *context)
{
    intake->plan = plan;
    zpz_pipeline_init(&intake->pipeline, allocator, (unsigned)plan.options.threads, plan.job_size,
                      plan.work, context);
}

static size_t largest_affordable(const struct zpz_intake_plan *plan)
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

static struct zpz_fault refusal(const struct zpz_intake_plan *plan)
{
    return memory_limit_fault(memory_for(plan, 1, plan->block_size));
}

static struct zpz_fault prepare(struct zpz_intake *intake)
{
    const struct zpz_intake_plan *plan = &intake->plan;

    intake->affordable = largest_affordable(plan);
    if (intake->affordable == 0)
        return refusal(plan);

    struct zpz_demand demand = plan->demand(&plan->options, intake->affordable);

    intake->margin = demand.buffer - intake->affordable;
    return zpz_pipeline_admit(&intake->pipeline, demand, plan->reserved,
                              plan->options.memory_limit);
}

bool zpz_intake_is_due(const struct zpz_intake *intake, const struct zpz_io *io,
                       enum zpz_action action)
{
    const struct zpz_job *job = zpz_pipeline_open_job(&intake->pipeline);

    return job != NULL && (job->data.size == intake->plan.block_size ||
                           (job->data.size > 0 && io->in_size == 0 && action != ACTION_RUN));
}

struct zpz_fault zpz_intake_gather(struct zpz_intake *intake, struct zpz_io *io)
{
    struct zpz_job *job = zpz_pipeline_open_job(&intake->pipeline);

    if (intake->affordable == 0)
        return prepare(intake);
    if (job == NULL) {
        zpz_pipeline_wait(&intake->pipeline);
        return NO_FAULT;
    }

    size_t count = min_size(io->in_size, intake->plan.block_size - job->data.size);

    if (job->data.size + count > intake->affordable)
        return refusal(&intake->plan);

    struct zpz_fault fault =
        zpz_pipeline_reserve(&intake->pipeline, job->data.size + count + intake->margin,
                             intake->affordable + intake->margin);

    if (fault.status == ZPZ_OK)
        io_read(io, &job->data, count);
    if (fault.status != ZPZ_NEED_OUTPUT)
        return fault;
    zpz_pipeline_wait(&intake->pipeline);
    return NO_FAULT;
}

void zpz_intake_clear(struct zpz_intake *intake)
{
    zpz_pipeline_clear(&intake->pipeline);
    if (intake->pipeline.thread_count == 0)
        intake->affordable = 0;
}
