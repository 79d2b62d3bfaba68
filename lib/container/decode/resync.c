/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Resynchronisation: finds a record for the decoder to go on from after damage. No payload holds a
 * marker, so a marker with a valid head is a true record. A short frame has none, and is passed.
 */

#include "container/decode/resync.h"

#include "container/container.h"
#include "container/decode/assembly.h"
#include "container/decode/survivors.h"
#include "container/format/record_head.h"

#define MARKER_FIRST_BYTE (MARKER & 0xFF)

/* Beyond any real data, and low enough that no sum of places overflows. */
#define PLACE_MAX (UINT64_C(1) << 62)

static bool starts_over(const struct decoder *decoder, const struct zpz_record *record)
{
    return record->type == RECORD_HEADER ? decoder->summary.position > 0
                                         : record->offset < decoder->summary.offset;
}

/* Without the stream's header, any version is possible. */
static unsigned version_at(const struct decoder *decoder, const struct zpz_record *record)
{
    return decoder->summary.position == 0 || starts_over(decoder, record) ? FORMAT_VERSION_NEWEST
                                                                          : decoder->version;
}

static bool is_restart_point(const struct decoder *decoder, const struct zpz_record *record)
{
    if (record->offset > PLACE_MAX || decoder_reached(decoder) > PLACE_MAX)
        return false;
    if (record->type == RECORD_BLOCK)
        return zpz_check_block_method(record, version_at(decoder, record)).status == ZPZ_OK;
    return record->type == RECORD_HEADER || record->type == RECORD_END;
}

/* Takes up the count where the record says that it stands. The output never goes backward. */
static void restart_at(struct decoder *decoder, const struct zpz_record *record)
{
    unsigned version = version_at(decoder, record);
    bool is_new = starts_over(decoder, record);

    decoder->base_is_guessed =
        is_new || (decoder->may_pass_frames && record->type == RECORD_HEADER);
    zpz_decoder_leave_stream(decoder,
                             is_new ? decoder_reached(decoder) - record->offset : decoder->base);
    decoder->stage = STAGE_FOUND;
    if (record->type != RECORD_HEADER)
        zpz_decoder_join_stream(decoder, record->offset, version);
}

/* Adds a byte to the head, which starts only where a marker could. */
static bool gather_byte(struct decoder *decoder, struct zpz_io *io)
{
    if (decoder->gathered == 0) {
        const uint8_t *found = memchr(io->in, MARKER_FIRST_BYTE, io->in_size);

        io_skip(io, found == NULL ? io->in_size : (size_t)(found - io->in));
    }
    if (io->in_size == 0)
        return false;
    io_fill(io, decoder->head, &decoder->gathered, decoder->gathered + 1);
    return true;
}

bool zpz_decoder_search(struct decoder *decoder, struct zpz_io *io)
{
    for (;;) {
        struct zpz_record record;
        zpz_status status =
            decoder->gathered > 0 && decoder->head[0] != MARKER_FIRST_BYTE
                ? ZPZ_E_DATA
                : zpz_record_parse_head(&record, decoder->head, decoder->gathered).status;

        if (status == ZPZ_OK && is_restart_point(decoder, &record)) {
            decoder->pushback_size = decoder->gathered - record.head_size;
            decoder->gathered = record.head_size;
            memcpy(decoder->pushback, decoder->head + record.head_size, decoder->pushback_size);
            restart_at(decoder, &record);
            return true;
        }
        if (status != ZPZ_NEED_INPUT)
            memmove(decoder->head, decoder->head + 1, --decoder->gathered);
        else if (!gather_byte(decoder, io))
            return false;
    }
}

static uint64_t next_place(struct decoder *decoder)
{
    if (zpz_pipeline_is_empty(&decoder->pipeline))
        return decoder_reached(decoder);
    zpz_pipeline_wait(&decoder->pipeline);
    return ((const struct zpz_block_job *)zpz_pipeline_result(&decoder->pipeline))->place +
           decoder->pipeline.written;
}

/* What was taken for the end of a block may really be the start of the next head. */
static void take_back_tail(struct decoder *decoder)
{
    memmove(decoder->head + TAIL_SIZE, decoder->head, decoder->gathered);
    memcpy(decoder->head, decoder->tail, TAIL_SIZE);
    memset(decoder->tail, 0, TAIL_SIZE);
    decoder->gathered += TAIL_SIZE;
}

static void start_search(struct decoder *decoder)
{
    if (decoder->stage == STAGE_HEAD)
        take_back_tail(decoder);
    else if (decoder->stage != STAGE_SEARCH)
        decoder->gathered = 0;
    memcpy(decoder->head + decoder->gathered, decoder->pushback, decoder->pushback_size);
    decoder->gathered += decoder->pushback_size;
    decoder->pushback_size = 0;
    zpz_pipeline_clear(&decoder->pipeline);
    decoder->stage = STAGE_SEARCH;
}

/* The error may also have come from the framing, or from a stated size. */
static const struct zpz_record *failed_block(struct decoder *decoder)
{
    const struct zpz_job *job = zpz_pipeline_result(&decoder->pipeline);

    if (job == NULL || job->fault.status == ZPZ_OK)
        return NULL;
    return &((const struct zpz_block_job *)job)->record;
}

/* Returns whether the oldest block has parts that survive, so that no search is needed. */
static bool go_on_with_survivors(struct decoder *decoder, bool after_error)
{
    struct zpz_block_job *block = (struct zpz_block_job *)zpz_pipeline_result(&decoder->pipeline);

    if (block == NULL)
        return false;
    if (after_error && block->job.fault.cause == ZPZ_CAUSE_BLOCK_PART) {
        zpz_assembly_start_damaged(decoder, block);
        return true;
    }
    if (block->job.fault.status != ZPZ_OK || !block->assembly.is_started)
        return false;
    if (after_error)
        return block->assembly.has_gaps && zpz_survivors_pass_loss(decoder, block);
    if (decoder->survivors.damage.status == ZPZ_OK)
        return false;

    /* The caller gives up a damaged block, but not those that wait behind it. */
    decoder->pipeline.written = 0;
    zpz_pipeline_retire(&decoder->pipeline);
    return true;
}

static bool go_on_after_block(struct decoder *decoder, struct zpz_io *io, bool after_error)
{
    const struct zpz_record *failed = after_error ? failed_block(decoder) : NULL;

    if (failed != NULL && (failed->type == RECORD_SHORT_FRAME || !record_is_in_chain(failed))) {
        /* Only this block is lost. A short frame's sizes have no check, and may be wrong. */
        decoder->base_is_guessed = failed->type == RECORD_SHORT_FRAME;
        zpz_pipeline_retire(&decoder->pipeline);
        return true;
    }

    /* A chained block has no check on its sizes. */
    if (failed != NULL)
        decoder->summary.offset = failed->offset;
    if (after_error && decoder->summary.position == 0)
        decoder->may_pass_frames = true;
    start_search(decoder);
    return zpz_decoder_search(decoder, io);
}

struct zpz_fault zpz_container_resync(void *state, struct zpz_io *io, bool after_error,
                                      uint64_t *offset)
{
    struct decoder *decoder = state;

    decoder->base_is_guessed = false;
    if (!go_on_with_survivors(decoder, after_error) && !go_on_after_block(decoder, io, after_error))
        return WANT_INPUT;
    *offset = next_place(decoder);
    return fault_of(ZPZ_OK, decoder->base_is_guessed
                                ? "an unknown amount may be missing or repeated, and later data "
                                  "may have moved"
                                : NULL);
}
