/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Steps of the ZP coder that choose among many slices of its interval, rather than two parts.
 * Slices are measured in slots of two units, so that every bound fits a signed 16-bit lane.
 */

#ifndef ZPZ_ENTROPY_ZP_SLICE_H
#define ZPZ_ENTROPY_ZP_SLICE_H

#include <zpz/zp.h>

#include "support/bytes.h"

/* The slice must not be empty, and must lie within half the range. */
static ALWAYS_INLINE void zp_encode_slice(zpz_zp_encoder *encoder, uint32_t start, uint32_t end)
{
    encoder->low += encoder->range - 2 * end;
    encoder->range = 2 * end;
    zpz_zp_encode_part(encoder, 2 * start, false);
}

struct zp_slice_decoder {
    zpz_zp_decoder zp;
    uint32_t width; /* Of the interval, in slots. */
};

static ALWAYS_INLINE void zp_slice_decoder_init(struct zp_slice_decoder *decoder,
                                                const uint8_t *buffer, size_t size)
{
    zpz_zp_decoder_init(&decoder->zp, buffer, size);
    decoder->width = ZPZ_ZP_HALF;
}

/* The same, but it reads nothing. zp_slice_top_up() must come before the first step. */
static ALWAYS_INLINE void zp_slice_decoder_start(struct zp_slice_decoder *decoder,
                                                 const uint8_t *buffer, size_t size)
{
    decoder->zp = (zpz_zp_decoder){.ahead = -16, .buffer = buffer, .size = size};
    decoder->width = ZPZ_ZP_HALF;
}

/*
 * Reads at least 40 bits ahead without a branch, and up to 4 bytes past the buffer. In a short
 * message, the coder's own refill would be mispredicted, and would go byte by byte.
 */
static ALWAYS_INLINE void zp_slice_top_up(struct zp_slice_decoder *decoder)
{
    zpz_zp_decoder *zp = &decoder->zp;
    size_t left = min_size(zp->size - min_size(zp->position, zp->size), 8);
    uint64_t past_end = UINT64_MAX >> 4 * left >> 4 * left;
    uint32_t count = (uint32_t)(zp->ahead + 16);

    zp->window |= (peek_be64(zp->buffer, zp->size, zp->position) | past_end) >> count;
    zp->position += (63 - count) / 8;
    zp->ahead = (int32_t)(count | 56) - 16;
}

/* The slot that the message lies in. It is always below the width. */
static ALWAYS_INLINE uint32_t zp_slot(const struct zp_slice_decoder *decoder)
{
    return (uint32_t)(decoder->zp.window >> 49);
}

/* Narrows the interval to that slot and so many on either side of it. */
static ALWAYS_INLINE void zp_decode_slice(struct zp_slice_decoder *decoder, uint32_t below,
                                          uint32_t above)
{
    uint32_t shifts = (uint32_t)__builtin_clz((below + above) << 17 | 0x10000);

    decoder->width = (below + above + 1) << shifts;
    zpz_zp_renew(&decoder->zp, (uint64_t)below << 49 | (decoder->zp.window & UINT64_MAX >> 15), 0,
                 shifts);
}

#endif
