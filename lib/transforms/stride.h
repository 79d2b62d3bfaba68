/* SPDX-License-Identifier: BSD-2-Clause */

/* Finds the size of the records in binary data, and how far they go. */

#ifndef ZPZ_TRANSFORMS_STRIDE_H
#define ZPZ_TRANSFORMS_STRIDE_H

#include "transforms/transform.h"

#define STRIDE_MAX ((size_t)512)

/* How much that does not fit can interrupt so much that does: sound has its bursts of noise. */
static inline size_t stride_gap_max(size_t size)
{
    return min_size(PROBE_SIZE + size / 8, 128 * KIB);
}

/* Returns the stride at the probe, and sets the start and end; or returns 0. */
size_t zpz_find_stride(const struct zpz_scan *scan, struct zpz_candidate *found);

#endif
