/* SPDX-License-Identifier: BSD-2-Clause */

/* Puts a block's data together again, from its literals, its copies and the window. */

#ifndef ZPZ_DEDUP_WINDOW_EXTENTS_H
#define ZPZ_DEDUP_WINDOW_EXTENTS_H

#include "dedup/copy.h"
#include "dedup/window/window.h"
#include "support/bytes.h"

/* Bytes of a block that equal consecutive literals of the stream. */
struct zpz_extent {
    size_t place; /* In the block's data. */
    size_t length;
    uint64_t source;
};

/* A walk over the extents in a span of a block. Set the first four fields, and clear the rest. */
struct zpz_extents {
    struct zpz_copies copies;
    uint64_t position;       /* Of the block's first literal. */
    bool with_literals;      /* The block's own literals are extents too, beside its copies. */
    uint64_t reference_size; /* The copies from a reference are no extents. */

    size_t from; /* The span. */
    size_t to;

    size_t step;  /* Twice the index of the next copy, plus 1 once its literals are passed. */
    size_t place; /* These two count what has been passed. */
    size_t literals;
};

/* Moves the walk to a span within the block. Moving forward takes time only for the distance. */
void zpz_extents_select(struct zpz_extents *extents, size_t from, size_t to);

/* Gives the next extent, cut to the span. Returns false at the end. */
bool zpz_extents_next(struct zpz_extents *extents, struct zpz_extent *extent);

/* Writes the bytes of the span that the window holds into the block's data. */
struct zpz_fault zpz_extents_fill(struct zpz_extents extents, const struct zpz_window *window,
                                  uint8_t *data, bool *is_complete);

/* The first stretch of the span that the window lacks; an empty one at its end if there is none. */
struct zpz_extent zpz_extents_first_missing(struct zpz_extents extents,
                                            const struct zpz_window *window);

/* Moves the literals that lie joined at the start of a block's data to their places. */
void zpz_spread_literals(uint8_t *data, size_t size, size_t literal_count,
                         struct zpz_copies copies);

/*
 * Reads the copies from a reference into their places, and gives the CRC of their bytes, joined. In
 * a sum or a CRC of their own CRCs, two copies of one changed byte could cancel out.
 */
struct zpz_fault zpz_fill_from_reference(uint8_t *data, struct zpz_copies copies,
                                         const zpz_source *reference, uint32_t *crc);

/* The CRC of a copy's bytes starts from this. */
static inline uint32_t copy_crc_seed(const struct zpz_copy *copy)
{
    return (uint32_t)copy->source;
}

/*
 * Returns the sum of the copies' CRCs, which checks them however the data is split into blocks.
 * Stores each in `crcs`, unless that is NULL.
 */
uint32_t zpz_sum_copy_crcs(const uint8_t *data, struct zpz_copies copies, uint32_t *crcs);

#endif
