/* SPDX-License-Identifier: BSD-2-Clause */

/* The kernel for NEON. */

#include "blocksort/qlfc/qlfc.h"

#if ZPZ_ARM64

#include "blocksort/qlfc/portable_bytes.h"
#include "blocksort/qlfc/squash.h"
#include "support/lanes_neon.h"

static ALWAYS_INLINE uint16x8_t high_square(uint16x8_t a)
{
    uint32x4_t low = vmull_u16(vget_low_u16(a), vget_low_u16(a));

    return vuzp2q_u16(vreinterpretq_u16_u32(low), vreinterpretq_u16_u32(vmull_high_u16(a, a)));
}

static ALWAYS_INLINE int16x8_t squash_half(int16x8_t a)
{
    uint16x8_t negative = vcltzq_s16(a);
    uint16x8_t rest = vmvnq_u16(vshlq_n_u16(veorq_u16(vreinterpretq_u16_s16(a), negative), 1));
    uint16x8_t tail = vshrq_n_u16(high_square(high_square(rest)), 2);

    return vreinterpretq_s16_u16(
        veorq_u16(vmaxq_u16(tail, vdupq_n_u16(SQUASH_LEAST)), vshrq_n_u16(vmvnq_u16(negative), 1)));
}

static ALWAYS_INLINE lanes lanes_squash(lanes a)
{
    return (lanes){squash_half(a.low), squash_half(a.high)};
}

#define KERNEL zpz_neon_qlfc_kernel
#include "blocksort/qlfc/kernel.h"

#endif
