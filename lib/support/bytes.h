/* SPDX-License-Identifier: BSD-2-Clause */

/* Unaligned loads and stores in a stated byte order. */

#ifndef ZPZ_SUPPORT_BYTES_H
#define ZPZ_SUPPORT_BYTES_H

#include <string.h>

#include "support/system/compiler.h"

#if __BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__
#define LITTLE_ORDER(bits, value) (value)
#define BIG_ORDER(bits, value)    __builtin_bswap##bits(value)
#else
#define LITTLE_ORDER(bits, value) __builtin_bswap##bits(value)
#define BIG_ORDER(bits, value)    (value)
#endif

#define DEFINE_ACCESSORS(name, bits, order)                                                        \
    static ALWAYS_INLINE uint##bits##_t load_##name(const uint8_t *from)                           \
    {                                                                                              \
        uint##bits##_t value;                                                                      \
        memcpy(&value, from, sizeof value);                                                        \
        return order(bits, value);                                                                 \
    }                                                                                              \
    static ALWAYS_INLINE void store_##name(uint8_t *to, uint##bits##_t value)                      \
    {                                                                                              \
        value = order(bits, value);                                                                \
        memcpy(to, &value, sizeof value);                                                          \
    }

DEFINE_ACCESSORS(le16, 16, LITTLE_ORDER)
DEFINE_ACCESSORS(le32, 32, LITTLE_ORDER)
DEFINE_ACCESSORS(le64, 64, LITTLE_ORDER)
DEFINE_ACCESSORS(be32, 32, BIG_ORDER)
DEFINE_ACCESSORS(be64, 64, BIG_ORDER)

/*
 * Eight bytes from `position` on, the first highest, of which those past `size` are undefined. It
 * takes no branch, and reads no more than 4 bytes past the size.
 */
static ALWAYS_INLINE uint64_t peek_be64(const uint8_t *data, size_t size, size_t position)
{
    return (uint64_t)load_be32(data + min_size(position, size)) << 32 |
           load_be32(data + min_size(position + 4, size));
}

/* A word with this byte in all eight places. */
static ALWAYS_INLINE uint64_t repeat_byte(uint8_t byte)
{
    return byte * UINT64_C(0x0101010101010101);
}

#endif
