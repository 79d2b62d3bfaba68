/* SPDX-License-Identifier: BSD-2-Clause */

/* The LZW decoder under every framing: codes in, bytes out. It never reads ahead. */

#ifndef ZPZ_LZW_CORE_DECODER_H
#define ZPZ_LZW_CORE_DECODER_H

#include "lzw/dialect.h"
#include "support/codec.h"

/* A string is cut into chunks of this size. Its entry holds the last, which may be shorter. */
#define LZW_CHUNK_SIZE 12

struct zpz_lzw_entry {
    uint8_t tail[LZW_CHUNK_SIZE];
    uint16_t prefix; /* The entry for all that comes before the tail. */
    uint16_t length; /* 0 for a code that is no string. */
};

/* One allocation that holds no pointers, so that it can be copied. */
struct zpz_lzw_core_decoder {
    /* The framing may change these between calls. */
    uint64_t output_left; /* The bytes still wanted. */
    bool pause_when_full; /* Stop before the first code that finds the table full. */
    struct zpz_lzw_dialect dialect;

    unsigned width;
    uint32_t next;     /* The entry that the next code completes. */
    bool just_cleared; /* No string has come since the start or a clear. */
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
    LZW_SIZE_REACHED,
    LZW_END_CODE,
    LZW_PAUSED,
    LZW_BAD_CODE,
    LZW_BAD_LITERAL
};

size_t zpz_lzw_core_decoder_size(unsigned table_bits);
void zpz_lzw_core_decoder_start(struct zpz_lzw_core_decoder *core,
                                const struct zpz_lzw_dialect *dialect, uint64_t output_left);

enum zpz_lzw_event zpz_lzw_decode(struct zpz_lzw_core_decoder *core, struct zpz_io *io);

/* The bytes that are left of the current group of eight codes. */
static inline unsigned lzw_group_padding(const struct zpz_lzw_core_decoder *core)
{
    return (-core->group_fill & 7) * core->width / 8;
}

#endif
