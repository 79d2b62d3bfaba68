/* SPDX-License-Identifier: BSD-2-Clause */

/* Tells where the literals of a block stood before its copies were taken out. */

#ifndef ZPZ_DEDUP_STRETCHES_H
#define ZPZ_DEDUP_STRETCHES_H

#include "dedup/copy.h"

/* A stretch is the literals between two copies. Start with the copies, and zeros. */
struct zpz_stretches {
    struct zpz_copies rest;
    size_t start;  /* Among the literals. */
    size_t copied; /* The bytes of all copies before it. */
};

/*
 * Moves on to the stretch that holds this literal, and returns how many of the `size` literals from
 * there on lie in it. The literal's place in the block is then offset + stretches->copied.
 */
static inline size_t stretch_at(struct zpz_stretches *stretches, size_t offset, size_t size)
{
    for (; stretches->rest.count > 0; stretches->rest.count--, stretches->rest.items++) {
        size_t end = stretches->start + stretches->rest.items->literals;

        if (offset < end)
            return min_size(end - offset, size);
        stretches->start = end;
        stretches->copied += stretches->rest.items->length;
    }
    return size;
}

#endif
