/* SPDX-License-Identifier: BSD-2-Clause */

/* CRC-32C (Castagnoli). */

#ifndef ZPZ_SUPPORT_CRC32C_H
#define ZPZ_SUPPORT_CRC32C_H

#include "support/system/cpu.h"

/* Extends the CRC of earlier data, which is 0 for none. Uses only the given CPU features. */
uint32_t zpz_crc32c_with(unsigned cpu_features, uint32_t crc, const uint8_t *data, size_t size);

/* The CRC of two stretches joined, from the CRC of each and the size of the second. */
uint32_t zpz_crc32c_combine(uint32_t first, uint32_t second, size_t second_size);

static inline uint32_t zpz_crc32c(uint32_t crc, const uint8_t *data, size_t size)
{
    return zpz_crc32c_with(zpz_cpu_features(), crc, data, size);
}

#endif
