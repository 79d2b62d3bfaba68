/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * The sizes in a record's head, and the head of a chained block, which is nothing more. These are
 * inline, since a flushed stream has such a head for every few bytes.
 */

#ifndef ZPZ_CONTAINER_FORMAT_HEAD_SIZES_H
#define ZPZ_CONTAINER_FORMAT_HEAD_SIZES_H

#include "container/format/record.h"

/* The first byte of a chained block: its coded size, or else these. */
#define LONG_FORM    0x80U
#define LONG_ESCAPED 0x01U

static inline uint8_t *put_sizes(uint8_t *next, const struct zpz_record *record)
{
    next = put_varint(next, record->decoded_size);
    next = put_varint(next, record->coded_size);
    return record->escaped ? put_varint(next, record->first_escape) : next;
}

static inline uint8_t *put_chained_head(uint8_t *head, const struct zpz_record *record)
{
    if (record->coded_size < LONG_FORM && !record->escaped) {
        *head = (uint8_t)record->coded_size;
        return put_varint(head + 1, record->decoded_size);
    }
    *head = (uint8_t)(LONG_FORM | (record->escaped ? LONG_ESCAPED : 0));
    return put_sizes(head + 1, record);
}

/* Above any valid size. A payload may hold stored literals, a copy list and a tar section. */
#define SIZE_OUT_OF_RANGE (3 * (size_t)ZPZ_BLOCK_SIZE_MAX)

static ALWAYS_INLINE size_t take_size(struct cursor *cursor)
{
    return clamp_size(SIZE_OUT_OF_RANGE, cursor_varint(cursor));
}

static ALWAYS_INLINE void take_sizes(struct cursor *cursor, struct zpz_record *record)
{
    record->decoded_size = take_size(cursor);
    record->coded_size = take_size(cursor);
    record->first_escape = record->escaped ? take_size(cursor) : 0;
}

static ALWAYS_INLINE bool payload_is_in_range(const struct zpz_record *record,
                                              size_t coded_size_max)
{
    return record->coded_size > 0 && record->coded_size <= coded_size_max &&
           (!record->escaped || record->first_escape + MARKER_SIZE <= record->coded_size);
}

static ALWAYS_INLINE bool starts_chained_block(uint8_t first)
{
    return first > 0 && first <= (LONG_FORM | LONG_ESCAPED);
}

/* The cursor is past the first byte. Returns whether the sizes are in range. */
static ALWAYS_INLINE bool take_chained_head(struct cursor *cursor, struct zpz_record *record,
                                            uint8_t first)
{
    record->type = RECORD_CHAINED_BLOCK;
    if (first < LONG_FORM) {
        record->coded_size = first;
        record->decoded_size = take_size(cursor);
    } else {
        record->escaped = first & LONG_ESCAPED;
        take_sizes(cursor, record);
    }
    record->raw = record->coded_size == record->decoded_size;
    return record->decoded_size <= CHAINED_SIZE_MAX &&
           payload_is_in_range(record, record->decoded_size);
}

#endif
