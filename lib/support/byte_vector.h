/* SPDX-License-Identifier: BSD-2-Clause */

/* Sixteen bytes at a time, in the compiler's own vectors, which it builds for any processor. */

#ifndef ZPZ_SUPPORT_BYTE_VECTOR_H
#define ZPZ_SUPPORT_BYTE_VECTOR_H

#include <string.h>

#include "support/system/compiler.h"

/* A comparison gives 255 where it holds, so subtracting it counts. */
typedef uint8_t byte_vector __attribute__((vector_size(16)));

/* Sums of pairs of bytes. */
typedef uint16_t sum_vector __attribute__((vector_size(16)));

/* These are macros because not every calling convention can pass a vector. */
#define LOAD_BYTES(vector, from) memcpy(&(vector), from, sizeof(byte_vector))
#define PAIR_SUMS(bytes)         (((sum_vector)(bytes)&0xFF) + ((sum_vector)(bytes) >> 8))

static ALWAYS_INLINE uint32_t total_of(const sum_vector *sums)
{
    uint16_t total = 0;

    for (int i = 0; i < 8; i++)
        total = (uint16_t)(total + (*sums)[i]);
    return total;
}

#endif
