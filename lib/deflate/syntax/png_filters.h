/* SPDX-License-Identifier: BSD-2-Clause */

/* PNG's row filters. Each row starts with the type of its filter. */

#ifndef ZPZ_DEFLATE_SYNTAX_PNG_FILTERS_H
#define ZPZ_DEFLATE_SYNTAX_PNG_FILTERS_H

#include "support/system/compiler.h"

#define FILTER_TYPE_COUNT 5U
#define PIXEL_SIZE_MAX    8U

struct png_layout {
    uint32_t row_size; /* With the filter's type. */
    uint32_t pixel_size;
};

/* From the 13 bytes of an IHDR chunk. All zeros if its rows are not all alike, or very long. */
struct png_layout zpz_png_layout(const uint8_t *header);

/*
 * Turns the whole rows into pixels with nothing between them, and then a zero for each row. The
 * types must be known ones.
 */
void zpz_png_unfilter(struct png_layout image, uint8_t *data, size_t size);

/* Moves the rows of pixels apart again, to make room for their types. */
void zpz_png_spread_rows(struct png_layout image, uint8_t *data, size_t size);

/* Filters each whole row of pixels by its type. */
void zpz_png_filter(struct png_layout image, uint8_t *data, size_t size);

#endif
