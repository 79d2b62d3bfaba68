/* SPDX-License-Identifier: BSD-2-Clause */

/* What the processor offers. */

#ifndef ZPZ_SUPPORT_CPU_H
#define ZPZ_SUPPORT_CPU_H

#include "support/system/compiler.h"

#if defined(__x86_64__)
#define ZPZ_X86_64 1
#else
#define ZPZ_X86_64 0
#endif

#if defined(__aarch64__) && defined(__AARCH64EL__)
#define ZPZ_ARM64 1
#else
#define ZPZ_ARM64 0
#endif

/* Code with several kernels takes a set of these, so that tests can run each kernel. */
enum zpz_cpu_feature {
    ZPZ_CPU_CRC32C = 1 << 0, /* On x86, with SSE up to 4.2 and POPCNT. */
    ZPZ_CPU_AVX2 = 1 << 1,   /* With those, AVX, BMI1, BMI2 and LZCNT. */
    ZPZ_CPU_NEON = 1 << 2
};

/* The best of zpz_portable_NAME, zpz_avx2_NAME and zpz_neon_NAME that the features allow. */
#if ZPZ_X86_64
#define KERNEL_FOR(features, name)                                                                 \
    ((features)&ZPZ_CPU_AVX2 ? &zpz_avx2_##name : &zpz_portable_##name)
#elif ZPZ_ARM64
#define KERNEL_FOR(features, name)                                                                 \
    ((features)&ZPZ_CPU_NEON ? &zpz_neon_##name : &zpz_portable_##name)
#else
#define KERNEL_FOR(features, name) ((void)(features), &zpz_portable_##name)
#endif

/* Cheap enough to ask for each block: the processor is asked only once. */
unsigned zpz_cpu_features(void);

#endif
