/* SPDX-License-Identifier: BSD-2-Clause */

/* Asks the C runtime about the processor. */

#include "support/system/cpu.h"

#if ZPZ_ARM64 && defined(__linux__)
#include <sys/auxv.h>
#endif

#if ZPZ_X86_64 && !defined(HAVE_CPU_SUPPORTS)
#include <cpuid.h>

/* Set in the register XCR0 if the system saves the SSE and AVX registers. */
#define SAVES_VECTORS 6U

#define IS_KNOWN (1U << 31)

static unsigned ask_processor(void)
{
    unsigned eax = 0;
    unsigned ebx = 0;
    unsigned ecx = 0;
    unsigned edx = 0;

    __get_cpuid(1, &eax, &ebx, &ecx, &edx);

    const unsigned features = ecx & bit_SSE4_2 ? ZPZ_CPU_CRC32C : 0;
    const unsigned wanted = bit_AVX2 | bit_BMI | bit_BMI2;

    if (!(ecx & bit_OSXSAVE) || !__get_cpuid_count(7, 0, &eax, &ebx, &ecx, &edx))
        return features;
    __asm__ volatile("xgetbv" : "=a"(eax), "=d"(edx) : "c"(0));
    return (eax & SAVES_VECTORS) == SAVES_VECTORS && (ebx & wanted) == wanted
               ? features | ZPZ_CPU_AVX2
               : features;
}

/* For a C runtime that does not keep the answer. Asking is slow in a virtual machine. */
static unsigned remembered_features(void)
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

#if ZPZ_X86_64 && !defined(HAVE_CPU_SUPPORTS)
    features |= remembered_features();
#elif ZPZ_X86_64
    if (__builtin_cpu_supports("sse4.2"))
        features |= ZPZ_CPU_CRC32C;
    if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("bmi") &&
        __builtin_cpu_supports("bmi2"))
        features |= ZPZ_CPU_AVX2;
#elif ZPZ_ARM64 && defined(__linux__)
    if (getauxval(AT_HWCAP) & HWCAP_CRC32)
        features |= ZPZ_CPU_CRC32C;
#elif ZPZ_ARM64 && defined(__ARM_FEATURE_CRC32)
    features |= ZPZ_CPU_CRC32C;
#endif
    return features;
}
