/* SPDX-License-Identifier: BSD-2-Clause */

/* What the head of a .zpz record says, and the limits of its fields. */

#ifndef ZPZ_CONTAINER_FORMAT_RECORD_H
#define ZPZ_CONTAINER_FORMAT_RECORD_H

#include "support/codec.h"
#include "support/cursor.h"

/* The bytes 8F FA F0 DA. They are all different, so two markers cannot overlap. */
#define MARKER      UINT32_C(0xDAF0FA8F)
#define MARKER_SIZE ((size_t)4)

#define FORMAT_VERSION_NEWEST 3U

#define METHOD_ID_MAX 28

#define CRC_SIZE ((size_t)4)

#define END_RECORD_MAX (MARKER_SIZE + 1 + 3 * VARINT_MAX_SIZE + CRC_SIZE + 2)

/* The most that a head's list of features may take, in any release. */
#define FEATURES_SIZE_MAX 48

#define REFERENCE_FEATURE_MAX (1 + 7 + CRC_SIZE)

/* The longest head is that of a block with all fields, whose varints may all be out of range. */
#define RECORD_HEAD_MAX                                                                            \
    (MARKER_SIZE + 2 + 11 * VARINT_MAX_SIZE + 3 + 4 * CRC_SIZE + 1 + FEATURES_SIZE_MAX + 2)

/* The most that a tar table may hold, given the stream's largest block. */
#define TAR_TABLE_MAX(block_size) ((size_t)(block_size) / 8)

/* Around the payload of a tar table: its method and its CRC. */
#define TAR_SECTION_FRAMING (1 + CRC_SIZE)

/* With the top bit clear, no marker runs on from a prior CRC into the payload. */
#define PRIOR_CRC_MASK UINT32_C(0x7FFFFFFF)

/* The most framing that a block can have, apart from its tar section, and how much more in a
 * window. */
#define BLOCK_FRAMING_MAX  (MARKER_SIZE + 2 + VARINT_MAX_SIZE + 3 * 5 + 2 + 2 * CRC_SIZE)
#define WINDOW_FRAMING_MAX (3 + VARINT_MAX_SIZE + 3 * 5 + 3 * CRC_SIZE + 2 + REFERENCE_FEATURE_MAX)

/* A block has at most one copy for so many bytes of the stream's largest block. */
#define BYTES_PER_COPY_MIN 16

/* The most that a block's coded copy list may take. */
#define COPY_LIST_MAX(count) (16 * (count) + 32)

#define CHAINED_SIZE_MAX ((size_t)65536)

#define INDEX_ENTRIES_MAX 1024
#define INDEX_BODY_MAX    ((size_t)(1 + 2 * INDEX_ENTRIES_MAX) * VARINT_MAX_SIZE)

#define DAMAGED_MARKER                                                                             \
    fault_with_cause(ZPZ_E_DATA, ZPZ_CAUSE_RECORD_HEAD, "a block marker is damaged")
#define DAMAGED_HEAD                                                                               \
    fault_with_cause(ZPZ_E_DATA, ZPZ_CAUSE_RECORD_HEAD, "a block header is damaged")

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

    /* The format's version. A block's head leaves it out. */
    unsigned version;

    /* The header. A short frame has the dictionary too. */
    unsigned size_shift; /* No block or chain holds more than 1 << size_shift bytes. */
    bool has_dictionary;
    uint32_t dictionary_id;

    /* The header, and a block that is in the window. */
    uint64_t window;     /* Its size, or else 0. */
    uint16_t window_tag; /* Tells this stream's window from another's. */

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

    /* A block with a prefix. Its prior CRC ends the head, and is under no other check. */
    bool has_prior_crc;
    uint32_t prior_crc; /* Of the stream up to this block. */
    size_t tar_table_size;
    size_t tar_section_size; /* A part of coded_size, which ends the payload. */

    /* A block that is in the window. */
    uint64_t window_position; /* Of its first literal. */
    size_t copy_count;
    size_t copied_size; /* A part of decoded_size. */
    size_t list_size;   /* A part of coded_size: the copy list, after the method's payload. */
    uint32_t list_crc;
    uint32_t copied_crc; /* The copy sum, which a block with a data CRC does without. */

    /* A block with an extended head, from version 3 on. */
    bool is_extended;
    uint32_t data_crc;     /* Of the caller's bytes. */
    uint32_t literal_crc;  /* Only if they are not its data. */
    size_t working_excess; /* By how much the working size exceeds the decoded size. */

    /* Only in an encoder's job: the size of its list of deflate streams. */
    size_t stream_list_size;

    /* The end. Positions count from the start of the stream. */
    uint64_t position;
    uint64_t index_position; /* Of the last index record, or 0. */
    uint32_t stream_crc;

    /* A block of a patch, if it has copies. Their sources count the reference's bytes first. */
    uint32_t reference_crc;
    uint64_t reference_size; /* Or 0. */
};

static inline bool record_has_payload(const struct zpz_record *record)
{
    return record->type != RECORD_HEADER && record->type != RECORD_END;
}

static inline size_t record_size(const struct zpz_record *record)
{
    return record->head_size + (record_has_payload(record) ? record->coded_size + CRC_SIZE : 0);
}

/* The decoded bytes that the method codes. */
static inline size_t record_literal_count(const struct zpz_record *block)
{
    return block->decoded_size - block->copied_size;
}

/* The most that its literals take in any form. */
static inline size_t record_working_size(const struct zpz_record *block)
{
    return record_literal_count(block) + block->working_excess;
}

/* Whether a block's literals are not its data. Its block CRC is then no check of the data. */
static inline bool record_is_rewritten(const struct zpz_record *block)
{
    return block->copy_count > 0 || block->tar_table_size > 0;
}

static inline bool record_has_literal_crc(const struct zpz_record *block)
{
    return block->is_extended && record_is_rewritten(block);
}

/* The coded bytes that are the method's. */
static inline size_t record_method_size(const struct zpz_record *block)
{
    return block->coded_size - block->list_size - block->tar_section_size;
}

/* What a copy's source would be for the block's first literal. */
static inline uint64_t record_first_source(const struct zpz_record *block)
{
    return block->reference_size + block->window_position;
}

/* The window position after a block's last literal. */
static inline uint64_t record_window_end(const struct zpz_record *block)
{
    return block->window_position + record_literal_count(block);
}

#endif
