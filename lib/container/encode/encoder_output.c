/* SPDX-License-Identifier: BSD-2-Clause */

/* Puts the header, parity, the index and the end around the blocks of finished jobs. */

#include "container/encode/encoder_output.h"

#include "container/format/payload.h"
#include "container/format/record_head.h"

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

bool zpz_encoder_continue_writing(struct encoder *encoder, struct zpz_io *io)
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

struct zpz_fault zpz_encoder_queue_block(struct encoder *encoder, struct zpz_job *job)
{
    TRY(job->fault);
    TRY(zpz_verify_in_window(&encoder->verifying_window, reference_of(encoder),
                             (struct zpz_block_job *)job));

    uint8_t *bytes = job->data.data + encoder->next_record;
    size_t left = job->data.size - encoder->next_record;
    struct zpz_record record;

    if (zpz_parse_frame_or_head(&record, bytes, left).status != ZPZ_OK ||
        record_size(&record) > left)
        return damage("encoding failed: a block's head cannot be read back");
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

struct zpz_fault zpz_encoder_queue_end(struct encoder *encoder)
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

struct zpz_fault zpz_encoder_queue_start(struct encoder *encoder)
{
    if (encoder->summary.position == 0)
        return queue_framing(encoder, &(struct zpz_record){.type = RECORD_HEADER});
    return WANT_INPUT;
}
