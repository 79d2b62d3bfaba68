/* SPDX-License-Identifier: BSD-2-Clause */

/* Allocator hooks that count, and that fail on demand. Safe to call from several threads. */

#ifndef TESTS_ALLOCATOR_H
#define TESTS_ALLOCATOR_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* Start from all zeros. Read the counts only while the library's threads are idle. */
struct allocator {
    uint64_t fail_at;  /* The request to refuse, counted from 1; 0 for none. */
    bool keep_failing; /* Refuse all later requests too. */
    uint64_t capacity; /* Refuse what would take the live bytes past this; 0 for no limit. */

    uint64_t requests;
    uint64_t refusals;
    uint64_t live_blocks;
    uint64_t live_bytes;
    uint64_t peak_bytes;
};

/* The opaque pointer is a struct allocator. Memory comes dirty, as the hooks' contract allows. */
void *allocator_alloc(void *opaque, size_t size);
void allocator_free(void *opaque, void *address);

/* Safe also while the library's threads are at work. */
void allocator_stop_failing(struct allocator *allocator);

/* Sets the hooks of a zpz_stream or a zpz_reader. */
#define USE_ALLOCATOR(object, allocator)                                                           \
    ((object)->alloc = allocator_alloc, (object)->free = allocator_free,                           \
     (object)->opaque = (allocator))

#endif
