/* SPDX-License-Identifier: BSD-2-Clause */

/* The processor's CRC-32C instruction, if CRC_TARGET is defined. It works on the inverted value. */

#ifndef ZPZ_SUPPORT_CRC32C_INSTRUCTION_H
#define ZPZ_SUPPORT_CRC32C_INSTRUCTION_H

#include "support/bytes.h"
#include "support/system/cpu.h"

#if ZPZ_X86_64
/* Newer Clangs count the instruction as a feature of its own. */
#if defined(__clang__) && __clang_major__ >= 15
#define CRC_TARGET "sse4.2,crc32"
#else
#define CRC_TARGET "sse4.2"
#endif
#define CRC_WORD(crc, word) ((uint32_t)__builtin_ia32_crc32di(crc, word))
#define CRC_BYTE(crc, byte) __builtin_ia32_crc32qi(crc, byte)
#elif ZPZ_ARM64 && defined(__clang__)
#define CRC_TARGET          "crc"
#define CRC_WORD(crc, word) __builtin_arm_crc32cd(crc, word)
#define CRC_BYTE(crc, byte) __builtin_arm_crc32cb(crc, byte)
#elif ZPZ_ARM64
#define CRC_TARGET          "+crc"
#define CRC_WORD(crc, word) __builtin_aarch64_crc32cx(crc, word)
#define CRC_BYTE(crc, byte) __builtin_aarch64_crc32cb(crc, byte)
#endif

#ifdef CRC_TARGET
/* The size must not be 0. It is read as if it were rounded up to a multiple of 4. */
__attribute__((target(CRC_TARGET))) static inline uint32_t
update_by_words(uint32_t crc, const uint8_t *data, size_t size)
{
    for (; size > 8; size -= 8, data += 8)
        crc = CRC_WORD(crc, load_le64(data));

    /* The last bytes take one step without a branch: leading zeros do not change a CRC of 0. */
    uint64_t last = load_le32(data) | (uint64_t)load_le32(data + ((size - 1) & 4)) << 32;
    unsigned zeros = (unsigned)(64 - 8 * size);

    return CRC_WORD(0, (last ^ crc) << zeros) ^ (uint32_t)((uint64_t)crc >> 1 >> (63 - zeros));
}
#endif

#endif
