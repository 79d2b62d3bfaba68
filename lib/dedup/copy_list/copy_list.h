/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * The coded form of a block's copies, which docs/spec/copies.md specifies. It holds their number,
 * but not its own size. Neither direction needs scratch space, or more than 32 KiB of stack.
 *
 * `position` is the window position of the block's first literal, and is below 2^62.
 */

#ifndef ZPZ_DEDUP_COPY_LIST_COPY_LIST_H
#define ZPZ_DEDUP_COPY_LIST_COPY_LIST_H

#include "dedup/copy.h"

/* How far a source may start before the position of its copy. Only a reference can be further. */
#define COPY_DISTANCE_MAX ((UINT64_C(1) << 48) - 1)

/*
 * Every copy must have a length, and a source that ends at or before the copy's own position.
 * Returns the coded size, which is above the capacity if the list did not fit.
 */
size_t zpz_copy_list_encode(struct zpz_copies copies, uint64_t position, uint8_t *out,
                            size_t capacity);

struct zpz_decoded_copies {
    struct zpz_copy *items; /* Set by the caller, as is the capacity. */
    size_t capacity;
    size_t count;
    size_t copied; /* The sum of the lengths. The rest of the block is literals. */
};

/*
 * Safe on any bytes, and reads none beyond them. Returns false if there are more copies than the
 * capacity, if they and their literals pass the block's decoded size, or if a source ends after the
 * position of its copy.
 */
bool zpz_copy_list_decode(const uint8_t *in, size_t size, uint64_t position, size_t decoded_size,
                          struct zpz_decoded_copies *copies);

#endif
