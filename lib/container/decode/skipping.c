/* SPDX-License-Identifier: BSD-2-Clause */

/* Checks a record as its bytes go by, and keeps only the last few. */

#include "container/decode/skipping.h"

#include "container/format/payload.h"
#include "support/crc32c.h"

struct zpz_fault zpz_decoder_start_skipping(struct decoder *decoder)
{
    const struct zpz_record *record = &decoder->record;

    decoder->skipped_crc =
        zpz_crc32c(record_crc_seed(zpz_cpu_features(), record), decoder->head, record->head_size);
    decoder->skipped_bytes = 0;
    decoder->stage = STAGE_SKIP;
    return NO_FAULT;
}

/* Returns the last four bytes. */
static uint32_t take_byte(struct decoder *decoder, struct zpz_io *io)
{
    decoder->skipped_bytes = decoder->skipped_bytes >> 8 | (uint64_t)*io->in << 56;
    decoder->gathered++;
    io_skip(io, 1);
    return (uint32_t)(decoder->skipped_bytes >> 32);
}

/* Returns false just after a marker. */
static bool skip_payload(struct decoder *decoder, struct zpz_io *io, size_t count)
{
    decoder->skipped_crc = zpz_crc32c(decoder->skipped_crc, io->in, count);
    for (; count > 0; count--)
        if (take_byte(decoder, io) == MARKER)
            return false;
    return true;
}

static struct zpz_fault finish(struct decoder *decoder)
{
    bool is_frame = decoder->record.type == RECORD_SHORT_FRAME;
    uint8_t last[sizeof decoder->skipped_bytes];
    const uint8_t *crc = last + sizeof last - CRC_SIZE;

    store_le64(last, decoder->skipped_bytes);
    memcpy(decoder->tail, last + sizeof last - TAIL_SIZE, TAIL_SIZE);
    expect_head(decoder);
    if (load_le32(crc) != decoder->skipped_crc)
        return damage(is_frame ? "a short frame is damaged: its checksum does not match"
                               : "a skippable record is damaged: its checksum does not match");
    if (is_frame)
        return zpz_decoder_end_stream(decoder);
    summary_count(&decoder->summary, zpz_cpu_features(), &decoder->record, crc, CRC_SIZE);
    return NO_FAULT;
}

struct zpz_fault zpz_decoder_skip(struct decoder *decoder, struct zpz_io *io)
{
    size_t size = record_size(&decoder->record);
    size_t payload_left = size - min_size(size, decoder->gathered + CRC_SIZE);

    if (!skip_payload(decoder, io, min_size(io->in_size, payload_left)))
        return stop_at_marker(decoder);
    while (io->in_size > 0 && decoder->gathered < size)
        take_byte(decoder, io);
    return decoder->gathered < size ? WANT_INPUT : finish(decoder);
}
