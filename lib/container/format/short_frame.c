/* SPDX-License-Identifier: BSD-2-Clause */

/* Writes and parses the head of a short frame. */

#include "container/format/short_frame.h"

#include "container/format/methods.h"

#define FIRST_BYTE (MARKER & 0xFF)

/* The second byte. The marker's is above all of these. */
#define KIND_ID_MASK        0x1FU
#define KIND_STORED_ESCAPED 30U
#define KIND_HAS_DICTIONARY 0x20U
#define KIND_LIMIT          0x40U

#define SIZE_BYTES_MAX 3

bool zpz_is_short_frame(const uint8_t *data, size_t size)
{
    if (size < 2 || data[0] != FIRST_BYTE || data[1] >= KIND_LIMIT)
        return false;

    unsigned id = data[1] & KIND_ID_MASK;

    return (id > 0 && id <= METHOD_ID_MAX) || id == KIND_STORED_ESCAPED;
}

void zpz_short_frame_write_head(struct zpz_record *frame, uint8_t *out)
{
    unsigned id = frame->escaped ? KIND_STORED_ESCAPED : frame->method;
    uint8_t *next = out;

    *next++ = FIRST_BYTE;
    *next++ = (uint8_t)(id | (frame->has_dictionary ? KIND_HAS_DICTIONARY : 0));
    if (frame->has_dictionary) {
        store_le32(next, frame->dictionary_id);
        next += 4;
    }
    next = put_varint(next, frame->decoded_size);
    if (id != ZPZ_METHOD_STORED)
        next = put_varint(next, frame->escaped ? frame->first_escape : frame->coded_size);
    frame->head_size = (size_t)(next - out);
}

/* Reads a varint. Returns false if it is out of range, or would be however it went on. */
static bool take_size(struct cursor *cursor, size_t *size, size_t least, size_t most)
{
    *size = 0;
    for (unsigned i = 0; i < SIZE_BYTES_MAX; i++) {
        uint8_t byte = cursor_byte(cursor);

        if (cursor->starved)
            return i == 0 || *size + ((size_t)1 << (7 * i)) <= most;
        *size |= (size_t)(byte & 0x7F) << (7 * i);
        if (byte < 0x80)
            return (byte > 0 || i == 0) && *size >= least && *size <= most;
    }
    return false;
}

static bool take_sizes(struct cursor *cursor, struct zpz_record *frame)
{
    bool is_stored = frame->method == ZPZ_METHOD_STORED;
    size_t least = frame->escaped ? MARKER_SIZE : is_stored ? 0 : 2;

    if (!take_size(cursor, &frame->decoded_size, least, SHORT_FRAME_SIZE_MAX))
        return false;
    frame->coded_size = frame->decoded_size;
    if (frame->escaped)
        return take_size(cursor, &frame->first_escape, 0, frame->decoded_size - MARKER_SIZE);
    return is_stored || take_size(cursor, &frame->coded_size, 1, frame->decoded_size - 1);
}

static struct zpz_fault parse_frame(struct zpz_record *frame, const uint8_t *data, size_t size)
{
    struct cursor cursor = {.data = data, .size = size, .position = 2};
    unsigned id = data[1] & KIND_ID_MASK;

    *frame = (struct zpz_record){.type = RECORD_SHORT_FRAME,
                                 .version = FORMAT_VERSION_NEWEST,
                                 .has_dictionary = data[1] & KIND_HAS_DICTIONARY,
                                 .method = id == KIND_STORED_ESCAPED ? ZPZ_METHOD_STORED : id,
                                 .escaped = id == KIND_STORED_ESCAPED};
    if (frame->has_dictionary) {
        frame->dictionary_id = cursor_little_endian(&cursor, 4);
        frame->opens_chain = zpz_method_can_chain(frame->method);
    }
    if (!take_sizes(&cursor, frame))
        return damage("a short frame's sizes are out of range");
    frame->head_size = cursor.position;
    return cursor.starved ? WANT_INPUT : NO_FAULT;
}

struct zpz_fault zpz_parse_frame_or_head(struct zpz_record *record, const uint8_t *data,
                                         size_t size)
{
    return zpz_is_short_frame(data, size) ? parse_frame(record, data, size)
                                          : zpz_record_parse_head(record, data, size);
}
