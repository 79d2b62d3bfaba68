/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * The running totals of a stream, from which its index records and its end record follow. The
 * encoder writes those records from its summary. The decoder keeps a summary too, and compares.
 */

#ifndef ZPZ_CONTAINER_FORMAT_STREAM_SUMMARY_H
#define ZPZ_CONTAINER_FORMAT_STREAM_SUMMARY_H

#include "container/format/record.h"
#include "support/crc32c.h"

#define INDEX_RECORD_MAX (RECORD_HEAD_MAX + INDEX_BODY_MAX + CRC_SIZE)

/* The most that a summary allocates, also while its buffer grows. */
#define SUMMARY_MEMORY (INDEX_RECORD_MAX * 3 / 2)

struct zpz_stream_summary {
    uint64_t position; /* Of the next record. */
    uint64_t offset;
    uint32_t stream_crc;
    uint64_t index_position; /* Of the last index record, or 0. */

    /* The index record being gathered: room for its head, then its body. */
    struct zpz_buffer index_record;
    unsigned entry_count;
    uint64_t entry_position;
    uint64_t entry_offset;
};

/* Starts over, and keeps the memory. */
void zpz_summary_clear(struct zpz_stream_summary *summary);

/* Enters a whole record, except an index record. Returns false if memory ran out. */
bool zpz_summary_enter(struct zpz_stream_summary *summary, const struct zpz_record *record,
                       const uint8_t *bytes, const struct zpz_allocator *allocator);

/* The same, where `checked` is the record's CRC, or all of a record that has none. */
bool zpz_summary_enter_by_check(struct zpz_stream_summary *summary, const struct zpz_record *record,
                                const uint8_t *checked, const struct zpz_allocator *allocator);

/* The same for a record without an index entry. */
static ALWAYS_INLINE void summary_count(struct zpz_stream_summary *summary, unsigned cpu_features,
                                        const struct zpz_record *record, const uint8_t *checked,
                                        size_t checked_size)
{
    summary->stream_crc =
        checked_size == CRC_SIZE
            ? crc32c_inline(cpu_features, summary->stream_crc, checked, CRC_SIZE)
            : zpz_crc32c_with(cpu_features, summary->stream_crc, checked, checked_size);
    summary->position += record_size(record);
    summary->offset += record->decoded_size;
}

/* Whether an index record must come before a record of this type. */
bool zpz_summary_owes_index(const struct zpz_stream_summary *summary, enum zpz_record_type next);

/*
 * Completes and enters the index record that is owed, and returns its size. Its bytes are at
 * summary->index_record.data until the next block is entered.
 */
size_t zpz_summary_close_index(struct zpz_stream_summary *summary);

struct zpz_record zpz_summary_end_record(const struct zpz_stream_summary *summary);

#endif
