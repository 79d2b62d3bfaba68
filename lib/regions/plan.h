/* SPDX-License-Identifier: BSD-2-Clause */

/* Chooses the transform for each region of a block. */

#ifndef ZPZ_REGIONS_PLAN_H
#define ZPZ_REGIONS_PLAN_H

#include "regions/piece_methods.h"
#include "regions/region_table.h"
#include "regions/stream_writer.h"

struct zpz_plan {
    struct zpz_byte_stream table; /* The caller sets its data and size. */
    unsigned region_count;
    unsigned stream_count;
    unsigned transforms; /* A set of zpz_transform values. */
    struct zpz_stream_hint hints[STREAMS_MAX];
};

/* What trials need for a block of this size. */
static inline size_t plan_scratch(size_t size)
{
    size_t sample_size = min_size(size, SAMPLE_SIZE_MAX);

    return 2 * kept_size(sample_size) + zpz_pieces_encode_scratch(sample_size);
}

/* The writer is the block's, with nothing written yet. Trials use its memory. */
void zpz_plan_regions(struct zpz_plan *plan, const struct zpz_block_task *task,
                      const struct zpz_stream_writer *writer);

/* One region with no transform. */
void zpz_plan_whole(struct zpz_plan *plan, size_t size);

#endif
