/* SPDX-License-Identifier: BSD-2-Clause */

/* The LZW decoder under every framing: codes in, bytes out. It takes no byte ahead of need. */

#ifndef ZPZ_LZW_UNPACK_H
#define ZPZ_LZW_UNPACK_H

#include "lzw/dialect.h"
#include "support/codec.h"

/* A string is cut into links of this many bytes. An entry holds the last, which may be shorter. */
#define LZW_LINK_SIZE 12

struct zpz_lzw_entry {
    uint8_t tail[LZW_LINK_SIZE];
    uint16_t rest;   /* The entry for all that comes before the tail. */
    uint16_t length; /* 0 for a code that is no string. */
};

/* One piece of memory that holds no pointers, so that it can be copied. */
struct zpz_lzw_unpacker {
    /* The framing may change these between calls. */
    uint64_t quota;       /* The bytes still wanted. */
    bool pause_when_full; /* Stop before the first code that finds the table full. */
    struct zpz_lzw_dialect dialect;

    unsigned width;
    uint32_t next; /* The entry that the next code completes. */
    bool fresh;    /* No string has come since the start or a clear. */
    unsigned group_fill;
    unsigned padding; /* Bytes still to skip. */
    uint32_t bits;
    unsigned bit_count;

    /* A code of 0 has met a full 9-bit table. It may be the low bits of a code 512. */
    bool may_have_overflowed;

    /* A string that did not fit the output waits behind the table. */
    size_t held_size;
    size_t held_written;

    _Alignas(16) struct zpz_lzw_entry table[];
};

enum zpz_lzw_event {
    LZW_NEED_INPUT,
    LZW_NEED_OUTPUT,
    LZW_QUOTA_MET,
    LZW_END_CODE,
    LZW_PAUSED,
    LZW_BAD_CODE,
    LZW_BAD_LITERAL
};

size_t zpz_lzw_unpacker_size(unsigned table_bits);
void zpz_lzw_unpacker_start(struct zpz_lzw_unpacker *unpacker,
                            const struct zpz_lzw_dialect *dialect, uint64_t quota);

enum zpz_lzw_event zpz_lzw_unpack(struct zpz_lzw_unpacker *unpacker, struct zpz_io *io);

/* The bytes that are left of the current group of eight codes. */
static inline unsigned lzw_group_padding(const struct zpz_lzw_unpacker *unpacker)
{
    return (-unpacker->group_fill & 7) * unpacker->width / 8;
}

#endif
