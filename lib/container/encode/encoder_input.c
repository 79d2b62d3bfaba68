/* SPDX-License-Identifier: BSD-2-Clause */

/* Gives a job its place in the stream, in a chain and in the window, takes out tar headers, and
 * has its deflate streams found. */

#include "container/encode/encoder_input.h"

#include "container/encode/deflate_search.h"
#include "container/format/methods.h"
#include "support/crc32c.h"

void zpz_encoder_update_reserved_memory(struct encoder *encoder)
{
    struct zpz_input_plan *plan = &encoder->input.plan;
    const struct zpz_reference *reference = &encoder->shared.deduplicator.finder.reference;
    uint64_t literal_count = encoder->shared.deduplicator.most_entered + plan->block_size;

    plan->reserved =
        zpz_encoder_reserved(&plan->options, literal_count) + reference->index.capacity +
        reference->cache.capacity +
        chain_count(&plan->options) * encoder->shared.chains[CHAIN_ENCODING].dictionary.capacity;
    encoder->input.affordable = 0;
}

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
    block->full_flush_offset = encoder->full_flush_offset;
    block->transforms = options->transforms != ZPZ_TRANSFORMS_NONE;
    block->raster = encoder->raster;

    /* The bilevel methods decode far more slowly than LZ77, and use no copies. */
    block->raster_size = options->fast_decode || reference_of(encoder)->size > 0
                             ? 0
                             : zpz_raster_pass(&encoder->raster, data->data, data->size);
    block->record = new_record(encoder, is_short ? RECORD_SHORT_FRAME : RECORD_BLOCK);
    block->record.offset = encoder->offset;
    block->record.method = (unsigned)options->method;
    block->record.decoded_size = data->size;
    block->record.data_crc = encoder->data_crc;

    /* What is no image goes to the default, which in a short frame must use the dictionary. */
    if (is_short && block->raster_size == 0 && method != NULL && method->takes_rasters)
        block->record.method = ZPZ_METHOD_AUTO;
}

/* A message is coded alike in a short frame and after a header. A patch copies its headers. */
static bool may_have_tar_table(const struct encoder *encoder, const struct zpz_block_job *block)
{
    const struct zpz_record *record = &block->record;

    return record->offset + record->decoded_size > SHORT_FRAME_SIZE_MAX &&
           !record_is_in_chain(record) && block->raster_size == 0 &&
           reference_of(encoder)->size == 0 &&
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

/* A full job may be submitted before it is known to be the last, unless it is a short frame. */
static bool ends_stream(const struct zpz_block_job *block, enum zpz_action cause)
{
    return cause == ACTION_FINISH || block->record.type == RECORD_SHORT_FRAME;
}

static struct zpz_fault enter_window(struct encoder *encoder, struct zpz_block_job *block,
                                     enum zpz_action cause)
{
    block->is_whole_stream = ends_stream(block, cause) && is_at_start(encoder);
    if (is_at_start(encoder))
        zpz_deduplicator_choose_tag(&encoder->shared.deduplicator, block);
    TRY(zpz_deduplicator_enter(&encoder->shared.deduplicator, block, &encoder->input.pipeline));
    if (block->record.window > 0)
        zpz_encoder_update_reserved_memory(encoder);
    return NO_FAULT;
}

/* The copies of a job in the window are not known yet, so it gets what the plan allows for. */
static struct zpz_demand demand_of(const struct encoder *encoder, const struct zpz_block_job *block)
{
    const struct zpz_input_plan *plan = &encoder->input.plan;

    if (block->unpacking.job_size > 0)
        return plan->demand(&plan->options, block->unpacking.job_size);
    return block->record.window > 0 ? plan->demand(&plan->options, block->record.decoded_size)
                                    : zpz_coding_demand(&encoder->shared, block);
}

struct zpz_fault zpz_encoder_submit(struct encoder *encoder, struct zpz_job *job,
                                    enum zpz_action action, bool is_last)
{
    enum zpz_action cause = input_is_full(&encoder->input, job) ? ACTION_RUN : action;
    struct zpz_block_job *block = (struct zpz_block_job *)job;

    describe_block(encoder, block, is_last);
    choose_chain_role(encoder, block, cause);
    block->tries_unprimed =
        ends_stream(block, cause) && block->record.opens_chain && block->record.offset == 0 &&
        block->record.decoded_size > SHORT_MESSAGE_MAX && block->record.version >= 3 &&
        encoder->input.plan.options.method == ZPZ_METHOD_AUTO;
    for (size_t i = 0; i < chain_count(&encoder->input.plan.options); i++)
        TRY(zpz_chain_enter(&encoder->shared.chains[i], &block->record, encoder->allocator));
    TRY(extract_tar_headers(encoder, block));
    TRY(zpz_find_deflate_streams(encoder, block, cause == ACTION_FINISH));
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

bool zpz_encoder_is_due(const struct encoder *encoder, const struct zpz_io *io,
                        enum zpz_action action)
{
    return zpz_input_is_due(&encoder->input, io, action) &&
           (action != ACTION_RUN || io->in_size > 0 ||
            !fits_short_frame(encoder, zpz_pipeline_open_job(&encoder->input.pipeline)->data.size));
}

struct zpz_fault zpz_encoder_gather(struct encoder *encoder, struct zpz_io *io)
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
