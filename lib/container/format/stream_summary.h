/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * The running totals of a stream, from which its index pieces and its end record follow. The
 * encoder writes those records from its summary. The decoder keeps a summary too, and compares.
 */

#ifndef ZPZ_CONTAINER_FORMAT_STREAM_SUMMARY_H
#define ZPZ_CONTAINER_FORMAT_STREAM_SUMMARY_H

#include "container/format/record.h"

#define INDEX_RECORD_MAX (RECORD_HEAD_MAX + INDEX_BODY_MAX + CRC_SIZE)

/* The most that a summary allocates, also while its buffer grows. */
#define SUMMARY_MEMORY (INDEX_RECORD_MAX * 3 / 2)

struct zpz_stream_summary {
    uint64_t position; /* Of the next record. */
    uint64_t offset;
    uint32_t stream_crc;
    uint64_t index_position; /* Of the last piece, or 0. */

    /* The piece being gathered: room for its head, then its body. */
    struct zpz_buffer piece;
    unsigned entry_count;
    uint64_t entry_position;
    uint64_t entry_offset;
};

/* Starts over, and keeps the memory. */
void zpz_summary_clear(struct zpz_stream_summary *summary);

/* Enters a whole record, except an index piece. Returns false if memory ran out. */
bool zpz_summary_enter(struct zpz_stream_summary *summary, const struct zpz_record *record,
                       const uint8_t *bytes, const struct zpz_allocator *allocator);

/* The same for a skippable record, of whose bytes only the CRC counts. */
void zpz_summary_pass(struct zpz_stream_summary *summary, const struct zpz_record *record,
                      const uint8_t *crc);

/* Whether an index piece must come before a record of this type. */
bool zpz_summary_owes_index(const struct zpz_stream_summary *summary, enum zpz_record_type next);

/*
 * Completes and enters the piece that is owed, and returns its size. Its bytes are at
 * summary->piece.data until the next block is entered.
 */
size_t zpz_summary_close_index(struct zpz_stream_summary *summary);

struct zpz_record zpz_summary_end_record(const struct zpz_stream_summary *summary);

#endif
