/* SPDX-License-Identifier: BSD-2-Clause */

/* The LZW encoder under every framing: bytes in, codes out. */

#ifndef ZPZ_LZW_PACK_H
#define ZPZ_LZW_PACK_H

#include "lzw/dialect.h"

/* One piece of memory that holds no pointers, so that it can be copied. */
struct zpz_lzw_packer;

size_t zpz_lzw_packer_size(const struct zpz_lzw_dialect *dialect);
void zpz_lzw_packer_start(struct zpz_lzw_packer *packer, const struct zpz_lzw_dialect *dialect);

/* The room that packing this many bytes and then finishing needs. */
static inline uint64_t lzw_pack_bound(uint64_t size)
{
    return 2 * size + size / 32 + 64;
}

/* Both return the bytes written. Every input byte must be a literal of the dialect. */
size_t zpz_lzw_pack(struct zpz_lzw_packer *packer, const uint8_t *in, size_t size, uint8_t *out);
size_t zpz_lzw_pack_finish(struct zpz_lzw_packer *packer, uint8_t *out);

#endif
