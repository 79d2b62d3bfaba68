/* SPDX-License-Identifier: BSD-2-Clause */

/* The input buffer of a block encoder: cuts the input into jobs, within the memory limit. */

#ifndef ZPZ_PARALLEL_INPUT_BUFFER_H
#define ZPZ_PARALLEL_INPUT_BUFFER_H

#include "parallel/pipeline.h"

struct zpz_input_plan {
    zpz_options options;
    size_t block_size;
    size_t job_struct_size;
    uint64_t reserved; /* What the encoder itself holds against the memory limit. */
    size_t margin; /* What a job's input needs beyond its size. 0 means as much as its result. */
    struct zpz_demand (*demand)(const zpz_options *options, size_t block_size);
    zpz_work *work;
};

struct zpz_input_buffer {
    struct zpz_input_plan plan;
    size_t affordable; /* The largest block that the memory limit allows; 0 until it is known. */
    size_t margin;     /* What a job's buffer needs beyond its input. */
    struct zpz_pipeline pipeline;

    /* With the option `rsyncable`. */
    uint64_t hash;
    size_t cut_size; /* Where the content has ended the open job, or else 0. */
};

/* A job that its content ends has at least this size, and on average twice as much. */
static inline size_t least_cut_size(size_t block_size)
{
    return block_size / 4;
}

static inline bool input_is_full(const struct zpz_input_buffer *input, const struct zpz_job *job)
{
    return job->data.size == input->plan.block_size ||
           (job->data.size > 0 && job->data.size == input->cut_size);
}

uint64_t zpz_input_memory(const struct zpz_input_plan *plan);

/* The context goes to the work function. */
void zpz_input_init(struct zpz_input_buffer *input, struct zpz_input_plan plan,
                    const struct zpz_allocator *allocator, void *context);

/* Whether the open job must be submitted now: it is full, or holds all the input of a flush. */
bool zpz_input_is_due(const struct zpz_input_buffer *input, const struct zpz_io *io,
                      enum zpz_action action);

/* Moves input into the open job. If there is none, waits for the oldest job instead. */
struct zpz_fault zpz_input_gather(struct zpz_input_buffer *input, struct zpz_io *io);

/* Drops all input, and keeps the memory. */
void zpz_input_clear(struct zpz_input_buffer *input);

#endif
