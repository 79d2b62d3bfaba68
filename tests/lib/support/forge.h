/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * A second .zpz writer, made from docs/spec/container.md and sharing no code with the library. It
 * can lie in one field and still get every check right, which takes a decoder past its checksums.
 */

#ifndef TESTS_FORGE_H
#define TESTS_FORGE_H

#include "bytes.h"

#define HEADER_SIZE    9
#define INDEX_ENTRIES  1024
#define NEWEST_VERSION 3U

extern const uint8_t marker[4];

enum field {
    FIELD_NONE,
    FIELD_VERSION,
    FIELD_DESCRIPTOR,
    FIELD_CHECK,
    FIELD_KIND, /* This and the next six occur in every record with a payload. */
    FIELD_OFFSET,
    FIELD_DECODED_SIZE,
    FIELD_CODED_SIZE,
    FIELD_FIRST_ESCAPE,
    FIELD_LINK,
    FIELD_BLOCK_CRC,
    FIELD_PREVIOUS_INDEX,
    FIELD_ENTRY_POSITION,
    FIELD_ENTRY_OFFSET,
    FIELD_END_KIND,
    FIELD_TOTAL_SIZE,
    FIELD_END_POSITION,
    FIELD_LAST_INDEX,
    FIELD_STREAM_CRC,
    FIELD_WINDOW, /* These two occur in the header, and then in each block in the window. */
    FIELD_TAG,
    FIELD_WINDOW_POSITION,
    FIELD_COPY_COUNT,
    FIELD_COPIED_SIZE, /* This and the next three occur only with copies. */
    FIELD_LIST_SIZE,
    FIELD_LIST_CRC,
    FIELD_COPY_SUM, /* Not in an extended head. */
    FIELD_DATA_CRC, /* These three occur in an extended head. */
    FIELD_WORKING_EXCESS,
    FIELD_FEATURES_SIZE,
    FIELD_COUNT
};

enum lie_kind {
    LIE_SET,
    LIE_ADD,
    LIE_XOR,
    LIE_PAD /* The right value, in a varint with this many needless bytes. */
};

struct lie {
    enum field field;
    unsigned occurrence; /* Counted from 0. */
    enum lie_kind kind;
    uint64_t value;
};

/* Start from all zeros, apart from the first six fields. */
struct forge {
    struct lie lie;
    bool never_escape;
    unsigned version;      /* 0 means the newest. */
    bool has_zero_crcs;    /* As the fuzzer's build of the library has. */
    bool extends_all;      /* Every block gets an extended head, whatever the version. */
    struct bytes features; /* The list in each extended head. */

    struct bytes coded;
    uint64_t offset;
    uint32_t stream_crc;
    unsigned window_code;
    uint64_t window_position;
    unsigned occurrences[FIELD_COUNT];

    struct bytes entries; /* The payload of the next index record. */
    unsigned entry_count;
    uint64_t entry_position;
    uint64_t entry_offset;
    uint64_t last_index;
};

void forge_header(struct forge *forge, unsigned shift);

/* The kind gains the escape bit if the payload needs it. */
void forge_block(struct forge *forge, unsigned kind, struct bytes payload, struct bytes data);

void forge_window_header(struct forge *forge, unsigned shift, unsigned window_code);

struct forged_copy {
    size_t literals;
    size_t length;
    uint64_t source;
};

/* The list is the coded form of the copies. The data need not agree with their sources. */
struct forged_block {
    struct bytes data;
    const struct forged_copy *copies;
    size_t copy_count;
    struct bytes list;
};

/* A block in the window, whose literals are stored. */
void forge_window_block(struct forge *forge, struct forged_block block);

/* Its type counts as FIELD_DECODED_SIZE. */
void forge_skippable(struct forge *forge, uint64_t type, struct bytes payload);

/* Lists the blocks since the last index record. */
void forge_index(struct forge *forge);

/* Returns the stream, which the caller frees. */
struct bytes forge_end(struct forge *forge);

/* A whole stream of stored blocks, with index records where they belong. */
struct bytes forge_stored(struct forge *forge, unsigned shift, struct bytes data,
                          size_t block_size);

/* A whole stream of one block of any size. */
struct bytes forge_single(unsigned kind, struct bytes payload, struct bytes data);

/* A short frame with this head, whatever that says, and the right CRC. */
struct bytes forge_frame(struct bytes head, struct bytes payload, struct bytes data);

/* A view of the payload of a stream's first block, which must be of just this kind. */
struct bytes first_payload(struct bytes coded, unsigned kind);

void append_varint(struct bytes *bytes, uint64_t value);

/* Both advance the view past what they read. */
uint8_t take_byte(struct bytes *view);
uint64_t take_varint(struct bytes *view);

/* A bit at a time. */
uint32_t reference_crc32c(uint32_t crc, struct bytes data);

#endif
