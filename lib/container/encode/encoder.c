/* SPDX-License-Identifier: BSD-2-Clause */

/* Gathers input into blocks, hands them to the pipeline, and writes their records in order. */

#include "container/container.h"
#include "container/encode/encoder_job.h"
#include "container/encode/encoder_plan.h"
#include "container/encode/parity_writer.h"
#include "container/format/methods.h"
#include "container/format/payload.h"
#include "container/format/record_head.h"
#include "container/format/short_frame.h"
#include "container/format/stream_summary.h"
#include "support/crc32c.h"
#include "tar/extractor.h"

/* Where the bytes that are being written lie. No pointer is kept, so that a copy is simple. */
enum source {
    FROM_NOWHERE,
    FROM_HEAD,
    FROM_INDEX,
    FROM_PARITY,
    FROM_JOB
};

struct encoder {
    const struct zpz_allocator *allocator;
    struct zpz_input_buffer input;
    struct zpz_job_context shared;
    struct zpz_stream_summary summary;
    struct zpz_parity_writer parity;
    struct zpz_raster raster;
    struct zpz_tar_extractor tar;
    struct zpz_window verifying_window; /* With `verify`, the one that a decoder would have. */

    uint64_t offset;       /* Of the block being gathered. */
    uint32_t data_crc;     /* Of its bytes so far. */
    uint64_t fresh_offset; /* Of the last full flush. */
    uint64_t chain_bound;  /* The most that the records of the open chain take. */
    bool ended;

    enum source source;
    size_t written; /* In the source. */
    size_t written_end;
    size_t next_record;            /* In the oldest job's result. */
    uint8_t head[RECORD_HEAD_MAX]; /* Or an empty short frame. */
};

/* A record with what the whole stream has in common. */
static struct zpz_record new_record(const struct encoder *encoder, enum zpz_record_type type)
{
    const struct zpz_chain *chain = &encoder->shared.chains[CHAIN_ENCODING];

    return (struct zpz_record){.type = type,
                               .version = (unsigned)encoder->input.plan.options.format_version,
                               .has_dictionary = chain->has_dictionary,
                               .dictionary_id = chain->dictionary_id};
}

static bool is_at_start(const struct encoder *encoder)
{
    return encoder->summary.position == 0 && encoder->offset == 0;
}

/* Has the next job admitted with what the dictionary and the window take by its end. */
static void update_reserved_memory(struct encoder *encoder)
{
    struct zpz_input_plan *plan = &encoder->input.plan;
    uint64_t literal_count = encoder->shared.deduplicator.most_entered + plan->block_size;

    plan->reserved =
        zpz_encoder_reserved(&plan->options, literal_count) +
        chain_count(&plan->options) * encoder->shared.chains[CHAIN_ENCODING].dictionary.capacity;
    encoder->input.affordable = 0;
}

/* Whether the input so far would go into a short frame if it ended here. */
static bool fits_short_frame(const struct encoder *encoder, size_t gathered)
{
    const zpz_options *options = &encoder->input.plan.options;

    return is_at_start(encoder) && gathered <= SHORT_FRAME_SIZE_MAX &&
           options->format_version > 1 && !options->full_header && options->parity == 0;
}

/* Output */

static const uint8_t *source_bytes(struct encoder *encoder)
{
    switch (encoder->source) {
    case FROM_JOB:
        return zpz_pipeline_result(&encoder->input.pipeline)->data.data;
    case FROM_INDEX:
        return encoder->summary.index_record.data;
    case FROM_PARITY:
        return encoder->parity.record.data;
    default:
        return encoder->head;
    }
}

static void start_writing(struct encoder *encoder, enum source source, size_t from, size_t size)
{
    encoder->source = source;
    encoder->written = from;
    encoder->written_end = from + size;
    if (encoder->parity.stage != PARITY_OFF && source != FROM_PARITY)
        zpz_group_add(&encoder->parity.coder, source_bytes(encoder) + from, size);
}

static bool continue_writing(struct encoder *encoder, struct zpz_io *io)
{
    const struct zpz_job *job =
        encoder->source == FROM_JOB ? zpz_pipeline_result(&encoder->input.pipeline) : NULL;

    if (!io_write(io, job != NULL ? job->data.data : source_bytes(encoder), encoder->written_end,
                  &encoder->written))
        return false;
    if (job != NULL && encoder->next_record == job->data.size) {
        zpz_pipeline_retire(&encoder->input.pipeline);
        encoder->next_record = 0;
    }
    encoder->source = FROM_NOWHERE;
    return true;
}

static void queue_head(struct encoder *encoder, struct zpz_record record)
{
    zpz_record_write_head(&record, encoder->head);
    zpz_summary_enter(&encoder->summary, &record, encoder->head, encoder->allocator);
    start_writing(encoder, FROM_HEAD, 0, record.head_size);
}

/* The most that must follow without parity in between, if this record is next. */
static uint64_t unbroken_size(const struct encoder *encoder, const struct zpz_record *next)
{
    if (encoder->summary.position == 0)
        return RECORD_HEAD_MAX;
    if (next->type == RECORD_END)
        return NO_MORE_RECORDS;
    return (next->opens_chain ? max_u64(record_size(next), CHAIN_SIZE_WITH_PARITY)
                              : record_size(next)) +
           (zpz_summary_owes_index(&encoder->summary, next->type) ? INDEX_RECORD_MAX : 0);
}

/* Queues the header, parity or an index record, if one must come before this record. */
static struct zpz_fault queue_framing(struct encoder *encoder, const struct zpz_record *next)
{
    if (encoder->parity.stage != PARITY_OFF) {
        TRY(zpz_parity_writer_prepare(&encoder->parity, &encoder->summary,
                                      unbroken_size(encoder, next), encoder->allocator));
        if (encoder->parity.record.size > 0) {
            start_writing(encoder, FROM_PARITY, 0, encoder->parity.record.size);
            return NO_FAULT;
        }
    }
    if (encoder->summary.position == 0) {
        struct zpz_record header = new_record(encoder, RECORD_HEADER);

        header.size_shift = ceil_log2((uint32_t)encoder->input.plan.block_size);
        header.window = is_at_start(encoder) && next->type == RECORD_END
                            ? 0
                            : encoder->shared.deduplicator.window;
        header.window_tag = encoder->shared.deduplicator.tag;
        queue_head(encoder, header);
    } else if (zpz_summary_owes_index(&encoder->summary, next->type)) {
        start_writing(encoder, FROM_INDEX, 0, zpz_summary_close_index(&encoder->summary));
    }
    return NO_FAULT;
}

static struct zpz_fault queue_block(struct encoder *encoder, struct zpz_job *job)
{
    TRY(job->fault);
    TRY(zpz_verify_in_window(&encoder->verifying_window, (struct zpz_block_job *)job));

    uint8_t *bytes = job->data.data + encoder->next_record;
    struct zpz_record record;

    zpz_parse_frame_or_head(&record, bytes, job->data.size - encoder->next_record);
    encoder->ended = record.type == RECORD_SHORT_FRAME;
    if (!encoder->ended)
        TRY(queue_framing(encoder, &record));
    if (encoder->source != FROM_NOWHERE)
        return NO_FAULT;
    if (record.has_prior_crc)
        store_le32(bytes + record.head_size - CRC_SIZE,
                   encoder->summary.stream_crc & PRIOR_CRC_MASK);
    if (!encoder->ended &&
        !zpz_summary_enter(&encoder->summary, &record, bytes, encoder->allocator))
        return MEMORY_FAULT;
    start_writing(encoder, FROM_JOB, encoder->next_record, record_size(&record));
    encoder->next_record += record_size(&record);
    return NO_FAULT;
}

static void queue_empty_frame(struct encoder *encoder)
{
    struct zpz_record frame = new_record(encoder, RECORD_SHORT_FRAME);

    frame.method = ZPZ_METHOD_STORED;
    start_writing(encoder, FROM_HEAD, 0, zpz_payload_seal(&frame, encoder->head, 0));
}

static struct zpz_fault queue_end(struct encoder *encoder)
{
    struct zpz_record end = zpz_summary_end_record(&encoder->summary);

    if (fits_short_frame(encoder, 0)) {
        queue_empty_frame(encoder);
    } else {
        TRY(queue_framing(encoder, &end));
        if (encoder->source != FROM_NOWHERE)
            return NO_FAULT;
        queue_head(encoder, end);
    }
    encoder->ended = true;
    return NO_FAULT;
}

/* A flush before any data still writes the header. */
static struct zpz_fault queue_start(struct encoder *encoder)
{
    if (encoder->summary.position == 0)
        return queue_framing(encoder, &(struct zpz_record){.type = RECORD_HEADER});
    return WANT_INPUT;
}

/* Input */

/* Small flushed blocks share a model. `cause` is ACTION_RUN for a block that is full. */
static void choose_chain_role(struct encoder *encoder, struct zpz_block_job *job,
                              enum zpz_action cause)
{
    const struct zpz_chain *chain = &encoder->shared.chains[CHAIN_ENCODING];
    struct zpz_record *block = &job->record;
    unsigned method = block->method == ZPZ_METHOD_AUTO ? job->level->chain_method : block->method;
    bool is_small = block->decoded_size <= CHAINED_SIZE_MAX;
    uint64_t bound = block->decoded_size + BLOCK_FRAMING_MAX;

    if (!zpz_method_can_chain(method) || (!is_small && block->method != ZPZ_METHOD_ZP) ||
        (job->raster_size > 0 && cause != ACTION_SYNC && block->method == ZPZ_METHOD_AUTO))
        return;
    if (block->offset == 0 && chain->has_dictionary)
        block->opens_chain = chain->primed;
    else if (is_small && chain->method == method &&
             zpz_chain_can_take(chain, block->decoded_size) &&
             chain->size + block->decoded_size <= encoder->input.plan.block_size &&
             (encoder->parity.percent == 0 ||
              encoder->chain_bound + bound <= CHAIN_SIZE_WITH_PARITY))
        block->type = RECORD_CHAINED_BLOCK;
    else
        block->opens_chain = cause == ACTION_SYNC;
    if (record_is_in_chain(block))
        block->method = method;
    encoder->chain_bound = bound + (block->opens_chain ? 0 : encoder->chain_bound);
}

static void describe_block(struct encoder *encoder, struct zpz_block_job *block, bool is_last)
{
    const zpz_options *options = &encoder->input.plan.options;
    const struct zpz_block_method *method = zpz_method_of((unsigned)options->method);
    const struct zpz_buffer *data = &block->job.data;
    bool is_short = is_last && fits_short_frame(encoder, data->size);

    block->level = level_of(options);
    block->fresh_offset = encoder->fresh_offset;
    block->transforms = options->transforms != ZPZ_TRANSFORMS_NONE;
    block->raster = encoder->raster;

    /* The bilevel methods decode pixel by pixel, which is far slower than LZ77. */
    block->raster_size =
        options->fast_decode ? 0 : zpz_raster_pass(&encoder->raster, data->data, data->size);
    block->record = new_record(encoder, is_short ? RECORD_SHORT_FRAME : RECORD_BLOCK);
    block->record.offset = encoder->offset;
    block->record.method = (unsigned)options->method;
    block->record.decoded_size = data->size;
    block->record.data_crc = encoder->data_crc;

    /* What is no image goes to the default, which in a short frame must use the dictionary. */
    if (is_short && block->raster_size == 0 && method != NULL && method->takes_rasters)
        block->record.method = ZPZ_METHOD_AUTO;
}

/* A message is coded alike in a short frame and after a header. */
static bool may_have_tar_table(const struct encoder *encoder, const struct zpz_block_job *block)
{
    const struct zpz_record *record = &block->record;

    return record->offset + record->decoded_size > SHORT_FRAME_SIZE_MAX &&
           !record_is_in_chain(record) && block->raster_size == 0 &&
           zpz_tar_may_follow(&encoder->tar, block->job.data.data, record->decoded_size,
                              record->offset) &&
           zpz_encoder_keeps_tar_tables(&encoder->input.plan.options);
}

/* From here on, the job's buffer holds the parts of a block. */
static struct zpz_fault extract_tar_headers(struct encoder *encoder, struct zpz_block_job *block)
{
    struct zpz_record *record = &block->record;
    struct zpz_buffer *data = &block->job.data;
    size_t size_max = may_have_tar_table(encoder, block) ? tar_table_size_max(data->size) : 0;

    record->tar_table_size = size_max > 0 ? size_max + TAR_ENTRY_MAX : 0;
    if (!zpz_buffer_reserve(data, encoder->allocator, zpz_block_parts_size(ZPZ_ENCODE, record),
                            encoder->input.pipeline.ceiling.buffer))
        return MEMORY_FAULT;

    struct zpz_block_parts parts = zpz_lay_out_block(ZPZ_ENCODE, record, data->data);

    record->tar_table_size = zpz_tar_extract(&encoder->tar, parts.data, record->decoded_size,
                                             record->offset, parts.tar_table, size_max);
    data->size = zpz_block_parts_size(ZPZ_ENCODE, record);
    return NO_FAULT;
}

/* A full job is submitted before it is known to be the last, unless it is a short frame. */
static struct zpz_fault enter_window(struct encoder *encoder, struct zpz_block_job *block,
                                     enum zpz_action cause)
{
    block->is_whole_stream = block->record.type == RECORD_SHORT_FRAME ||
                             (cause == ACTION_FINISH && is_at_start(encoder));
    if (is_at_start(encoder))
        zpz_deduplicator_choose_tag(&encoder->shared.deduplicator, block);
    TRY(zpz_deduplicator_enter(&encoder->shared.deduplicator, block, &encoder->input.pipeline));
    if (block->record.window > 0)
        update_reserved_memory(encoder);
    return NO_FAULT;
}

/* The copies of a job in the window are not known yet, so it gets what the plan allows for. */
static struct zpz_demand demand_of(const struct encoder *encoder, const struct zpz_block_job *block)
{
    const struct zpz_input_plan *plan = &encoder->input.plan;

    return block->record.window > 0 ? plan->demand(&plan->options, block->record.decoded_size)
                                    : zpz_coding_demand(&encoder->shared, block);
}

static struct zpz_fault submit(struct encoder *encoder, struct zpz_job *job, enum zpz_action action,
                               bool is_last)
{
    enum zpz_action cause = input_is_full(&encoder->input, job) ? ACTION_RUN : action;
    struct zpz_block_job *block = (struct zpz_block_job *)job;

    describe_block(encoder, block, is_last);
    choose_chain_role(encoder, block, cause);
    for (size_t i = 0; i < chain_count(&encoder->input.plan.options); i++)
        TRY(zpz_chain_enter(&encoder->shared.chains[i], &block->record, encoder->allocator));
    TRY(extract_tar_headers(encoder, block));
    TRY(enter_window(encoder, block, cause));
    encoder->offset += block->record.decoded_size;
    encoder->data_crc = 0;

    /* A flush waits for its block, so a thread would gain nothing if no other block is out. */
    zpz_pipeline_submit(
        &encoder->input.pipeline, demand_of(encoder, block),
        record_is_in_chain(&block->record) || block->record.type == RECORD_SHORT_FRAME ||
            (cause != ACTION_RUN && zpz_pipeline_is_empty(&encoder->input.pipeline)));
    return NO_FAULT;
}

/* A full first block may still be all of the input, so it waits for a further byte or a flush. */
static bool is_due(const struct encoder *encoder, const struct zpz_io *io, enum zpz_action action)
{
    return zpz_input_is_due(&encoder->input, io, action) &&
           (action != ACTION_RUN || io->in_size > 0 ||
            !fits_short_frame(encoder, zpz_pipeline_open_job(&encoder->input.pipeline)->data.size));
}

/* The data check starts here, before any stage has touched the bytes. */
static struct zpz_fault gather(struct encoder *encoder, struct zpz_io *io)
{
    size_t offered = io->in_size;

    TRY(zpz_input_gather(&encoder->input, io));

    size_t count = offered - io->in_size;

    if (count > 0) {
        const struct zpz_buffer *data = &zpz_pipeline_open_job(&encoder->input.pipeline)->data;

        encoder->data_crc = zpz_crc32c(encoder->data_crc, data->data + data->size - count, count);
    }
    return NO_FAULT;
}

/* For a full flush. */
static void forget_history(struct encoder *encoder)
{
    encoder->fresh_offset = encoder->offset;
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
        return queue_block(encoder, result);
    if (is_due(encoder, io, action))
        return submit(encoder, zpz_pipeline_open_job(pipeline), action,
                      action == ACTION_FINISH && io->in_size == 0);
    if (io->in_size > 0)
        return gather(encoder, io);
    if (action == ACTION_RUN)
        return WANT_INPUT;
    if (action == ACTION_FULL)
        forget_history(encoder);
    if (zpz_pipeline_is_empty(pipeline))
        return action == ACTION_FINISH ? queue_end(encoder) : queue_start(encoder);
    zpz_pipeline_wait(pipeline);
    return NO_FAULT;
}

static zpz_status encoder_run(void *state, struct zpz_io *io, enum zpz_action action)
{
    struct encoder *encoder = state;

    for (;;) {
        if (encoder->source != FROM_NOWHERE && !continue_writing(encoder, io))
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

struct zpz_fault zpz_container_encoder_prime(void *state, const uint8_t *dictionary, size_t size)
{
    struct encoder *encoder = state;
    const zpz_options *options = &encoder->input.plan.options;
    struct zpz_fault fault = encoder->summary.position > 0 ? TOO_LATE_FOR_DICTIONARY : NO_FAULT;

    for (size_t i = 0; fault.status == ZPZ_OK && i < chain_count(options); i++)
        fault = zpz_chain_prime(&encoder->shared.chains[i], dictionary, size, encoder->allocator,
                                options->memory_limit / chain_count(options));
    fault.memory_wanted *= chain_count(options);
    update_reserved_memory(encoder);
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
    encoder->shared.verifies = options->verify != 0;
    zpz_input_init(&encoder->input, zpz_encoder_plan(options), allocator, &encoder->shared);
    zpz_deduplicator_init(&encoder->shared.deduplicator, options, allocator);
    zpz_parity_writer_start(&encoder->parity, (unsigned)options->parity);
    return NO_FAULT;
}

static void encoder_reset(void *state)
{
    struct encoder *encoder = state;

    zpz_input_clear(&encoder->input);
    zpz_summary_clear(&encoder->summary);
    zpz_parity_writer_start(&encoder->parity, encoder->parity.percent);
    for (size_t i = 0; i < CHAIN_ROLES; i++)
        zpz_chain_clear(&encoder->shared.chains[i], encoder->allocator);
    zpz_deduplicator_reset(&encoder->shared.deduplicator, &encoder->input.plan.options);
    encoder->raster = (struct zpz_raster){0};
    encoder->tar = (struct zpz_tar_extractor){0};
    encoder->offset = encoder->fresh_offset = 0;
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
