/* SPDX-License-Identifier: BSD-2-Clause */

/* Keeps a stream's totals, its check over all records, and the index piece in the making. */

#include "container/format/stream_summary.h"

#include "container/format/payload.h"
#include "support/crc32c.h"

void zpz_summary_clear(struct zpz_stream_summary *summary)
{
    *summary =
        (struct zpz_stream_summary){.piece = {summary->piece.data, 0, summary->piece.capacity}};
}

static bool add_entry(struct zpz_stream_summary *summary, const struct zpz_allocator *allocator)
{
    struct zpz_buffer *piece = &summary->piece;
    size_t used = max_size(piece->size, RECORD_HEAD_MAX + VARINT_MAX_SIZE);

    if (!zpz_buffer_reserve(piece, allocator, used + 2 * VARINT_MAX_SIZE + CRC_SIZE,
                            INDEX_RECORD_MAX))
        return false;

    uint8_t *next = piece->data + piece->size;

    if (summary->entry_count++ == 0) {
        next = put_varint(piece->data + RECORD_HEAD_MAX, summary->index_position);
        summary->entry_position = 0;
        summary->entry_offset = 0;
    }
    next = put_varint(next, summary->position - summary->entry_position);
    next = put_varint(next, summary->offset - summary->entry_offset);
    piece->size = (size_t)(next - piece->data);
    summary->entry_position = summary->position;
    summary->entry_offset = summary->offset;
    return true;
}

static void count_record(struct zpz_stream_summary *summary, const struct zpz_record *record,
                         const uint8_t *bytes)
{
    size_t size = record_size(record);
    size_t checked = record_has_payload(record) ? CRC_SIZE : size;

    summary->stream_crc = zpz_crc32c(summary->stream_crc, bytes + size - checked, checked);
    summary->position += size;
    summary->offset += record->decoded_size;
}

bool zpz_summary_enter(struct zpz_stream_summary *summary, const struct zpz_record *record,
                       const uint8_t *bytes, const struct zpz_allocator *allocator)
{
    if (record->type == RECORD_BLOCK && !add_entry(summary, allocator))
        return false;
    count_record(summary, record, bytes);
    return true;
}

void zpz_summary_pass(struct zpz_stream_summary *summary, const struct zpz_record *record,
                      const uint8_t *crc)
{
    summary->stream_crc = zpz_crc32c(summary->stream_crc, crc, CRC_SIZE);
    summary->position += record_size(record);
}

bool zpz_summary_owes_index(const struct zpz_stream_summary *summary, enum zpz_record_type next)
{
    if (next == RECORD_BLOCK)
        return summary->entry_count == INDEX_PIECE_ENTRIES;
    return next == RECORD_END && summary->entry_count > (summary->index_position == 0 ? 1U : 0U);
}

size_t zpz_summary_close_index(struct zpz_stream_summary *summary)
{
    struct zpz_record record = {.type = RECORD_INDEX,
                                .offset = summary->offset,
                                .coded_size = summary->piece.size - RECORD_HEAD_MAX};
    size_t size = zpz_payload_seal(&record, summary->piece.data, 0);

    summary->index_position = summary->position;
    summary->entry_count = 0;
    summary->piece.size = size;
    count_record(summary, &record, summary->piece.data);
    return size;
}

struct zpz_record zpz_summary_end_record(const struct zpz_stream_summary *summary)
{
    return (struct zpz_record){.type = RECORD_END,
                               .offset = summary->offset,
                               .position = summary->position,
                               .index_position = summary->index_position,
                               .stream_crc = summary->stream_crc};
}
