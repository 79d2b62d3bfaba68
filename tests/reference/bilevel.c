/* SPDX-License-Identifier: BSD-2-Clause */
/* The bilevel and bilevel-counts methods of docs/spec/methods.md. */
#include "reference.h"

#include <stdlib.h>
#include <string.h>

/* A strip's rows, and the pixel to decode next. */
struct image {
    uint8_t *rows;
    int64_t row_size, row_count, x, y;
};

struct estimate {
    int centered_p, seen;
};

struct estimates {
    struct zp zp;
    int hash_bits;
    uint8_t colours[2];
    struct estimate wide[1 << 18], narrow[1 << 12];
};

struct counts {
    struct arithmetic coder;
    uint32_t pairs[4][2];
};

/* Strips */

/* Copies the gap and finds the rows. Returns false after the last strip. */
static bool next_strip(struct input *in, uint8_t *block, size_t n, size_t *done,
                       struct image *image)
{
    uint64_t gap = take_varint(in), row_size = take_varint(in), row_count = take_varint(in);

    require(gap <= n - *done, "a gap reaches past the block");
    memcpy(block + *done, take(in, gap), gap);
    *done += gap;
    if (row_size == 0 && row_count == 0) {
        require(*done == n, "the strips do not fill the block");
        return false;
    }
    require(row_size > 0 && row_count > 0, "a strip has no pixels");
    require(row_count <= (n - *done) / row_size, "rows reach past the block");
    *image = (struct image){block + *done, (int64_t)row_size, (int64_t)row_count, 0, 0};
    *done += row_size * row_count;
    return true;
}

static struct input find_message(struct input in, uint8_t *block, size_t n)
{
    struct image image;
    size_t done = 0;

    while (next_strip(&in, block, n, &done, &image))
        continue;
    return in;
}

static void decode_strips(struct input in, uint8_t *block, size_t n,
                          void (*decode_byte)(void *, struct image *), void *model)
{
    struct image image;
    size_t done = 0;

    while (next_strip(&in, block, n, &done, &image)) {
        for (image.y = 0; image.y < image.row_count; image.y++) {
            for (image.x = 0; image.x < 8 * image.row_size;)
                decode_byte(model, &image);
        }
    }
}

/* Pixels */

/* Appends to `bits` the columns `from` to `to` of the row that is `up` above. */
static uint32_t pixels(const struct image *image, uint32_t bits, int up, int from, int to)
{
    int64_t y = image->y - up;

    for (int64_t x = image->x + from; x <= image->x + to; x++) {
        bits *= 2;
        if (y >= 0 && x >= 0 && x < 8 * image->row_size)
            bits += image->rows[y * image->row_size + x / 8] >> (7 - x % 8) & 1;
    }
    return bits;
}

static void put_pixel(struct image *image, int bit)
{
    image->rows[image->y * image->row_size + image->x / 8] |= (uint8_t)(bit << (7 - image->x % 8));
    image->x++;
}

/* bilevel-counts */

static void decode_counted_byte(void *model, struct image *image)
{
    struct counts *m = model;

    for (int i = 0; i < 8; i++) {
        uint32_t *pair = m->pairs[2 * pixels(image, 0, 1, 0, 0) + pixels(image, 0, 0, -1, -1)];
        unsigned bit = arithmetic_symbol(&m->coder, pair, 2);

        count_symbol(pair, 2, bit, 1, 16384);
        put_pixel(image, (int)bit);
    }
}

void decode_bilevel_counts(struct input in, uint8_t *block, size_t n)
{
    struct counts m = {.pairs = {{1, 1}, {1, 1}, {1, 1}, {1, 1}}};

    arithmetic_start(&m.coder, find_message(in, block, n));
    decode_strips(in, block, n, decode_counted_byte, &m);
}

/* bilevel */

static void update_estimate(struct estimate *e, int bit)
{
    int rate = (1 << 18) / (8 * e->seen + 9);

    e->centered_p +=
        floor_shift(((bit ? 32767 : -32767) - e->centered_p) * rate + (bit ? 32767 : 0), 15);
    e->seen = clamp(e->seen + 1, 0, 255);
}

static uint32_t wide_context(const struct image *image)
{
    uint32_t context = 2 * pixels(image, 0, 3, -1, 1);

    context = pixels(image, context, 2, -3, 3);
    context = pixels(image, context, 1, -4, 3);
    return pixels(image, context, 0, -4, -1);
}

static uint32_t narrow_context(const struct image *image)
{
    uint32_t context = pixels(image, 0, 2, -1, 1);

    context = pixels(image, context, 1, -3, 2);
    return pixels(image, context, 0, -3, -1);
}

static int take_pixel(struct estimates *m, const struct image *image)
{
    struct estimate *wide = &m->wide[hash(wide_context(image), m->hash_bits)];
    struct estimate *narrow = wide->seen < 16 ? &m->narrow[narrow_context(image)] : NULL;
    int centered_p = wide->centered_p, wide_weight = (1 << 14) * wide->seen / (wide->seen + 3);

    if (narrow)
        centered_p = narrow->centered_p +
                     floor_shift((wide->centered_p - narrow->centered_p) * wide_weight, 14);

    int bit = zp_decide(&m->zp, (uint32_t)clamp(centered_p + 0x8000, 2, 0xFFFF));

    update_estimate(wide, bit);
    if (narrow)
        update_estimate(narrow, bit);
    return bit;
}

/* Whether all that the contexts of the next byte hold, besides that byte, is of this colour. */
static bool is_surrounded_by(const struct image *image, int colour)
{
    static const int from[4] = {-4, -4, -3, -1}, to[4] = {-1, 10, 10, 8};

    for (int up = 0; up < 4; up++) {
        for (int x = from[up]; x <= to[up]; x++) {
            if ((int)pixels(image, 0, up, x, x) != colour)
                return false;
        }
    }
    return true;
}

static void decode_estimated_byte(void *model, struct image *image)
{
    struct estimates *m = model;
    int colour = (int)pixels(image, 0, 0, -1, -1);
    bool is_typical = is_surrounded_by(image, colour) && !zp_adaptive(&m->zp, &m->colours[colour]);

    for (int i = 0; i < 8; i++)
        put_pixel(image, is_typical ? colour : take_pixel(m, image));
}

void decode_bilevel(struct input in, uint8_t *block, size_t n)
{
    struct estimates *m = zeroed(1, sizeof *m);

    m->hash_bits = clamp(ceil_log2(n) + 3, 0, 18);
    zp_start(&m->zp, find_message(in, block, n));
    decode_strips(in, block, n, decode_estimated_byte, m);
    free(m);
}
