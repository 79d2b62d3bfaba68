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

static ALWAYS_INLINE size_t run_length_before(const uint8_t *end, size_t most)
{
    for (size_t length = 0; length < most; length += 32) {
        uint32_t differing = ~bytes_equal(lanes_load(end - length - 32), end[-1]);

        if (LIKELY(differing != 0))
            return min_size(length + _lzcnt_u32(differing), most);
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

static ALWAYS_INLINE unsigned mtf_move_to_front(struct mtf *mtf, uint8_t byte)
{
    int8_t place = mtf->places[byte];
    lanes moving = _mm256_set1_epi8(place);

#pragma GCC unroll 8
    for (size_t first = 0; first < 256; first += 32) {
        lanes places = lanes_load(mtf->places + first);
        lanes pushed = _mm256_sub_epi8(places, _mm256_cmpgt_epi8(moving, places));

        lanes_store(mtf->places + first, _mm256_blendv_epi8(pushed, _mm256_set1_epi8(INT8_MIN),
                                                            _mm256_cmpeq_epi8(moving, places)));
    }
    return (unsigned)(place - INT8_MIN);
}

static ALWAYS_INLINE void mtf_copy_list(const struct mtf *mtf, uint8_t *list)
{
    for (unsigned byte = 0; byte < 256; byte++)
        list[mtf->places[byte] - INT8_MIN] = (uint8_t)byte;
}

static ALWAYS_INLINE void mtf_send_back(uint8_t *list, unsigned place)
{
    lanes bytes = lanes_load(list);
    lanes front = _mm256_broadcastb_epi8(_mm256_castsi256_si128(bytes));

    for (; place >= 32; place -= 32, list += 32) {
        lanes later = lanes_load(list + 32);

        lanes_store(list,
                    _mm256_alignr_epi8(_mm256_permute2x128_si256(bytes, later, 0x21), bytes, 1));
        bytes = later;
    }

    lanes moved = _mm256_alignr_epi8(_mm256_permute2x128_si256(bytes, bytes, 0x21), bytes, 1);

    lanes target = _mm256_set1_epi8((char)place);

    bytes = _mm256_blendv_epi8(bytes, front, _mm256_cmpeq_epi8(target, byte_places()));
    lanes_store(list, _mm256_blendv_epi8(bytes, moved, _mm256_cmpgt_epi8(target, byte_places())));
}

#define KERNEL zpz_avx2_qlfc_kernel
#include "blocksort/qlfc/kernel.h"

END_OF_AVX2

#endif
