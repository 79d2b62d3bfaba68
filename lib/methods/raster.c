/* SPDX-License-Identifier: BSD-2-Clause */

/* Reads PBM headers a byte at a time, since a block may end anywhere. */

#include "methods/raster.h"

#define DIMENSION_MAX 100000000U

/* Fewer bytes after the last row are not worth a block of their own. */
#define TAIL_MAX ((size_t)64)

enum stage {
    BEFORE_MAGIC,
    IN_MAGIC,
    BEFORE_WIDTH,
    IN_WIDTH,
    BEFORE_HEIGHT,
    IN_HEIGHT,
    AFTER_CR,
    IN_PIXELS,
    NO_IMAGE
};

static bool is_space(uint8_t byte)
{
    return byte == ' ' || (byte >= '\t' && byte <= '\r');
}

static size_t row_size_of(const struct zpz_raster *raster)
{
    return (raster->width + 7) / 8;
}

static enum stage after_height(struct zpz_raster *raster, uint8_t byte)
{
    raster->bytes_left = (uint64_t)row_size_of(raster) * raster->height;
    if (raster->bytes_left == 0)
        return BEFORE_MAGIC;
    return byte == '\r' && raster->lines_end_in_crlf ? AFTER_CR : IN_PIXELS;
}

static enum stage read_dimensions(struct zpz_raster *raster, uint8_t byte)
{
    enum stage stage = raster->stage;
    uint32_t *number = stage <= IN_WIDTH ? &raster->width : &raster->height;

    raster->in_comment = (raster->in_comment || byte == '#') && byte != '\n' && byte != '\r';
    if (raster->in_comment)
        return stage;
    if (byte >= '0' && byte <= '9' && *number < DIMENSION_MAX) {
        *number = 10 * *number + (uint32_t)(byte - '0');
        return stage <= IN_WIDTH ? IN_WIDTH : IN_HEIGHT;
    }
    if (!is_space(byte))
        return NO_IMAGE;
    if (stage == IN_HEIGHT)
        return after_height(raster, byte);
    raster->lines_end_in_crlf = raster->lines_end_in_crlf || byte == '\r';
    return stage == IN_WIDTH ? BEFORE_HEIGHT : stage;
}

static enum stage read_header(struct zpz_raster *raster, uint8_t byte)
{
    if (raster->stage == BEFORE_MAGIC) {
        *raster = (struct zpz_raster){0};
        return byte == 'P' ? IN_MAGIC : is_space(byte) ? BEFORE_MAGIC : NO_IMAGE;
    }
    if (raster->stage == IN_MAGIC)
        return byte == '4' ? BEFORE_WIDTH : NO_IMAGE;
    return read_dimensions(raster, byte);
}

bool zpz_raster_next(struct zpz_raster *raster, const uint8_t *data, size_t size,
                     struct zpz_rows *rows, size_t *took)
{
    for (size_t at = 0; at < size && raster->stage != NO_IMAGE;) {
        if (raster->stage == AFTER_CR) {
            at += data[at] == '\n';
            raster->stage = IN_PIXELS;
        } else if (raster->stage != IN_PIXELS) {
            raster->stage = (uint8_t)read_header(raster, data[at++]);
        } else {
            size_t row_size = row_size_of(raster);
            size_t count = clamp_size(size - at, raster->bytes_left);
            size_t lead = (size_t)(raster->bytes_left % row_size);

            *rows = (struct zpz_rows){at + lead, row_size,
                                      lead > count ? 0 : (count - lead) / row_size};
            count = rows->row_count > 0 ? lead + rows->row_count * row_size : count;
            raster->bytes_left -= count;
            raster->stage = raster->bytes_left == 0 ? BEFORE_MAGIC : IN_PIXELS;
            *took = at += count;
            if (rows->row_count > 0)
                return true;
        }
    }
    *took = size;
    return false;
}

size_t zpz_raster_pass(struct zpz_raster *raster, const uint8_t *data, size_t size)
{
    struct zpz_rows rows;
    size_t end = 0;
    size_t pixels = 0;

    for (size_t took = 0; zpz_raster_next(raster, data + end, size - end, &rows, &took);
         end += took)
        pixels += took - rows.gap;
    if (pixels <= end / 2)
        return 0;
    return size - end < TAIL_MAX ? size : end;
}
