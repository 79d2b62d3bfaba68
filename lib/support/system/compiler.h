/* SPDX-License-Identifier: BSD-2-Clause */

/* The extensions of GCC and Clang that the library uses, and small arithmetic helpers. */

#ifndef ZPZ_SUPPORT_COMPILER_H
#define ZPZ_SUPPORT_COMPILER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
#define SANITIZED
#elif defined(__has_feature)
#if __has_feature(address_sanitizer) || __has_feature(memory_sanitizer) ||                         \
    __has_feature(thread_sanitizer)
#define SANITIZED
#endif
#endif

/* With a sanitizer's checks, the specialised coders would take minutes to compile. */
#ifdef SANITIZED
#define ALWAYS_INLINE inline
#else
#define ALWAYS_INLINE inline __attribute__((always_inline))
#endif

#define NEVER_INLINE __attribute__((noinline))

#define LIKELY(condition)   __builtin_expect(!!(condition), 1)
#define UNLIKELY(condition) __builtin_expect(!!(condition), 0)

/* Takes an integer, since a prefetch may name memory that no pointer is allowed to. */
#define PREFETCH(base, byte_offset)                                                                \
    __builtin_prefetch((const void *)((uintptr_t)(base) + (uintptr_t)(byte_offset))) /* NOLINT */

/* More of these can be under way at once. */
#define PREFETCH_TO_L2(address) __builtin_prefetch(address, 0, 2)

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

#define KIB ((size_t)1024)
#define MIB (KIB * KIB)

static inline size_t min_size(size_t a, size_t b)
{
    return a < b ? a : b;
}

static inline size_t max_size(size_t a, size_t b)
{
    return a > b ? a : b;
}

/* The lesser of a count in memory and a count in a stream. */
static inline size_t clamp_size(size_t size, uint64_t limit)
{
    return size < limit ? size : (size_t)limit;
}

static inline uint64_t min_u64(uint64_t a, uint64_t b)
{
    return a < b ? a : b;
}

static inline uint64_t max_u64(uint64_t a, uint64_t b)
{
    return a > b ? a : b;
}

static inline unsigned min_unsigned(unsigned a, unsigned b)
{
    return a < b ? a : b;
}

static inline unsigned max_unsigned(unsigned a, unsigned b)
{
    return a > b ? a : b;
}

static inline int clamp_int(int value, int least, int most)
{
    return value < least ? least : value > most ? most : value;
}

/* A choice without a branch, by a mask of all ones or all zeros. */
static ALWAYS_INLINE uint64_t blend(uint64_t mask, uint64_t if_ones, uint64_t if_zeros)
{
    return if_zeros ^ ((if_ones ^ if_zeros) & mask);
}

/* The value must not be 0. */
static inline unsigned floor_log2(uint32_t value)
{
    return 31U ^ (unsigned)__builtin_clz(value);
}

/* 256 times the logarithm, in straight lines between the powers of two. The value must not be 0. */
static inline uint32_t rough_log2(uint32_t value)
{
    unsigned whole = floor_log2(value);

    return 256 * (whole - 1) + (value << (31 - whole) >> 23);
}

/* The same, to within 3. */
static inline uint32_t fine_log2(uint32_t value)
{
    uint32_t fraction = rough_log2(value) % 256;

    return rough_log2(value) + (fraction * (256 - fraction) * 89 >> 16);
}

static inline unsigned ceil_log2(uint32_t value)
{
    return value <= 1 ? 0 : floor_log2(value - 1) + 1;
}

/* The value must not be 0. */
static inline unsigned trailing_zeros(uint64_t value)
{
    return (unsigned)__builtin_ctzll(value);
}

#endif
