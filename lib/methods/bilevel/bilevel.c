/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * The payload of `bilevel` and `bilevel-counts`; their models are in bilevel_models.h.
 *
 * The payload starts with a list of strips. Each has a gap, which is bytes stored as they are (a
 * PBM header, or part of a row), and the size and number of the rows that follow the gap. After the
 * list, one coded message holds the pixels of all the rows.
 */

#include "methods/bilevel/bilevel.h"

#include "methods/bilevel/bilevel_models.h"
#include "support/cursor.h"

#define STRIP_HEAD_MAX ((size_t)15)

/* When decoding, `out` is the same place as `in`. */
static ALWAYS_INLINE void code_rows(struct pixel_coder *coder, const uint8_t *in, uint8_t *out,
                                    struct zpz_rows rows, bool by_counts, bool encoding)
{
    for (size_t y = 0; y < rows.row_count && !coder->failed; y++) {
        size_t start = y * rows.row_size;
        uint8_t *decoded = encoding ? NULL : out + start;
        struct row row = {in + start, decoded, rows.row_size, y};

        if (by_counts)
            code_by_counts(coder, row, encoding);
        else
            code_by_templates(coder, row, encoding);
        if (!encoding && !by_counts)
            coder->failed = zpz_zp_decoder_overran(&coder->decoder);
    }
}

static size_t model_size(size_t size, bool by_counts)
{
    return by_counts ? COUNT_CONTEXTS * sizeof(zpz_counts) : template_model_size(size);
}

static size_t scratch_size(size_t size)
{
    return scratch_cost(max_size(model_size(size, false), model_size(size, true)));
}

static ALWAYS_INLINE struct pixel_coder start_coder(uint8_t *scratch, size_t size, bool by_counts,
                                                    struct zpz_arithmetic_coder *arithmetic)
{
    void *model = scratch_take(&scratch, model_size(size, by_counts));
    struct pixel_coder coder = {.templates = model, .counts = model, .arithmetic = arithmetic};

    for (size_t i = 0; by_counts && i < COUNT_CONTEXTS; i++)
        zpz_counts_init(&coder.counts[i], 2, NULL, 1, COUNT_LIMIT);
    if (!by_counts)
        start_templates(coder.templates, size);
    return coder;
}

/* Writes all but the pixels. The last strip has no rows. Returns 0 if that does not fit. */
static size_t write_strips(const struct zpz_block_task *task)
{
    struct zpz_raster raster = task->raster;
    uint8_t *out = task->out;
    bool has_rows = true;

    for (size_t done = 0, took = 0; has_rows; done += took) {
        struct zpz_rows rows;

        has_rows = zpz_raster_next(&raster, task->in + done, task->in_size - done, &rows, &took);
        if (!has_rows)
            rows = (struct zpz_rows){.gap = took};
        if ((size_t)(out - task->out) + rows.gap + STRIP_HEAD_MAX > task->out_size)
            return 0;
        out = put_varint(put_varint(put_varint(out, rows.gap), rows.row_size), rows.row_count);
        out = (uint8_t *)memcpy(out, task->in + done, rows.gap) + rows.gap;
    }
    return (size_t)(out - task->out);
}

static ALWAYS_INLINE size_t encode(const struct zpz_block_task *task, bool by_counts)
{
    size_t used = write_strips(task);
    struct zpz_arithmetic_coder arithmetic =
        zpz_arithmetic_start_encoding(task->out + used, task->out_size - used);
    struct pixel_coder coder = start_coder(task->scratch, task->in_size, by_counts, &arithmetic);
    struct zpz_raster raster = task->raster;
    struct zpz_rows rows;

    if (used == 0)
        return 0;
    zpz_zp_encoder_init(&coder.encoder, task->out + used, task->out_size - used);
    for (size_t done = 0, took = 0;
         zpz_raster_next(&raster, task->in + done, task->in_size - done, &rows, &took);
         done += took)
        code_rows(&coder, task->in + done + rows.gap, NULL, rows, by_counts, true);
    return used +
           (by_counts ? zpz_arithmetic_finish(&arithmetic) : zpz_zp_encoder_finish(&coder.encoder));
}

/* Reads a strip that fits the `room`, and copies its gap. */
static bool read_strip(struct cursor *cursor, uint8_t *out, size_t room, struct zpz_rows *rows)
{
    uint64_t gap = cursor_varint(cursor);
    uint64_t row_size = cursor_varint(cursor);
    uint64_t row_count = cursor_varint(cursor);

    if (!cursor_is_good(cursor) || gap > min_size(room, cursor->size - cursor->position))
        return false;
    if (row_size == 0 ? row_count != 0 || gap != room
                      : row_count == 0 || row_count > (room - gap) / row_size)
        return false;
    *rows = (struct zpz_rows){(size_t)gap, (size_t)row_size, (size_t)row_count};
    memcpy(out, cursor->data + cursor->position, rows->gap);
    cursor->position += rows->gap;
    return true;
}

/* Goes through the strips twice: first to check them and find their end, then with the pixels. */
static ALWAYS_INLINE bool decode(const struct zpz_block_task *task, bool by_counts)
{
    struct zpz_arithmetic_coder arithmetic;
    struct pixel_coder coder = start_coder(task->scratch, task->out_size, by_counts, &arithmetic);

    for (int pass = 0; pass < 2; pass++) {
        struct cursor cursor = {.data = task->in, .size = task->in_size};
        struct zpz_rows rows = {.row_count = 1};

        for (size_t done = 0; rows.row_count > 0; done += rows.row_size * rows.row_count) {
            if (!read_strip(&cursor, task->out + done, task->out_size - done, &rows))
                return false;
            done += rows.gap;
            if (pass > 0)
                code_rows(&coder, task->out + done, task->out + done, rows, by_counts, false);
        }
        arithmetic = zpz_arithmetic_start_decoding(task->in + cursor.position,
                                                   cursor.size - cursor.position);
        zpz_zp_decoder_init(&coder.decoder, arithmetic.input, arithmetic.size);
    }
    return !coder.failed;
}

static size_t write_by_templates(const struct zpz_block_task *task)
{
    return encode(task, false);
}

static bool read_by_templates(const struct zpz_block_task *task)
{
    return decode(task, false);
}

static size_t write_by_counts(const struct zpz_block_task *task)
{
    return encode(task, true);
}

static bool read_by_counts(const struct zpz_block_task *task)
{
    return decode(task, true);
}

static size_t encode_templates(const struct zpz_block_task *task)
{
    return encode_in_scratch(write_by_templates, task, scratch_size(task->in_size));
}

static bool decode_templates(const struct zpz_block_task *task)
{
    return decode_in_scratch(read_by_templates, task, scratch_size(task->out_size));
}

static size_t encode_counts(const struct zpz_block_task *task)
{
    return encode_in_scratch(write_by_counts, task, scratch_size(task->in_size));
}

static bool decode_counts(const struct zpz_block_task *task)
{
    return decode_in_scratch(read_by_counts, task, scratch_size(task->out_size));
}

const struct zpz_block_method zpz_bilevel_method = {
    .name = "bilevel",
    .takes_rasters = true,
    .encode_scratch = scratch_size,
    .decode_scratch = scratch_size,
    .encode = encode_templates,
    .decode = decode_templates,
};

const struct zpz_block_method zpz_bilevel_counts_method = {
    .name = "bilevel-counts",
    .takes_rasters = true,
    .encode_scratch = scratch_size,
    .decode_scratch = scratch_size,
    .encode = encode_counts,
    .decode = decode_counts,
};
