/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Under AddressSanitizer, marks the gaps between the parts of one buffer, so that a part that runs
 * into the next is caught like one that runs off its allocation. Elsewhere these do nothing.
 */

#ifndef ZPZ_SUPPORT_POISON_H
#define ZPZ_SUPPORT_POISON_H

#include <stddef.h>

#ifdef __SANITIZE_ADDRESS__
#define HAS_POISON 1
#elif defined(__has_feature)
#if __has_feature(address_sanitizer)
#define HAS_POISON 1
#endif
#endif

#ifdef HAS_POISON
#include <sanitizer/asan_interface.h>
#endif

/* The least gap that the sanitizer is sure to see. Every build has it, so that layouts agree. */
#define GUARD_SIZE ((size_t)16)

static inline void poison(const void *address, size_t size)
{
#ifdef HAS_POISON
    __asan_poison_memory_region(address, size);
#else
    (void)address;
    (void)size;
#endif
}

static inline void unpoison(const void *address, size_t size)
{
#ifdef HAS_POISON
    __asan_unpoison_memory_region(address, size);
#else
    (void)address;
    (void)size;
#endif
}

#endif
