/* SPDX-License-Identifier: BSD-2-Clause */

/* The heads of a .zpz stream's records, as docs/spec/container.md lays them out. */

#ifndef ZPZ_CONTAINER_RECORD_H
#define ZPZ_CONTAINER_RECORD_H

#include "support/codec.h"
#include "support/cursor.h"

/* The bytes 8F FA F0 DA. They are all different, so two markers cannot overlap. */
#define MARKER      UINT32_C(0xDAF0FA8F)
#define MARKER_SIZE ((size_t)4)

#define FORMAT_VERSION_NEWEST 2U

#define METHOD_ID_MAX           28
#define VERSION_1_METHOD_ID_MAX 11

#define CRC_SIZE ((size_t)4)

/* The end record is the longest head. */
#define RECORD_HEAD_MAX (MARKER_SIZE + 1 + 3 * VARINT_MAX_SIZE + CRC_SIZE + 2)

/* The most framing that a block can have. */
#define BLOCK_FRAMING_MAX (MARKER_SIZE + 1 + VARINT_MAX_SIZE + 3 * 5 + 2 + CRC_SIZE)

#define CHAINED_SIZE_MAX ((size_t)65536)

#define INDEX_PIECE_ENTRIES 1024
#define INDEX_BODY_MAX      ((size_t)(1 + 2 * INDEX_PIECE_ENTRIES) * VARINT_MAX_SIZE)

enum zpz_record_type {
    RECORD_HEADER,
    RECORD_BLOCK,
    RECORD_CHAINED_BLOCK,
    RECORD_INDEX,
    RECORD_SKIPPABLE,
    RECORD_END,
    RECORD_SHORT_FRAME /* A header, a block and an end in one. */
};

struct zpz_record {
    enum zpz_record_type type;
    size_t head_size;

    /* Of the format. A block's head leaves it out. */
    unsigned version;

    /* The header. A short frame has the dictionary too. */
    unsigned size_shift; /* No block or chain holds more than 1 << size_shift bytes. */
    bool has_dictionary;
    uint32_t dictionary_id;

    /* The decoded bytes before this record. A chained block's head leaves it out. */
    uint64_t offset;

    /* The records whose head is followed by a payload and a CRC. */
    unsigned method;
    bool opens_chain;
    bool raw; /* In a chain: the payload is the data itself. */
    bool escaped;
    size_t first_escape;
    size_t decoded_size;
    size_t coded_size;
    uint64_t skippable_type;

    /* The end. Positions count from the start of the stream. */
    uint64_t position;
    uint64_t index_position; /* Of the last piece, or 0. */
    uint32_t stream_crc;
};

static inline bool record_has_payload(const struct zpz_record *record)
{
    return record->type != RECORD_HEADER && record->type != RECORD_END;
}

static inline size_t record_size(const struct zpz_record *record)
{
    return record->head_size + (record_has_payload(record) ? record->coded_size + CRC_SIZE : 0);
}

/* Whether these bytes, however few, agree with the start of a stream header. */
bool zpz_record_may_be_header(const uint8_t *data, size_t size);

/* The next two are for every record but a short frame. */

/* Writes at most RECORD_HEAD_MAX bytes, and sets head_size. */
void zpz_record_write_head(struct zpz_record *record, uint8_t *out);

/*
 * Parses a head, and holds each field to its range. The status is ZPZ_NEED_INPUT if more bytes
 * are needed, which it never is for RECORD_HEAD_MAX of them.
 */
struct zpz_fault zpz_record_parse_head(struct zpz_record *record, const uint8_t *data, size_t size);

#endif
