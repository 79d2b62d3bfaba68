/* SPDX-License-Identifier: BSD-2-Clause */

/* The five filters of PNG (ISO 15948, clause 9), in place and in both directions. */

#include "deflate/syntax/png_filters.h"

#include <stdlib.h>

#include "support/bytes.h"

enum filter_type {
    FILTER_NONE,
    FILTER_SUB,
    FILTER_UP,
    FILTER_AVERAGE,
    FILTER_PAETH
};

struct png_layout zpz_png_layout(const uint8_t *header)
{
    static const uint8_t channels[8] = {1, 0, 3, 1, 2, 0, 4, 0};
    unsigned pixel_bits = (unsigned)header[8] * channels[header[9] % 8];
    uint64_t row_size = 1 + ((uint64_t)load_be32(header) * pixel_bits + 7) / 8;
    bool is_interlaced = header[12] != 0;

    if (is_interlaced || row_size == 1 || row_size > MIB || pixel_bits > 8 * PIXEL_SIZE_MAX)
        return (struct png_layout){0};
    return (struct png_layout){(uint32_t)row_size, (pixel_bits + 7) / 8};
}

static ALWAYS_INLINE int predict(unsigned type, int left, int above, int corner)
{
    if (type != FILTER_PAETH)
        return type == FILTER_SUB ? left : type == FILTER_UP ? above : (left + above) / 2;

    int from_left = abs(above - corner);
    int from_above = abs(left - corner);
    int from_corner = abs(left + above - 2 * corner);
    int nearest = from_above < from_left ? above : left;

    return from_corner < (from_above < from_left ? from_above : from_left) ? corner : nearest;
}

/* Undoing goes forward and filtering backward, so that both read only pixels. */
static ALWAYS_INLINE void run_filter(unsigned type, bool undoes, bool has_above, uint8_t *row,
                                     struct png_layout image)
{
    const uint8_t *above = has_above ? row - image.row_size : NULL;

    for (size_t i = 1; i < image.row_size; i++) {
        size_t at = undoes ? i : image.row_size - i;
        bool has_left = at > image.pixel_size;
        int predicted =
            predict(type, has_left ? row[at - image.pixel_size] : 0, has_above ? above[at] : 0,
                    has_left && has_above ? above[at - image.pixel_size] : 0);

        row[at] = (uint8_t)(undoes ? row[at] + predicted : row[at] - predicted);
    }
}

static ALWAYS_INLINE void run_row(bool undoes, bool has_above, uint8_t *row,
                                  struct png_layout image)
{
    if (row[0] == FILTER_NONE)
        return;
    if (!has_above)
        run_filter(row[0], undoes, false, row, image);
    else if (row[0] == FILTER_SUB)
        run_filter(FILTER_SUB, undoes, true, row, image);
    else if (row[0] == FILTER_UP)
        run_filter(FILTER_UP, undoes, true, row, image);
    else if (row[0] == FILTER_AVERAGE)
        run_filter(FILTER_AVERAGE, undoes, true, row, image);
    else
        run_filter(FILTER_PAETH, undoes, true, row, image);
}

void zpz_png_unfilter(struct png_layout image, uint8_t *data, size_t size)
{
    size_t rows = size / image.row_size;
    size_t pixel_bytes = image.row_size - 1;

    for (size_t row = 0; row < rows; row++)
        run_row(true, row > 0, data + row * image.row_size, image);
    for (size_t row = 0; row < rows; row++)
        memmove(data + row * pixel_bytes, data + row * image.row_size + 1, pixel_bytes);
    memset(data + rows * pixel_bytes, 0, rows);
}

void zpz_png_spread_rows(struct png_layout image, uint8_t *data, size_t size)
{
    size_t pixel_bytes = image.row_size - 1;

    for (size_t row = size / image.row_size; row-- > 0;)
        memmove(data + row * image.row_size + 1, data + row * pixel_bytes, pixel_bytes);
}

void zpz_png_filter(struct png_layout image, uint8_t *data, size_t size)
{
    for (size_t row = size / image.row_size; row-- > 0;)
        run_row(false, row > 0, data + row * image.row_size, image);
}
