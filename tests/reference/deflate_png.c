/* SPDX-License-Identifier: BSD-2-Clause */
/* "PNG filters" of docs/spec/deflate.md. */
#include "deflate.h"

#include <stdlib.h>
#include <string.h>

enum {
    NONE,
    SUB,
    UP,
    AVERAGE,
    PAETH
};

static int paeth(int left, int above, int corner)
{
    int estimate = left + above - corner;
    int to_left = abs(estimate - left), to_above = abs(estimate - above);
    int to_corner = abs(estimate - corner);

    if (to_left <= to_above && to_left <= to_corner)
        return left;
    return to_above <= to_corner ? above : corner;
}

static int guess(unsigned type, int left, int above, int corner)
{
    switch (type) {
    case NONE:
        return 0;
    case SUB:
        return left;
    case UP:
        return above;
    case AVERAGE:
        return (left + above) / 2;
    default:
        return paeth(left, above, corner);
    }
}

void filter_rows(struct corrections *c, struct fragment *f, size_t row_size, size_t pixel_size)
{
    size_t rows = f->size / row_size, width = row_size - 1;
    uint8_t *pixels = zeroed(rows + 1, width); /* after a row of zeros */
    unsigned type = NONE;

    memcpy(pixels + width, f->data, rows * width);
    for (size_t y = 0; y < rows; y++) {
        const uint8_t *above = pixels + y * width, *row = above + width;
        uint8_t *filtered = f->data + y * row_size;

        type = tree(&c->zp, c->filter_type[type], 3);
        require(type <= PAETH, "bad type of filter");
        trace_number("deflate, filter", type);
        filtered[0] = (uint8_t)type;
        for (size_t x = 0; x < width; x++) {
            int left = x >= pixel_size ? row[x - pixel_size] : 0;
            int corner = x >= pixel_size ? above[x - pixel_size] : 0;

            filtered[1 + x] = (uint8_t)(row[x] - guess(type, left, above[x], corner));
        }
    }
    free(pixels);
}
