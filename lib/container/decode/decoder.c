/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Splits the input into records, and hands the blocks to the pipeline. No byte is taken that lies
 * past the record being read.
 */

#include "container/decode/decoder.h"

#include "container/block/block_decoder.h"
#include "container/container.h"
#include "container/decode/admission.h"
#include "container/decode/assembly.h"
#include "container/decode/quick_decode.h"
#include "container/decode/record_order.h"
#include "container/decode/resync.h"
#include "container/decode/skipping.h"
#include "container/decode/window_copy.h"
#include "container/format/payload.h"
#include "container/format/record_head.h"
#include "container/format/short_frame.h"
#include "support/foreign.h"

/* Stages. Each returns a status of 0 while there is more to do. */

static struct zpz_fault skip_padding(struct decoder *decoder, struct zpz_io *io)
{
    while (decoder->stream_ended && io->in_size > 0 && *io->in == 0)
        io_skip(io, 1);
    return io->in_size == 0 ? WANT_INPUT : expect_head(decoder);
}

static struct zpz_fault reject_foreign(const struct decoder *decoder, size_t size, bool ended)
{
    const char *msg =
        zpz_foreign_message(decoder->head, size, ended,
                            decoder->stream_ended ? "other data follows the end of the .zpz stream"
                                                  : "not in .zpz format");

    return msg == NULL ? WANT_INPUT : fault_of(ZPZ_E_FORMAT, msg);
}

static bool head_is_foreign(const struct decoder *decoder, size_t size)
{
    return decoder->summary.position == 0 && !zpz_is_short_frame(decoder->head, size) &&
           !zpz_record_may_be_header(decoder->head, size);
}

static struct zpz_fault parse_head(struct decoder *decoder, size_t size)
{
    if (decoder->summary.position > 0)
        return zpz_record_parse_head(&decoder->record, decoder->head, size);
    if (head_is_foreign(decoder, size))
        return reject_foreign(decoder, size, false);
    return zpz_parse_frame_or_head(&decoder->record, decoder->head, size);
}

/* Copies more than the head may need, and takes from the input only what it did need. */
static struct zpz_fault read_head(struct decoder *decoder, struct zpz_io *io)
{
    size_t count = min_size(io->in_size, RECORD_HEAD_MAX - decoder->gathered);
    size_t size = decoder->gathered + count;

    memcpy(decoder->head + decoder->gathered, io->in, count);

    struct zpz_fault fault = parse_head(decoder, size);

    if (fault.status == ZPZ_OK) {
        io_skip(io, decoder->record.head_size - decoder->gathered);
        decoder->gathered = decoder->record.head_size;
        decoder->stage = STAGE_HEAD;
        return zpz_decoder_accept(decoder);
    }
    if (fault.status == ZPZ_NEED_INPUT) {
        io_skip(io, count);
        decoder->gathered = size;
    }
    return fault;
}

static struct zpz_fault admit_block(struct decoder *decoder)
{
    const struct zpz_record *block = &decoder->record;
    struct zpz_pipeline *pipeline = &decoder->pipeline;

    TRY(zpz_decoder_admit(decoder));

    struct zpz_job *job = zpz_pipeline_open_job(pipeline);

    if (job == NULL)
        return WANT_OUTPUT;
    TRY(zpz_pipeline_reserve(pipeline, block->head_size, record_buffer_size(ZPZ_DECODE, block)));
    memcpy(job->data.data, decoder->head, block->head_size);
    job->data.size = block->head_size;
    decoder->stage = STAGE_PAYLOAD;
    return NO_FAULT;
}

/* A short block was most likely flushed or is the last, so that no other will join it. */
static bool decodes_best_here(const struct decoder *decoder)
{
    size_t size = decoder->record.decoded_size;

    return size < decoder->block_size_max / 2 && size < CHAINED_SIZE_MAX &&
           zpz_pipeline_is_empty(&decoder->pipeline);
}

static void describe_block(struct decoder *decoder, struct zpz_block_job *block)
{
    block->record = decoder->record;
    block->place = decoder->base + block->record.offset;
    block->stream_id = decoder->stream_id;
    block->is_from_other_stream = decoder->block_is_from_other_stream;
    block->skips_literals = decoder->block_skips_literals && block->record.copy_count > 0;
    block->assembly.is_started = false;
    decoder->block_skips_literals = false;
}

static struct zpz_fault submit_block(struct decoder *decoder, struct zpz_job *job)
{
    const struct zpz_record *block = &decoder->record;
    struct zpz_fault fault = zpz_chain_enter(&decoder->chain, block, decoder->allocator);

    if (fault.status != ZPZ_OK)
        return fault;
    if (decoder->summary_is_partial || block->type == RECORD_SHORT_FRAME)
        decoder->summary.offset += block->decoded_size;
    else if (!zpz_summary_enter(&decoder->summary, block, job->data.data, decoder->allocator))
        return MEMORY_FAULT;
    memcpy(decoder->tail, job->data.data + job->data.size - TAIL_SIZE, TAIL_SIZE);
    describe_block(decoder, (struct zpz_block_job *)job);
    zpz_pipeline_submit(&decoder->pipeline, record_demand(ZPZ_DECODE, block),
                        record_is_in_chain(block) || decodes_best_here(decoder));
    return block->type == RECORD_SHORT_FRAME ? zpz_decoder_end_stream(decoder)
                                             : expect_head(decoder);
}

/* Returns false just after a marker. */
static bool take_payload(const struct zpz_record *block, struct zpz_buffer *bytes,
                         struct zpz_io *io, size_t count)
{
    size_t from = max_size(bytes->size + 1, block->head_size + MARKER_SIZE) - MARKER_SIZE;
    size_t end = min_size(bytes->size + count, block->head_size + block->coded_size);

    memcpy(bytes->data + bytes->size, io->in, count);

    size_t marker = zpz_find_marker(bytes->data, end, from);

    if (marker < end) {
        io_skip(io, marker + MARKER_SIZE - bytes->size);
        return false;
    }
    io_skip(io, count);
    bytes->size += count;
    return true;
}

/* The buffer grows with the bytes that arrive, never on the word of the head alone. */
static struct zpz_fault read_payload(struct decoder *decoder, struct zpz_io *io)
{
    struct zpz_job *job = zpz_pipeline_open_job(&decoder->pipeline);
    size_t missing = record_size(&decoder->record) - job->data.size;
    size_t count = min_size(missing, io->in_size);
    size_t expected = record_buffer_size(ZPZ_DECODE, &decoder->record);
    struct zpz_fault fault = zpz_pipeline_reserve(
        &decoder->pipeline, count == missing ? expected : job->data.size + count, expected);

    if (fault.status != ZPZ_OK)
        return fault;
    if (!take_payload(&decoder->record, &job->data, io, count))
        return stop_at_marker(decoder);
    return count == missing ? submit_block(decoder, job) : WANT_INPUT;
}

static struct zpz_fault read_index(struct decoder *decoder, struct zpz_io *io)
{
    size_t size = record_size(&decoder->record);
    size_t count = min_size(io->in_size, size - decoder->gathered);

    if (!decoder->summary_is_partial &&
        memcmp(io->in, decoder->summary.index_record.data + decoder->gathered, count) != 0)
        return damage("the index does not match the blocks");
    io_skip(io, count);
    decoder->gathered += count;
    return decoder->gathered == size ? expect_head(decoder) : WANT_INPUT;
}

static struct zpz_fault read_input(struct decoder *decoder, struct zpz_io *io)
{
    switch (decoder->stage) {
    case STAGE_BETWEEN:
        return skip_padding(decoder, io);
    case STAGE_SEARCH:
        return zpz_decoder_search(decoder, io) ? NO_FAULT : WANT_INPUT;
    case STAGE_HEAD:
    case STAGE_FOUND:
        return read_head(decoder, io);
    case STAGE_ADMIT:
        return admit_block(decoder);
    case STAGE_PAYLOAD:
        return read_payload(decoder, io);
    case STAGE_SKIP:
        return zpz_decoder_skip(decoder, io);
    default:
        return read_index(decoder, io);
    }
}

static struct zpz_fault read_pushback(struct decoder *decoder)
{
    struct zpz_io io = {.in = decoder->pushback, .in_size = decoder->pushback_size};
    struct zpz_fault fault = read_input(decoder, &io);

    memmove(decoder->pushback, io.in, io.in_size);
    decoder->pushback_size = io.in_size;
    return fault.status == ZPZ_NEED_INPUT ? NO_FAULT : fault;
}

static struct zpz_fault verdict_at_end_of_input(const struct decoder *decoder)
{
    if (decoder->stage == STAGE_BETWEEN && decoder->stream_ended)
        return STREAM_END;
    if (decoder->stage == STAGE_HEAD && head_is_foreign(decoder, decoder->gathered))
        return reject_foreign(decoder, decoder->gathered, true);
    if (decoder->stage == STAGE_HEAD && decoder->gathered > MARKER_SIZE &&
        decoder->record.type == RECORD_END)
        return fault_with_cause(
            ZPZ_E_TRUNCATED, ZPZ_CAUSE_END_RECORD,
            "unexpected end of input: the stream is truncated, or its end record is damaged");
    return TRUNCATION;
}

struct zpz_fault zpz_decoder_advance(void *state, struct zpz_io *io, enum zpz_action action)
{
    struct zpz_fault fault = read_input(state, io);

    return fault.status == ZPZ_NEED_INPUT && action == ACTION_FINISH
               ? verdict_at_end_of_input(state)
               : fault;
}

static bool is_between_records(const struct decoder *decoder)
{
    return decoder->stage == STAGE_HEAD && decoder->gathered == 0 &&
           zpz_pipeline_is_empty(&decoder->pipeline);
}

static bool may_decode_quickly(const struct decoder *decoder)
{
    return decoder->chain.method != 0 && is_between_records(decoder) &&
           decoder->pushback_size == 0 && decoder->pipeline.verdict.status == ZPZ_OK;
}

static struct zpz_fault advance_quickly(void *state, struct zpz_io *io, enum zpz_action action)
{
    struct decoder *decoder = state;

    if (decoder->pushback_size > 0)
        return read_pushback(decoder);
    if (may_decode_quickly(decoder) && !zpz_decode_chained_quickly(decoder, io))
        return io->fault;
    if (decoder->stage == STAGE_ADMIT && zpz_decode_frame_quickly(decoder, io))
        return zpz_decoder_end_stream(decoder);
    return zpz_decoder_advance(decoder, io, action);
}

/* Input that stops just after a block was most likely flushed there, and may now be idle. */
static NEVER_INLINE zpz_status run_pipeline(struct decoder *decoder, struct zpz_io *io,
                                            enum zpz_action action)
{
    zpz_status status = zpz_pipeline_decode(&decoder->pipeline, advance_quickly, zpz_assembly_write,
                                            decoder, io, action);

    if ((status == ZPZ_NEED_INPUT || status == ZPZ_OK) && is_between_records(decoder))
        zpz_pipeline_rest(&decoder->pipeline);
    return status;
}

/* A call that brings only short chained blocks leaves the pipeline at rest. */
static zpz_status decoder_run(void *state, struct zpz_io *io, enum zpz_action action)
{
    struct decoder *decoder = state;

    if (may_decode_quickly(decoder)) {
        if (!zpz_decode_chained_quickly(decoder, io))
            decoder->pipeline.verdict = io->fault;
        else if (io->in_size == 0 && action != ACTION_FINISH)
            return action == ACTION_RUN ? ZPZ_NEED_INPUT : ZPZ_OK;
    }
    return run_pipeline(decoder, io, action);
}

/* Control */

const char *zpz_container_set_window_store(void *state, const zpz_window_store *store)
{
    return zpz_decoder_window_set_store(&((struct decoder *)state)->window, store);
}

void zpz_container_allow_window_file(void *state)
{
    ((struct decoder *)state)->window.ring.allows_file = true;
}

bool zpz_container_has_parity(const void *state)
{
    return ((const struct decoder *)state)->has_parity;
}

struct zpz_fault zpz_container_decoder_prime(void *state, struct zpz_given_dictionary dictionary)
{
    struct decoder *decoder = state;
    struct zpz_fault *verdict = &decoder->pipeline.verdict;

    if (verdict->status == ZPZ_E_DICTIONARY &&
        (dictionary.prepared != NULL
             ? dictionary.prepared->fingerprint.id
             : zpz_adler32(1, dictionary.data, dictionary.size)) != decoder->chain.dictionary_id)
        return fault_of(ZPZ_E_DICTIONARY, "the stream needs another dictionary");

    /* The buffers of earlier streams must not count against the limit beside the model. */
    if (decoder->options.memory_limit != ZPZ_NO_LIMIT) {
        zpz_pipeline_end(&decoder->pipeline);
        zpz_decoder_window_release(&decoder->window);
    }
    *verdict = NO_FAULT;
    return zpz_chain_prime(&decoder->chain, dictionary, decoder->allocator,
                           decoder->options.memory_limit);
}

struct zpz_fault zpz_container_decoder_set_reference(void *state, const zpz_source *reference)
{
    ((struct decoder *)state)->reference = *reference;
    return NO_FAULT;
}

uint32_t zpz_container_decoder_dictionary(const void *state)
{
    return ((const struct decoder *)state)->chain.dictionary_id;
}

uint64_t zpz_container_first_tar_header(const void *state)
{
    return ((const struct decoder *)state)->first_tar_header;
}

/* Life cycle */

static struct zpz_fault decoder_init(void *state, const zpz_options *options,
                                     const struct zpz_allocator *allocator)
{
    struct decoder *decoder = state;

    decoder->allocator = allocator;
    decoder->options = *options;
    decoder->cpu_features = zpz_cpu_features();
    decoder->chain.direction = ZPZ_DECODE;
    decoder->first_tar_header = ZPZ_SIZE_UNKNOWN;
    zpz_decoder_window_init(&decoder->window, allocator);
    zpz_pipeline_init(&decoder->pipeline, allocator, (unsigned)options->threads,
                      sizeof(struct zpz_block_job), zpz_block_decode, &decoder->chain);
    return NO_FAULT;
}

static void decoder_reset(void *state)
{
    struct decoder *decoder = state;

    zpz_decoder_restart(decoder);
    zpz_decoder_window_reset(&decoder->window);
    decoder->has_parity = false;
    decoder->reference = (zpz_source){0};
}

static struct zpz_fault decoder_copy(void *copy_state, void *source_state,
                                     const struct zpz_allocator *allocator)
{
    struct decoder *copy = copy_state;
    struct decoder *source = source_state;

    zpz_pipeline_settle(&source->pipeline);
    *copy = *source;
    copy->allocator = allocator;

    /* Each of these runs, so that none is left with the source's memory. */
    bool copied = zpz_pipeline_copy(&copy->pipeline, &source->pipeline, allocator, &copy->chain);

    copied &= zpz_chain_copy(&copy->chain, &source->chain, allocator);
    copied &=
        zpz_buffer_copy(&copy->summary.index_record, &source->summary.index_record, allocator);
    TRY(zpz_decoder_copy_window(copy, source));
    return copied ? NO_FAULT : MEMORY_FAULT;
}

static void decoder_end(void *state)
{
    struct decoder *decoder = state;

    zpz_pipeline_end(&decoder->pipeline);
    zpz_chain_end(&decoder->chain, decoder->allocator);
    zpz_decoder_window_release(&decoder->window);
    zpz_buffer_release(&decoder->summary.index_record, decoder->allocator);
}

static struct zpz_pipeline *decoder_pipeline(void *state)
{
    return &((struct decoder *)state)->pipeline;
}

const struct zpz_codec zpz_container_decoder = {
    .state_size = sizeof(struct decoder),
    .init = decoder_init,
    .run = decoder_run,
    .reset = decoder_reset,
    .copy = decoder_copy,
    .end = decoder_end,
    .memory = zpz_decoder_memory,
    .pipeline = decoder_pipeline,
};
