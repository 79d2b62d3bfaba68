/* SPDX-License-Identifier: BSD-2-Clause */

/* Asks the C runtime about the processor. */

#include "support/cpu.h"

#if ZPZ_ARM64 && defined(__linux__)
#include <sys/auxv.h>
#endif

unsigned zpz_cpu_features(void)
{
    unsigned features = ZPZ_ARM64 ? ZPZ_CPU_NEON : 0;

#if ZPZ_X86_64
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
