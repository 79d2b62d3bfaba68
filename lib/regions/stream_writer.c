/* SPDX-License-Identifier: BSD-2-Clause */

/* Writes a byte stream's pieces and their directory, and parses a column's numbers if that pays. */

#include "regions/stream_writer.h"

#include "methods/pieces.h"
#include "regions/cost.h"
#include "regions/piece_methods.h"
#include "transforms/numbers.h"

static void put_number(struct zpz_stream_writer *writer, size_t value)
{
    if (writer->directory.position + varint_size(value) > writer->directory.size)
        writer->directory.data = NULL;
    stream_write_varint(&writer->directory, value);
}

/* The output holds what the method made of the data, which has this size. */
static void finish_piece(struct zpz_stream_writer *writer, unsigned method, const uint8_t *data,
                         size_t size, size_t coded_size)
{
    if (writer->is_trial)
        writer->cost += zpz_cost(&writer->task.settings, method, size, coded_size);
    if (coded_size == size) {
        memcpy(writer->task.out, data, size);
        method = ZPZ_METHOD_STORED;
    } else if (zpz_piece_method(method)->transforms_of != NULL) {
        writer->transforms |= zpz_piece_method(method)->transforms_of(writer->task.out, size);
    }
    put_number(writer, method);
    put_number(writer, size);
    if (method != ZPZ_METHOD_STORED)
        put_number(writer, coded_size);
    writer->task.out += coded_size;
    writer->piece_count++;
    writer->last_method = method;
}

/* Neighbours with the same method are coded as one, unless it gains from being split. */
struct piece_context {
    struct zpz_stream_writer *writer;
    enum zpz_content content;
    const uint8_t *end;
    unsigned method; /* The latest that was chosen. */
    uint8_t *pending;
    size_t pending_size;
};

static void write_pending(struct piece_context *shared)
{
    struct zpz_stream_writer *writer = shared->writer;
    size_t size = shared->pending_size;

    if (size > 0)
        finish_piece(writer, shared->method, shared->pending, size,
                     zpz_encode_piece(writer->task, shared->method, shared->pending, size));
    shared->pending_size = 0;
}

/* A half keeps the method that was chosen for the whole. */
static bool write_piece(void *context, uint8_t *data, size_t size, bool is_half)
{
    struct piece_context *shared = context;
    struct zpz_stream_writer *writer = shared->writer;
    struct zpz_chosen_method chosen = {shared->method, NOT_CODED};

    if (!is_half)
        chosen = zpz_choose_method(&(struct zpz_piece){&writer->task, data, size, shared->content,
                                                       writer->is_trial, shared->method,
                                                       shared->pending_size});
    if (shared->pending_size > 0 && chosen.method != shared->method) {
        write_pending(shared);
        chosen.coded_size = NOT_CODED;
    }
    shared->method = chosen.method;
    if (zpz_piece_method(chosen.method)->split == NULL &&
        (shared->pending_size > 0 || data + size < shared->end)) {
        shared->pending = data - shared->pending_size;
        shared->pending_size += size;
        return true;
    }
    if (chosen.coded_size == NOT_CODED)
        chosen.coded_size = zpz_encode_piece(writer->task, chosen.method, data, size);
    if (chosen.coded_size == NEEDS_HALVING)
        return false;
    finish_piece(writer, chosen.method, data, size, chosen.coded_size);
    return true;
}

static void write_pieces(struct zpz_stream_writer *writer, uint8_t *data, size_t size,
                         enum zpz_content content)
{
    struct piece_context context = {.writer = writer, .content = content, .end = data + size};
    bool is_split = content == CONTENT_BYTES && !writer->task.settings.fast_decode;

    if (size == 0)
        return;
    zpz_code_in_pieces(is_split ? zpz_piece_method(ZPZ_METHOD_BWT)->split : NULL, data, size,
                       writer->task.scratch, write_piece, &context);
    write_pending(&context);
}

/* Writes a column with its numbers parsed. Returns false if it has few, or space is short. */
static bool write_numbers(struct zpz_stream_writer *writer, const uint8_t *data, size_t size,
                          uint8_t separator)
{
    uint8_t *parsed = writer->task.scratch;
    size_t values_start = 0;
    size_t parsed_size = zpz_parse_numbers(data, size, separator, parsed, size - 1, &values_start);

    if (parsed_size == 0 ||
        kept_size(parsed_size) + zpz_pieces_encode_scratch(parsed_size) > writer->task.scratch_size)
        return false;
    keep_in_scratch(writer, parsed_size);
    put_number(writer, parsed_size);
    write_pieces(writer, parsed, values_start, CONTENT_COLUMN);
    write_pieces(writer, parsed + values_start, parsed_size - values_start, CONTENT_COLUMN);
    drop_from_scratch(writer, parsed_size);
    return true;
}

static bool numbers_pay(const struct zpz_stream_writer *writer, uint8_t *data, size_t size,
                        uint8_t separator)
{
    struct zpz_sample sample = zpz_take_sample(&writer->task, data, size, SAMPLE_SERIES, 1);
    struct zpz_stream_writer parsed = trial_writer(writer, &sample);
    struct zpz_stream_writer plain = parsed;
    bool has_numbers = write_numbers(&parsed, sample.data, sample.size, separator);

    if (has_numbers)
        write_pieces(&plain, sample.data, sample.size, CONTENT_COLUMN);
    drop_sample(&sample);
    return has_numbers && trial_cost(&parsed) + zpz_transform_price(&writer->task.settings,
                                                                    sample.size, parsed.cost) <
                              trial_cost(&plain);
}

void zpz_write_stream(struct zpz_stream_writer *writer, uint8_t *data, size_t size,
                      struct zpz_stream_hint hint)
{
    put_number(writer, size);
    if (size == 0 ||
        (hint.content == CONTENT_COLUMN && numbers_pay(writer, data, size, hint.separator) &&
         write_numbers(writer, data, size, hint.separator)))
        return;
    put_number(writer, 0);
    write_pieces(writer, data, size, hint.content);
}
