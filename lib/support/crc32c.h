/* SPDX-License-Identifier: BSD-2-Clause */

/* CRC-32C (Castagnoli). */

#ifndef ZPZ_SUPPORT_CRC32C_H
#define ZPZ_SUPPORT_CRC32C_H

#include "support/crc32c_instruction.h"

/* Extends the CRC of earlier data, which is 0 for none. Uses only the given CPU features. */
uint32_t zpz_crc32c_with(unsigned cpu_features, uint32_t crc, const uint8_t *data, size_t size);

/* The CRC of two stretches joined, from the CRC of each and the size of the second. */
uint32_t zpz_crc32c_combine(uint32_t first, uint32_t second, size_t second_size);

static inline uint32_t zpz_crc32c(uint32_t crc, const uint8_t *data, size_t size)
{
    return zpz_crc32c_with(zpz_cpu_features(), crc, data, size);
}

/* Longer data may gain from the stripes of zpz_crc32c_with(). */
#define CRC_INLINE_SIZE_MAX ((size_t)4096)

/*
 * zpz_crc32c_with() for data that can be read up to the next multiple of 4 bytes. It takes no call
 * in a function that is compiled for CRC_TARGET. The fuzzer needs the call, which it replaces.
 */
static ALWAYS_INLINE uint32_t crc32c_inline(unsigned cpu_features, uint32_t crc,
                                            const uint8_t *data, size_t size)
{
#if defined(CRC_TARGET) && !defined(ZPZ_FUZZING)
    if (LIKELY((cpu_features & ZPZ_CPU_CRC32C) && size > 0 && size <= CRC_INLINE_SIZE_MAX))
        return ~update_by_words(~crc, data, size);
#endif
    return zpz_crc32c_with(cpu_features, crc, data, size);
}

#endif
