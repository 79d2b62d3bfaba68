/* SPDX-License-Identifier: BSD-2-Clause */

/* The .zpz encoder's main loop, between its input and its output, and its life cycle. */

#include "container/container.h"
#include "container/encode/encoder_input.h"
#include "container/encode/encoder_output.h"

/* For a full flush. */
static void forget_history(struct encoder *encoder)
{
    encoder->full_flush_offset = encoder->offset;
    encoder->scanner.size = 0;
    for (size_t i = 0; i < CHAIN_ROLES; i++) {
        encoder->shared.chains[i].method = 0;
        encoder->shared.chains[i].primed = false;
    }
}

/* Returns a status of 0 while there is more to do. */
static struct zpz_fault advance(struct encoder *encoder, struct zpz_io *io, enum zpz_action action)
{
    struct zpz_pipeline *pipeline = &encoder->input.pipeline;
    struct zpz_job *result = zpz_pipeline_result(pipeline);

    if (result != NULL)
        return zpz_encoder_queue_block(encoder, result);
    if (zpz_encoder_is_due(encoder, io, action))
        return zpz_encoder_submit(encoder, zpz_pipeline_open_job(pipeline), action,
                                  action == ACTION_FINISH && io->in_size == 0);
    if (io->in_size > 0)
        return zpz_encoder_gather(encoder, io);
    if (action == ACTION_RUN)
        return WANT_INPUT;
    if (action == ACTION_FULL)
        forget_history(encoder);
    if (zpz_pipeline_is_empty(pipeline))
        return action == ACTION_FINISH ? zpz_encoder_queue_end(encoder)
                                       : zpz_encoder_queue_start(encoder);
    zpz_pipeline_wait(pipeline);
    return NO_FAULT;
}

static zpz_status encoder_run(void *state, struct zpz_io *io, enum zpz_action action)
{
    struct encoder *encoder = state;

    for (;;) {
        if (encoder->source != FROM_NOWHERE && !zpz_encoder_continue_writing(encoder, io))
            return ZPZ_NEED_OUTPUT;
        if (encoder->ended)
            return ZPZ_STREAM_END;

        struct zpz_fault fault = advance(encoder, io, action);

        if (fault.status < 0)
            return io_fail(io, fault);
        if (fault.status == ZPZ_NEED_INPUT && action == ACTION_RUN)
            return ZPZ_NEED_INPUT;
        if (fault.status == ZPZ_NEED_INPUT) {
            zpz_pipeline_rest(&encoder->input.pipeline);
            return ZPZ_OK;
        }
    }
}

/* Control */

struct zpz_fault zpz_container_encoder_prime(void *state, struct zpz_given_dictionary dictionary)
{
    struct encoder *encoder = state;
    const zpz_options *options = &encoder->input.plan.options;
    struct zpz_fault fault = encoder->summary.position > 0 ? TOO_LATE_FOR_DICTIONARY : NO_FAULT;

    for (size_t i = 0; fault.status == ZPZ_OK && i < chain_count(options); i++)
        fault = zpz_chain_prime(&encoder->shared.chains[i], dictionary, encoder->allocator,
                                options->memory_limit / chain_count(options));
    fault.memory_wanted *= chain_count(options);
    zpz_encoder_update_reserved_memory(encoder);
    return fault;
}

/* Only before any input. The jobs' buffers go too, since their sizes depend on the window. */
static void change_window(struct encoder *encoder, uint64_t window)
{
    struct zpz_deduplicator *deduplicator = &encoder->shared.deduplicator;
    zpz_options *options = &encoder->input.plan.options;

    if (window == options->window)
        return;
    options->window = window;
    zpz_pipeline_end(&encoder->input.pipeline);
    zpz_window_release(&encoder->verifying_window);
    zpz_deduplicator_end(deduplicator);
    *deduplicator = (struct zpz_deduplicator){0};
    zpz_deduplicator_init(deduplicator, options, encoder->allocator);
    zpz_encoder_update_reserved_memory(encoder);
}

struct zpz_fault zpz_container_encoder_set_reference(void *state, const zpz_source *reference)
{
    struct encoder *encoder = state;
    zpz_options options = encoder->input.plan.options;

    if (encoder->summary.position > 0 || reference_of(encoder)->size > 0)
        return TOO_LATE_FOR_REFERENCE;
    if (options.format_version < 3 || options.rsyncable ||
        !zpz_method_uses_window((unsigned)options.method))
        return fault_of(ZPZ_E_USAGE, "a reference needs format version 3 and a method that uses a "
                                     "window, and cannot be rsyncable");
    if (reference->size == 0)
        return NO_FAULT;

    uint64_t budget = zpz_encoder_share_with_reference(&options, reference->size);
    uint64_t memory = zpz_reference_memory(reference->size, budget);

    if (memory > options.memory_limit)
        return memory_limit_fault(memory + zpz_encoder_memory(&options));
    change_window(encoder, options.window);
    if (options.memory_limit != ZPZ_NO_LIMIT)
        zpz_pipeline_end(&encoder->input.pipeline);

    struct zpz_fault fault = zpz_finder_set_reference(&encoder->shared.deduplicator.finder,
                                                      reference, budget, encoder->allocator);

    zpz_encoder_update_reserved_memory(encoder);
    return fault;
}

uint32_t zpz_container_encoder_dictionary(const void *state)
{
    return ((const struct encoder *)state)->shared.chains[CHAIN_ENCODING].dictionary_id;
}

const char *zpz_container_set_level(void *state, int level, zpz_method method)
{
    struct zpz_input_buffer *input = &((struct encoder *)state)->input;
    const struct zpz_job *open = zpz_pipeline_open_job(&input->pipeline);
    const char *complaint = zpz_encoder_check_method(&input->plan.options, method);

    if (complaint != NULL)
        return complaint;
    if (!zpz_pipeline_is_empty(&input->pipeline) || (open != NULL && open->data.size > 0))
        return "the input must be flushed before the level changes";
    input->plan.options.level = level;
    input->plan.options.method = method;
    input->affordable = 0;
    return NULL;
}

size_t zpz_container_pending(void *state)
{
    struct encoder *encoder = state;
    const struct zpz_job *job = zpz_pipeline_result(&encoder->input.pipeline);
    size_t pending = encoder->source == FROM_NOWHERE ? 0 : encoder->written_end - encoder->written;

    if (job != NULL && job->fault.status == ZPZ_OK)
        pending += ((const struct zpz_block_job *)job)->records_size - encoder->next_record;
    return pending;
}

/* Life cycle */

static struct zpz_fault encoder_init(void *state, const zpz_options *options,
                                     const struct zpz_allocator *allocator)
{
    struct encoder *encoder = state;

    encoder->allocator = encoder->verifying_window.allocator = allocator;
    encoder->shared.chains[CHAIN_ENCODING].direction = ZPZ_ENCODE;
    encoder->shared.chains[CHAIN_VERIFYING].direction = ZPZ_DECODE;
    encoder->own_window = options->window;
    encoder->shared.verifies = options->verify != 0;
    zpz_input_init(&encoder->input, zpz_encoder_plan(options), allocator, &encoder->shared);
    zpz_deduplicator_init(&encoder->shared.deduplicator, options, allocator);
    zpz_parity_writer_start(&encoder->parity, (unsigned)options->parity);
    return NO_FAULT;
}

static void encoder_reset(void *state)
{
    struct encoder *encoder = state;

    bool had_reference = reference_of(encoder)->size > 0;

    zpz_input_clear(&encoder->input);
    zpz_summary_clear(&encoder->summary);
    zpz_parity_writer_start(&encoder->parity, encoder->parity.percent);
    for (size_t i = 0; i < CHAIN_ROLES; i++)
        zpz_chain_clear(&encoder->shared.chains[i], encoder->allocator);
    zpz_deduplicator_reset(&encoder->shared.deduplicator, &encoder->input.plan.options);
    change_window(encoder, encoder->own_window);
    if (had_reference)
        zpz_encoder_update_reserved_memory(encoder);
    encoder->raster = (struct zpz_raster){0};
    encoder->tar = (struct zpz_tar_extractor){0};
    encoder->scanner.size = 0;
    encoder->offset = encoder->full_flush_offset = 0;
    encoder->data_crc = 0;
    encoder->ended = false;
    encoder->source = FROM_NOWHERE;
    encoder->next_record = 0;
}

static struct zpz_fault encoder_copy(void *copy_state, void *source_state,
                                     const struct zpz_allocator *allocator)
{
    struct encoder *copy = copy_state;
    struct encoder *source = source_state;

    zpz_pipeline_settle(&source->input.pipeline);
    *copy = *source;
    copy->allocator = allocator;

    /* Each of these runs, so that none is left with the source's memory. */
    bool copied =
        zpz_pipeline_copy(&copy->input.pipeline, &source->input.pipeline, allocator, &copy->shared);

    for (size_t i = 0; i < CHAIN_ROLES; i++)
        copied &= zpz_chain_copy(&copy->shared.chains[i], &source->shared.chains[i], allocator);
    copied &= zpz_window_copy(&copy->verifying_window, &source->verifying_window, allocator);
    copied &=
        zpz_deduplicator_copy(&copy->shared.deduplicator, &source->shared.deduplicator, allocator);
    copied &=
        zpz_buffer_copy(&copy->summary.index_record, &source->summary.index_record, allocator);
    copied &= zpz_buffer_copy(&copy->scanner, &source->scanner, allocator);
    copied &= zpz_parity_writer_copy(&copy->parity, &source->parity, allocator);
    return copied ? NO_FAULT : MEMORY_FAULT;
}

static void encoder_end(void *state)
{
    struct encoder *encoder = state;

    zpz_pipeline_end(&encoder->input.pipeline);
    for (size_t i = 0; i < CHAIN_ROLES; i++)
        zpz_chain_end(&encoder->shared.chains[i], encoder->allocator);
    zpz_deduplicator_end(&encoder->shared.deduplicator);
    zpz_window_release(&encoder->verifying_window);
    zpz_parity_writer_end(&encoder->parity, encoder->allocator);
    zpz_buffer_release(&encoder->scanner, encoder->allocator);
    zpz_buffer_release(&encoder->summary.index_record, encoder->allocator);
}

static struct zpz_pipeline *encoder_pipeline(void *state)
{
    return &((struct encoder *)state)->input.pipeline;
}

const struct zpz_codec zpz_container_encoder = {
    .state_size = sizeof(struct encoder),
    .init = encoder_init,
    .run = encoder_run,
    .reset = encoder_reset,
    .copy = encoder_copy,
    .end = encoder_end,
    .memory = zpz_encoder_memory,
    .pipeline = encoder_pipeline,
};
