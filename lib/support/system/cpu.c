/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Asks the C runtime about the processor, or else the processor itself. A target attribute lets the
 * compiler use the extensions that it implies too, so each of those is checked.
 */

#include "support/system/cpu.h"

#if ZPZ_ARM64 && defined(__linux__)
#include <sys/auxv.h>
#endif

/* Clang's __builtin_cpu_supports() has long lacked the name of LZCNT. */
#if ZPZ_X86_64 && defined(HAVE_CPU_SUPPORTS) && !defined(__clang__)

static unsigned x86_features(void)
{
    if (!__builtin_cpu_supports("sse3") || !__builtin_cpu_supports("ssse3") ||
        !__builtin_cpu_supports("sse4.1") || !__builtin_cpu_supports("sse4.2") ||
        !__builtin_cpu_supports("popcnt"))
        return 0;
    if (!__builtin_cpu_supports("avx") || !__builtin_cpu_supports("avx2") ||
        !__builtin_cpu_supports("bmi") || !__builtin_cpu_supports("bmi2") ||
        !__builtin_cpu_supports("lzcnt"))
        return ZPZ_CPU_CRC32C;
    return ZPZ_CPU_CRC32C | ZPZ_CPU_AVX2;
}

#elif ZPZ_X86_64

#include <cpuid.h>

/* Set in the register XCR0 if the system saves the SSE and AVX registers. */
#define SAVES_VECTORS 6U

#define IS_KNOWN (1U << 31)

struct leaf {
    unsigned eax, ebx, ecx, edx;
};

/* All zeros if the processor has no such leaf. */
static struct leaf cpuid_leaf(unsigned number)
{
    struct leaf leaf = {0};

    __get_cpuid_count(number, 0, &leaf.eax, &leaf.ebx, &leaf.ecx, &leaf.edx);
    return leaf;
}

static bool has_all(unsigned bits, unsigned wanted)
{
    return (bits & wanted) == wanted;
}

static bool system_saves_vectors(void)
{
    unsigned low = 0;
    unsigned high = 0;

    __asm__ volatile("xgetbv" : "=a"(low), "=d"(high) : "c"(0));
    return has_all(low, SAVES_VECTORS);
}

static unsigned ask_processor(void)
{
    const unsigned basic = cpuid_leaf(1).ecx;

    if (!has_all(basic, bit_SSE3 | bit_SSSE3 | bit_SSE4_1 | bit_SSE4_2 | bit_POPCNT))
        return 0;
    if (!has_all(basic, bit_AVX | bit_OSXSAVE) || !system_saves_vectors() ||
        !has_all(cpuid_leaf(7).ebx, bit_AVX2 | bit_BMI | bit_BMI2) ||
        !has_all(cpuid_leaf(0x80000001).ecx, bit_LZCNT))
        return ZPZ_CPU_CRC32C;
    return ZPZ_CPU_CRC32C | ZPZ_CPU_AVX2;
}

/* For a C runtime that does not keep the answer. Asking is slow in a virtual machine. */
static unsigned x86_features(void)
{
    static unsigned answer;

    if (__atomic_load_n(&answer, __ATOMIC_RELAXED) == 0)
        __atomic_store_n(&answer, ask_processor() | IS_KNOWN, __ATOMIC_RELAXED);
    return __atomic_load_n(&answer, __ATOMIC_RELAXED) & ~IS_KNOWN;
}

#endif

unsigned zpz_cpu_features(void)
{
    unsigned features = ZPZ_ARM64 ? ZPZ_CPU_NEON : 0;

#if ZPZ_X86_64
    features |= x86_features();
#elif ZPZ_ARM64 && defined(__linux__)
    if (getauxval(AT_HWCAP) & HWCAP_CRC32)
        features |= ZPZ_CPU_CRC32C;
#elif ZPZ_ARM64 && defined(__ARM_FEATURE_CRC32)
    features |= ZPZ_CPU_CRC32C;
#endif
    return features;
}
