/* SPDX-License-Identifier: BSD-2-Clause */

/* Finds a place for the decoder to go on from, after damage. No payload holds a marker. */

#include "container/container.h"
#include "container/decoder.h"

#define MARKER_FIRST_BYTE (MARKER & 0xFF)

static bool is_a_way_in(const struct zpz_record *record)
{
    if (record->type == RECORD_BLOCK)
        return zpz_decoder_vet_block(record).status == ZPZ_OK;
    return record->type != RECORD_INDEX;
}

/* Takes up the count where the record says that it stands. The output never goes backward. */
static void go_on_from(struct decoder *decoder, const struct zpz_record *record)
{
    uint64_t base = record->offset < decoder->ledger.offset
                        ? decoder_reached(decoder) - record->offset
                        : decoder->base;

    zpz_decoder_leave_stream(decoder, base);
    decoder->stage = STAGE_FOUND;
    if (record->type != RECORD_HEADER)
        zpz_decoder_join_stream(decoder, record->offset);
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

        if (status == ZPZ_OK && record.head_size == decoder->gathered && is_a_way_in(&record)) {
            go_on_from(decoder, &record);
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
    return ((const struct zpz_block_job *)zpz_pipeline_result(&decoder->pipeline))->place;
}

/* A chained block has no check on its sizes, so its last bytes may really be the next marker. */
static void start_search(struct decoder *decoder, const struct zpz_job *failed)
{
    if (failed != NULL) {
        decoder->ledger.offset = ((const struct zpz_block_job *)failed)->record.offset;
        decoder->gathered = MARKER_SIZE - 1 + CRC_SIZE;
        memcpy(decoder->head, failed->data.data + failed->data.size - decoder->gathered,
               decoder->gathered);
    } else if (decoder->stage != STAGE_HEAD && decoder->stage != STAGE_SEARCH) {
        decoder->gathered = 0;
    }
    zpz_pipeline_clear(&decoder->pipeline);
    decoder->stage = STAGE_SEARCH;
}

bool zpz_container_resync(void *state, struct zpz_io *io, bool after_error, uint64_t *offset)
{
    struct decoder *decoder = state;
    const struct zpz_job *failed = after_error ? zpz_pipeline_result(&decoder->pipeline) : NULL;

    /* The framing around any other bad payload is sound, so only that block is lost. */
    if (failed != NULL && !record_is_in_chain(&((const struct zpz_block_job *)failed)->record)) {
        zpz_pipeline_retire(&decoder->pipeline);
    } else {
        start_search(decoder, failed);
        if (!zpz_decoder_search(decoder, io))
            return false;
    }
    *offset = next_place(decoder);
    return true;
}
