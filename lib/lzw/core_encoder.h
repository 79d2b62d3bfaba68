/* SPDX-License-Identifier: BSD-2-Clause */

/* The LZW encoder under every framing: bytes in, codes out. */

#ifndef ZPZ_LZW_CORE_ENCODER_H
#define ZPZ_LZW_CORE_ENCODER_H

#include "lzw/dialect.h"

/* One allocation that holds no pointers, so that it can be copied. */
struct zpz_lzw_core_encoder;

size_t zpz_lzw_core_encoder_size(const struct zpz_lzw_dialect *dialect);
void zpz_lzw_core_encoder_start(struct zpz_lzw_core_encoder *core,
                                const struct zpz_lzw_dialect *dialect);

/* The room needed to encode this many bytes and then finish. */
static inline uint64_t lzw_encode_bound(uint64_t size)
{
    return 2 * size + size / 32 + 64;
}

/* Both return the bytes written. Every input byte must be a literal of the dialect. */
size_t zpz_lzw_encode(struct zpz_lzw_core_encoder *core, const uint8_t *in, size_t size,
                      uint8_t *out);
size_t zpz_lzw_encode_finish(struct zpz_lzw_core_encoder *core, uint8_t *out);

#endif
