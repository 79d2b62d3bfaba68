/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Codes the runs of a BWT, with their move-to-front list. A BWT of many runs is cut into segments,
 * each with a list and a model of its own, so that threads can share them.
 */

#ifndef ZPZ_BLOCKSORT_SEGMENTS_H
#define ZPZ_BLOCKSORT_SEGMENTS_H

#include "blocksort/qlfc/qlfc.h"
#include "parallel/team.h"

struct zpz_segments {
    const struct zpz_qlfc_kernel *kernel;
    struct zpz_team *team;
    unsigned model;
    uint8_t *transform;
    size_t size;
    uint8_t *scratch;
};

/* How many segments the BWT is worth: 1 or more. It depends on the BWT alone. */
unsigned zpz_segment_count(const struct zpz_segments *whole);

/*
 * The scratch space is the sorter's, in which the BWT lies. Returns the coded size, which is
 * above the capacity if the runs did not fit.
 */
size_t zpz_encode_segments(const struct zpz_segments *whole, unsigned count, uint8_t *out,
                           size_t capacity);

/* What encoding needs from the scratch space's start, for any BWT up to this size. */
size_t zpz_segments_encode_scratch(size_t size);

/* The scratch space holds a model, and four times the BWT. Safe on any bytes. */
bool zpz_decode_segments(const struct zpz_segments *whole, bool is_cut, const uint8_t *in,
                         size_t in_size);

#endif
