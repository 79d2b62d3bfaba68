/* SPDX-License-Identifier: BSD-2-Clause */

/* Keeps a stream's totals, its check over all records, and the index record in the making. */

#include "container/format/stream_summary.h"

#include "container/format/payload.h"

void zpz_summary_clear(struct zpz_stream_summary *summary)
{
    *summary = (struct zpz_stream_summary){
        .index_record = {summary->index_record.data, 0, summary->index_record.capacity}};
}

static bool add_entry(struct zpz_stream_summary *summary, const struct zpz_allocator *allocator)
{
    struct zpz_buffer *record = &summary->index_record;
    size_t used = max_size(record->size, RECORD_HEAD_MAX + VARINT_MAX_SIZE);

    if (!zpz_buffer_reserve(record, allocator, used + 2 * VARINT_MAX_SIZE + CRC_SIZE,
                            INDEX_RECORD_MAX))
        return false;

    uint8_t *next = record->data + record->size;

    if (summary->entry_count++ == 0) {
        next = put_varint(record->data + RECORD_HEAD_MAX, summary->index_position);
        summary->entry_position = 0;
        summary->entry_offset = 0;
    }
    next = put_varint(next, summary->position - summary->entry_position);
    next = put_varint(next, summary->offset - summary->entry_offset);
    record->size = (size_t)(next - record->data);
    summary->entry_position = summary->position;
    summary->entry_offset = summary->offset;
    return true;
}

static size_t checked_size_of(const struct zpz_record *record)
{
    return record_has_payload(record) ? CRC_SIZE : record_size(record);
}

bool zpz_summary_enter_by_check(struct zpz_stream_summary *summary, const struct zpz_record *record,
                                const uint8_t *checked, const struct zpz_allocator *allocator)
{
    if (record->type == RECORD_BLOCK && !add_entry(summary, allocator))
        return false;
    summary_count(summary, zpz_cpu_features(), record, checked, checked_size_of(record));
    return true;
}

bool zpz_summary_enter(struct zpz_stream_summary *summary, const struct zpz_record *record,
                       const uint8_t *bytes, const struct zpz_allocator *allocator)
{
    return zpz_summary_enter_by_check(
        summary, record, bytes + record_size(record) - checked_size_of(record), allocator);
}

bool zpz_summary_owes_index(const struct zpz_stream_summary *summary, enum zpz_record_type next)
{
    if (next == RECORD_BLOCK)
        return summary->entry_count == INDEX_ENTRIES_MAX;
    return next == RECORD_END && summary->entry_count > (summary->index_position == 0 ? 1U : 0U);
}

size_t zpz_summary_close_index(struct zpz_stream_summary *summary)
{
    struct zpz_record record = {.type = RECORD_INDEX,
                                .offset = summary->offset,
                                .coded_size = summary->index_record.size - RECORD_HEAD_MAX};
    size_t size = zpz_payload_seal(&record, summary->index_record.data, 0);

    summary->index_position = summary->position;
    summary->entry_count = 0;
    summary->index_record.size = size;
    zpz_summary_enter(summary, &record, summary->index_record.data, NULL);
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
