/* SPDX-License-Identifier: BSD-2-Clause */

/* Bit strings in either order. The order is a constant wherever speed matters. */

#ifndef ZPZ_SUPPORT_BITS_H
#define ZPZ_SUPPORT_BITS_H

#include "support/bytes.h"

enum bit_order {
    LOW_FIRST,
    HIGH_FIRST
};

/* A writer stores this far past its last whole byte, and a reader loads this far. */
#define BITS_SLACK ((size_t)8)

struct bit_writer {
    uint8_t *next;
    uint64_t bits;
    unsigned count;
};

/* At most 56 bits may be added between two flushes. */
static ALWAYS_INLINE void bits_add(struct bit_writer *writer, uint64_t value, unsigned width,
                                   enum bit_order order)
{
    writer->bits =
        order == HIGH_FIRST ? writer->bits << width | value : writer->bits | value << writer->count;
    writer->count += width;
}

/* Moves past the whole bytes. The last, partial byte is stored too, padded with zeros. */
static ALWAYS_INLINE void bits_flush(struct bit_writer *writer, enum bit_order order)
{
    if (order == HIGH_FIRST) {
        store_be64(writer->next, writer->bits << (-writer->count & 63));
    } else {
        store_le64(writer->next, writer->bits);
        writer->bits >>= writer->count & ~7U;
    }
    writer->next += writer->count / 8;
    writer->count %= 8;
}

static ALWAYS_INLINE void bits_put(struct bit_writer *writer, uint64_t value, unsigned width,
                                   enum bit_order order)
{
    bits_add(writer, value, width, order);
    bits_flush(writer, order);
}

static inline void bits_pad(struct bit_writer *writer, enum bit_order order)
{
    bits_put(writer, 0, -writer->count & 7, order);
}

/* For the ends of buffers, which have no slack. Both go high bit first. */

/* Past the end, every bit is 0. */
static inline uint32_t bits_within(const uint8_t *data, size_t size, uint64_t position,
                                   unsigned width)
{
    uint64_t word = 0;

    for (uint64_t at = position / 8; at < position / 8 + 5; at++)
        word = word << 8 | (at < size ? data[at] : 0);
    return (uint32_t)(word << (24 + position % 8) >> (64 - width));
}

/* Appends at *position, and pads with zeros. What lies past the capacity is only counted. */
static inline void bits_append(uint8_t *data, size_t capacity, uint64_t *position, uint32_t value,
                               unsigned width)
{
    for (; width-- > 0; ++*position) {
        unsigned used = *position % 8;

        if (*position / 8 < capacity)
            data[*position / 8] = (uint8_t)((used == 0 ? 0 : data[*position / 8]) |
                                            (value >> width & 1) << (7 - used));
    }
}

/* The 1 to 32 bits at a position that counts bits. */
static ALWAYS_INLINE uint32_t bits_at(const uint8_t *data, size_t position, unsigned width,
                                      enum bit_order order)
{
    if (order == HIGH_FIRST)
        return (uint32_t)(load_be64(data + position / 8) << (position % 8) >> (64 - width));
    return (uint32_t)(load_le64(data + position / 8) >> (position % 8) &
                      ((UINT64_C(1) << width) - 1));
}

#endif
