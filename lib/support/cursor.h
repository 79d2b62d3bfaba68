/* SPDX-License-Identifier: BSD-2-Clause */

/* Checked reading of header fields, and the varints that they are written in. */

#ifndef ZPZ_SUPPORT_CURSOR_H
#define ZPZ_SUPPORT_CURSOR_H

#include "support/bytes.h"

/* Seven bits a byte, low bits first, so values stay below 2^63. */
#define VARINT_MAX_SIZE 9

/* After the first failure every read gives 0, so a parser need only look once, at its end. */
struct cursor {
    const uint8_t *data;
    size_t size;
    size_t position;
    bool starved;   /* A field ran past the end. */
    bool malformed; /* A varint was too long, or longer than it had to be. */
};

static inline bool cursor_is_good(const struct cursor *cursor)
{
    return !cursor->starved && !cursor->malformed;
}

static inline uint8_t cursor_byte(struct cursor *cursor)
{
    if (!cursor_is_good(cursor))
        return 0;
    cursor->starved = cursor->position == cursor->size;
    return cursor->starved ? 0 : cursor->data[cursor->position++];
}

static inline uint32_t cursor_little_endian(struct cursor *cursor, unsigned size)
{
    uint32_t value = 0;

    for (unsigned i = 0; i < size; i++)
        value |= (uint32_t)cursor_byte(cursor) << (8 * i);
    return value;
}

static inline uint64_t cursor_varint(struct cursor *cursor)
{
    uint64_t value = 0;

    for (unsigned i = 0; i < VARINT_MAX_SIZE; i++) {
        uint8_t byte = cursor_byte(cursor);

        if (!cursor_is_good(cursor))
            return 0;
        value |= (uint64_t)(byte & 0x7F) << (7 * i);
        if (byte == 0 && i > 0)
            break;
        if (byte < 0x80)
            return value;
    }
    cursor->malformed = true;
    return 0;
}

/* Returns the bytes that it passes, or NULL if there are too few. */
static inline const uint8_t *cursor_skip(struct cursor *cursor, uint64_t count)
{
    cursor->starved = cursor->starved || count > cursor->size - cursor->position;
    if (!cursor_is_good(cursor))
        return NULL;
    cursor->position += (size_t)count;
    return cursor->data + cursor->position - count;
}

static inline size_t varint_size(uint64_t value)
{
    size_t size = 1;

    for (; value >= 0x80; value >>= 7)
        size++;
    return size;
}

/* Returns the byte after the varint. */
static inline uint8_t *put_varint(uint8_t *out, uint64_t value)
{
    for (; value >= 0x80; value >>= 7)
        *out++ = (uint8_t)(value | 0x80);
    *out++ = (uint8_t)value;
    return out;
}

#endif
