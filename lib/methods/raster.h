/* SPDX-License-Identifier: BSD-2-Clause */

/* Follows a stream of binary PBM images across blocks, to say where their rows lie. */

#ifndef ZPZ_METHODS_RASTER_H
#define ZPZ_METHODS_RASTER_H

#include "support/system/compiler.h"

/* Start from all zeros. It holds no pointers. */
struct zpz_raster {
    uint8_t stage;
    bool in_comment;
    bool lines_end_in_crlf;
    uint32_t width;
    uint32_t height;
    uint64_t bytes_left; /* Of the pixels at hand. */
};

/* Whole rows, after `gap` other bytes: a header, or parts of rows. */
struct zpz_rows {
    size_t gap;
    size_t row_size;
    size_t row_count;
};

/*
 * Moves on through the next rows in the data, and sets how many bytes that *took. Returns false,
 * having taken all, if there are none. The first byte that is no part of an image ends the search
 * for good.
 */
bool zpz_raster_next(struct zpz_raster *raster, const uint8_t *data, size_t size,
                     struct zpz_rows *rows, size_t *took);

/* Moves on through the data. Returns how much of its start is best coded as a raster. */
size_t zpz_raster_pass(struct zpz_raster *raster, const uint8_t *data, size_t size);

#endif
