/* SPDX-License-Identifier: BSD-2-Clause */

/* The byte operations of a kernel, on 64-bit words. */

#ifndef ZPZ_BLOCKSORT_QLFC_PORTABLE_BYTES_H
#define ZPZ_BLOCKSORT_QLFC_PORTABLE_BYTES_H

#include "support/mtf_list.h"

/* How many bytes from `run` on equal the first, up to `most`. */
static ALWAYS_INLINE size_t run_length(const uint8_t *run, size_t most)
{
    uint64_t pattern = repeat_byte(*run);

    for (size_t length = 0; length < most; length += 8) {
        uint64_t differing = load_le64(run + length) ^ pattern;

        if (differing != 0)
            return min_size(length + trailing_zeros(differing) / 8, most);
    }
    return most;
}

static ALWAYS_INLINE void fill_32(uint8_t *out, uint8_t byte)
{
    memset(out, byte, 32);
}

/* All bytes, the one brought forward last at the front. */
struct mtf {
    uint8_t list[256 + 32];
};

static ALWAYS_INLINE void mtf_start(struct mtf *mtf)
{
    for (size_t place = 0; place < sizeof mtf->list; place++)
        mtf->list[place] = (uint8_t)place;
}

/* Moves each byte to the front, from the last to the first, and replaces it by its old place. */
static ALWAYS_INLINE void mtf_rank_backward(struct mtf *mtf, uint8_t *bytes, size_t count)
{
    while (count-- > 0)
        bytes[count] = (uint8_t)mtf_list_take(mtf->list, bytes[count], bytes[count]);
}

static ALWAYS_INLINE void mtf_copy_list(const struct mtf *mtf, uint8_t *list)
{
    memcpy(list, mtf->list, 256);
}

static ALWAYS_INLINE void mtf_send_back(uint8_t *list, unsigned place)
{
    mtf_list_send_back(list, place);
}

#endif
