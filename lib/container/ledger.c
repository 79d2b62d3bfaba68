/* SPDX-License-Identifier: BSD-2-Clause */

/* Keeps a stream's totals, its check over all records, and the index piece in the making. */

#include "container/ledger.h"

#include "container/payload.h"
#include "support/crc32c.h"

void zpz_ledger_clear(struct zpz_ledger *ledger)
{
    *ledger = (struct zpz_ledger){.piece = {ledger->piece.data, 0, ledger->piece.capacity}};
}

static bool add_entry(struct zpz_ledger *ledger, const struct zpz_allocator *allocator)
{
    struct zpz_buffer *piece = &ledger->piece;
    size_t used = max_size(piece->size, RECORD_HEAD_MAX + VARINT_MAX_SIZE);

    if (!zpz_buffer_reserve(piece, allocator, used + 2 * VARINT_MAX_SIZE + CRC_SIZE,
                            INDEX_RECORD_MAX))
        return false;

    uint8_t *next = piece->data + piece->size;

    if (ledger->entry_count++ == 0) {
        next = put_varint(piece->data + RECORD_HEAD_MAX, ledger->index_position);
        ledger->entry_position = 0;
        ledger->entry_offset = 0;
    }
    next = put_varint(next, ledger->position - ledger->entry_position);
    next = put_varint(next, ledger->offset - ledger->entry_offset);
    piece->size = (size_t)(next - piece->data);
    ledger->entry_position = ledger->position;
    ledger->entry_offset = ledger->offset;
    return true;
}

static void count_record(struct zpz_ledger *ledger, const struct zpz_record *record,
                         const uint8_t *bytes)
{
    size_t size = record_size(record);
    size_t checked = record_has_payload(record) ? CRC_SIZE : size;

    ledger->stream_crc = zpz_crc32c(ledger->stream_crc, bytes + size - checked, checked);
    ledger->position += size;
    ledger->offset += record->decoded_size;
}

bool zpz_ledger_enter(struct zpz_ledger *ledger, const struct zpz_record *record,
                      const uint8_t *bytes, const struct zpz_allocator *allocator)
{
    if (record->type == RECORD_BLOCK && !add_entry(ledger, allocator))
        return false;
    count_record(ledger, record, bytes);
    return true;
}

bool zpz_ledger_owes_index(const struct zpz_ledger *ledger, enum zpz_record_type next)
{
    if (next == RECORD_BLOCK)
        return ledger->entry_count == INDEX_PIECE_ENTRIES;
    return next == RECORD_END && ledger->entry_count > (ledger->index_position == 0 ? 1U : 0U);
}

size_t zpz_ledger_close_index(struct zpz_ledger *ledger)
{
    struct zpz_record record = {.type = RECORD_INDEX,
                                .offset = ledger->offset,
                                .coded_size = ledger->piece.size - RECORD_HEAD_MAX};
    size_t size = zpz_payload_seal(&record, ledger->piece.data, NULL);

    ledger->index_position = ledger->position;
    ledger->entry_count = 0;
    ledger->piece.size = size;
    count_record(ledger, &record, ledger->piece.data);
    return size;
}

struct zpz_record zpz_ledger_end_record(const struct zpz_ledger *ledger)
{
    return (struct zpz_record){.type = RECORD_END,
                               .offset = ledger->offset,
                               .position = ledger->position,
                               .index_position = ledger->index_position,
                               .stream_crc = ledger->stream_crc};
}
