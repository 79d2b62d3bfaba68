/* SPDX-License-Identifier: BSD-2-Clause */

/* The QLFC kernel for AVX2. portable_bytes.h says what the operations mean. */

#include "blocksort/qlfc/qlfc.h"

#if ZPZ_X86_64

#include "entropy/zp_slice.h"
#include "support/bits.h"
#include "support/cursor.h"
#include "support/lanes_avx2.h"

static ALWAYS_INLINE uint32_t bytes_equal(lanes bytes, uint8_t byte)
{
    return (uint32_t)_mm256_movemask_epi8(_mm256_cmpeq_epi8(bytes, _mm256_set1_epi8((char)byte)));
}

static ALWAYS_INLINE size_t run_length(const uint8_t *run, size_t most)
{
    for (size_t length = 0; length < most; length += 32) {
        uint32_t differing = ~bytes_equal(lanes_load(run + length), *run);

        if (LIKELY(differing != 0))
            return min_size(length + _tzcnt_u32(differing), most);
    }
    return most;
}

static ALWAYS_INLINE void fill_32(uint8_t *out, uint8_t byte)
{
    lanes_store(out, _mm256_set1_epi8((char)byte));
}

static ALWAYS_INLINE lanes byte_places(void)
{
    return _mm256_setr_epi64x(0x0706050403020100, 0x0F0E0D0C0B0A0908, 0x1716151413121110,
                              0x1F1E1D1C1B1A1918);
}

/* The place of each byte, less 128. A move then costs the same from any depth, and has no branch.
 */
struct mtf {
    _Alignas(32) int8_t places[256];
};

static ALWAYS_INLINE void mtf_start(struct mtf *mtf)
{
    for (int byte = 0; byte < 256; byte++)
        mtf->places[byte] = (int8_t)(byte + INT8_MIN);
}

#define MTF_BATCH 16
#define MTF_NEAR  64

/*
 * A move through memory would wait for the one before. So the places of a batch's own bytes are
 * followed in one vector, and correct the table when all have moved.
 */
static ALWAYS_INLINE void mtf_rank_batch(struct mtf *mtf, uint8_t *bytes, size_t count)
{
    const lanes front = _mm256_set1_epi8(INT8_MIN);
    uint8_t batch[MTF_BATCH] = {0};
    int8_t places[MTF_BATCH];
    lanes table[8];

    memcpy(batch, bytes, count);
#pragma GCC unroll 16
    for (size_t i = 0; i < MTF_BATCH; i++)
        places[i] = mtf->places[batch[i]];
#pragma GCC unroll 8
    for (size_t k = 0; k < 8; k++)
        table[k] = lanes_load(mtf->places + 32 * k);

    lanes own_bytes = _mm256_broadcastsi128_si256(_mm_loadu_si128((const void *)batch));
    lanes own = _mm256_broadcastsi128_si256(_mm_loadu_si128((const void *)places));

    for (size_t i = count - 1; i < count; i--) {
        lanes index = _mm256_set1_epi8((char)i);
        lanes is_moving = _mm256_cmpeq_epi8(own_bytes, _mm256_shuffle_epi8(own_bytes, index));
        lanes moving = _mm256_shuffle_epi8(own, index);

        bytes[i] = (uint8_t)(_mm256_extract_epi8(moving, 0) ^ 0x80);
        own = _mm256_sub_epi8(_mm256_blendv_epi8(own, front, is_moving),
                              _mm256_cmpgt_epi8(moving, own));
#pragma GCC unroll 8
        for (size_t k = 0; k < 8; k++)
            table[k] = _mm256_sub_epi8(table[k], _mm256_cmpgt_epi8(moving, table[k]));
    }
#pragma GCC unroll 8
    for (size_t k = 0; k < 8; k++)
        lanes_store(mtf->places + 32 * k, table[k]);
    _mm_storeu_si128((void *)places, _mm256_castsi256_si128(own));
#pragma GCC unroll 16
    for (size_t i = 0; i < MTF_BATCH; i++)
        mtf->places[batch[i]] = places[i];
}

static ALWAYS_INLINE void mtf_rank_backward(struct mtf *mtf, uint8_t *bytes, size_t count)
{
    for (; count >= MTF_BATCH; count -= MTF_BATCH)
        mtf_rank_batch(mtf, bytes + count - MTF_BATCH, MTF_BATCH);
    mtf_rank_batch(mtf, bytes, count);
}

static ALWAYS_INLINE void mtf_copy_list(const struct mtf *mtf, uint8_t *list)
{
    for (unsigned byte = 0; byte < 256; byte++)
        list[mtf->places[byte] - INT8_MIN] = (uint8_t)byte;
}

/* Does what moving the list's first byte to `target` does to the 32 bytes from `first` on. */
static ALWAYS_INLINE void mtf_send_past(uint8_t *list, int first, lanes front, lanes target)
{
    lanes bytes = lanes_load(list + first);
    lanes later = lanes_load(list + first + 32);
    lanes moved = _mm256_alignr_epi8(_mm256_permute2x128_si256(bytes, later, 0x21), bytes, 1);
    lanes places = _mm256_add_epi8(byte_places(), _mm256_set1_epi8((char)(first + INT8_MIN)));

    bytes = _mm256_blendv_epi8(bytes, front, _mm256_cmpeq_epi8(target, places));
    lanes_store(list + first, _mm256_blendv_epi8(bytes, moved, _mm256_cmpgt_epi8(target, places)));
}

/* A loop that stopped at the place would often be mispredicted, so there are only two depths. */
static ALWAYS_INLINE void mtf_send_back(uint8_t *list, unsigned place)
{
    lanes front = _mm256_set1_epi8((char)list[0]);
    lanes target = _mm256_set1_epi8((char)((int)place + INT8_MIN));

#pragma GCC unroll 8
    for (int first = 0; first < MTF_NEAR; first += 32)
        mtf_send_past(list, first, front, target);
    if (place < MTF_NEAR)
        return;
#pragma GCC unroll 8
    for (int first = MTF_NEAR; first < 256; first += 32)
        mtf_send_past(list, first, front, target);
}

#define KERNEL zpz_avx2_qlfc_kernel
#include "blocksort/qlfc/kernel.h"

END_OF_AVX2

#endif
