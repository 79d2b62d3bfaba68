/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * The BZZ encoder. model.c describes the format. The workers sort the blocks. One ZP message holds
 * them all, so their ranks are coded in order on the calling thread.
 */

#include "blocksort/forward_bwt.h"
#include "bzz/bzz.h"
#include "bzz/carry_buffer.h"
#include "bzz/model.h"
#include "parallel/input_buffer.h"

#define BLOCK_SIZE_MIN     (10 * KIB)
#define BLOCK_SIZE_DEFAULT (2048 * KIB)

/* With a block's head and its marker, this many ranks fit the carry buffer. */
#define RANKS_AT_ONCE (CARRY_BUFFER_ROOM / BZZ_RANK_BYTES_MAX - 2)

struct encoder {
    struct zpz_input_buffer input;
    struct zpz_bzz_model model;
    size_t coded; /* Of the oldest job's BWT. */
    struct zpz_carry_buffer carry;
};

const char *zpz_bzz_options(zpz_options *options, zpz_direction direction)
{
    if (options->block_size == 0)
        options->block_size = direction == ZPZ_ENCODE ? BLOCK_SIZE_DEFAULT : BZZ_BLOCK_SIZE_MAX;
    if (options->block_size < BLOCK_SIZE_MIN || options->block_size > BZZ_BLOCK_SIZE_MAX)
        return "a BZZ block size must be from 10 KiB to 4 MiB";
    options->block_size -= options->block_size % KIB;
    return NULL;
}

/*
 * No path through the states costs more than 8.5 bits a decision, and a rank takes at most 16. Real
 * data comes nowhere near this, but BZZ cannot store a block, so nothing less is certain.
 */
uint64_t zpz_bzz_bound(uint64_t input_size, const zpz_options *options)
{
    uint64_t blocks = input_size / (options->block_size - 1) + 1;

    if (input_size > UINT64_MAX / 32)
        return 0;
    return 17 * input_size + (blocks + 1) * BZZ_RANK_BYTES_MAX;
}

static struct zpz_demand demand_for(const zpz_options *options, size_t size)
{
    (void)options;
    return (struct zpz_demand){size + BWT_TEXT_SLACK, zpz_bwt_forward_scratch_for_any(size)};
}

static struct zpz_fault sort_block(void *context, struct zpz_job *job,
                                   struct zpz_workspace *workspace)
{
    size_t size = job->data.size;

    (void)context;

    const uint8_t *transform = zpz_bwt_forward(
        job->data.data, size, workspace->scratch.data, job->demand.scratch,
        floor_log2(BZZ_BLOCK_SIZE_MAX), &((struct zpz_bzz_job *)job)->text_row, workspace->team);

    memcpy(job->data.data, transform, size);
    return NO_FAULT;
}

static struct zpz_input_plan plan_for(const zpz_options *options)
{
    return (struct zpz_input_plan){.options = *options,
                                   .block_size = (size_t)options->block_size - 1,
                                   .job_struct_size = sizeof(struct zpz_bzz_job),
                                   .demand = demand_for,
                                   .work = sort_block};
}

static uint64_t encoder_memory(const zpz_options *options)
{
    struct zpz_input_plan plan = plan_for(options);

    return zpz_input_memory(&plan);
}

static struct zpz_fault code_ranks(struct encoder *encoder, const struct zpz_job *job)
{
    if (job->fault.status != ZPZ_OK)
        return job->fault;

    zpz_zp_encoder *coder = carry_buffer_coder(&encoder->carry);
    size_t marker = ((const struct zpz_bzz_job *)job)->text_row + (size_t)1;
    size_t goal = encoder->coded < marker ? marker : job->data.size;
    size_t count = min_size(goal - encoder->coded, RANKS_AT_ONCE);

    if (encoder->coded == 0)
        zpz_bzz_encode_head(&encoder->model, coder, job->data.size + 1);
    zpz_bzz_encode_bytes(&encoder->model, coder, job->data.data + encoder->coded, count);
    encoder->coded += count;
    if (encoder->coded == marker)
        zpz_bzz_encode_marker(&encoder->model, coder);
    if (encoder->coded == job->data.size) {
        encoder->coded = 0;
        zpz_pipeline_retire(&encoder->input.pipeline);
    }
    return NO_FAULT;
}

/* Returns a status of 0 while there is more to do. */
static struct zpz_fault advance(struct encoder *encoder, struct zpz_io *io, enum zpz_action action)
{
    struct zpz_pipeline *pipeline = &encoder->input.pipeline;
    const struct zpz_job *result = zpz_pipeline_result(pipeline);

    if (result != NULL)
        return code_ranks(encoder, result);
    if (zpz_input_is_due(&encoder->input, io, action)) {
        size_t size = zpz_pipeline_open_job(pipeline)->data.size;

        zpz_pipeline_submit(pipeline, (struct zpz_demand){0, zpz_bwt_forward_scratch_for_any(size)},
                            action != ACTION_RUN && io->in_size == 0 &&
                                zpz_pipeline_is_empty(pipeline));
        return NO_FAULT;
    }
    if (io->in_size > 0)
        return zpz_input_gather(&encoder->input, io);
    if (action == ACTION_RUN)
        return WANT_INPUT;
    if (zpz_pipeline_is_empty(pipeline)) {
        zpz_bzz_encode_head(&encoder->model, carry_buffer_coder(&encoder->carry), 0);
        zpz_carry_buffer_finish(&encoder->carry);
    } else {
        zpz_pipeline_wait(pipeline);
    }
    return NO_FAULT;
}

static zpz_status encoder_run(void *state, struct zpz_io *io, enum zpz_action action)
{
    struct encoder *encoder = state;

    for (;;) {
        if (!zpz_carry_buffer_write(&encoder->carry, io))
            return ZPZ_NEED_OUTPUT;
        if (encoder->carry.finished)
            return ZPZ_STREAM_END;

        struct zpz_fault fault = advance(encoder, io, action);

        if (fault.status != ZPZ_OK)
            return io_fail(io, fault);
    }
}

static void encoder_reset(void *state)
{
    struct encoder *encoder = state;

    zpz_input_clear(&encoder->input);
    encoder->model = (struct zpz_bzz_model){0};
    encoder->coded = 0;
    zpz_carry_buffer_start(&encoder->carry);
}

static struct zpz_fault encoder_init(void *state, const zpz_options *options,
                                     const struct zpz_allocator *allocator)
{
    struct encoder *encoder = state;

    zpz_input_init(&encoder->input, plan_for(options), allocator, NULL);
    zpz_carry_buffer_start(&encoder->carry);
    return NO_FAULT;
}

static struct zpz_fault encoder_copy(void *copy_state, void *source_state,
                                     const struct zpz_allocator *allocator)
{
    struct encoder *copy = copy_state;
    struct encoder *source = source_state;

    zpz_pipeline_settle(&source->input.pipeline);
    *copy = *source;
    return zpz_pipeline_copy(&copy->input.pipeline, &source->input.pipeline, allocator, NULL)
               ? NO_FAULT
               : MEMORY_FAULT;
}

static void encoder_end(void *state)
{
    zpz_pipeline_end(&((struct encoder *)state)->input.pipeline);
}

static struct zpz_pipeline *encoder_pipeline(void *state)
{
    return &((struct encoder *)state)->input.pipeline;
}

const struct zpz_codec zpz_bzz_encoder = {
    .state_size = sizeof(struct encoder),
    .lacks_flush = true,
    .init = encoder_init,
    .run = encoder_run,
    .reset = encoder_reset,
    .copy = encoder_copy,
    .end = encoder_end,
    .memory = encoder_memory,
    .pipeline = encoder_pipeline,
};
