/* SPDX-License-Identifier: BSD-2-Clause */

/* Splits a stream into pieces, parses a column's numbers if that pays, and keeps the directory. */

#include "regions/stream_writer.h"

#include "regions/piece_methods.h"
#include "support/caps.h"
#include "transforms/numbers.h"

#define NUMBERS_SAMPLE_MAX CAP(24 * KIB, 2 * KIB)

static void put_number(struct zpz_stream_writer *writer, size_t value)
{
    if (writer->directory.position + varint_size(value) > writer->directory.size)
        writer->directory.data = NULL;
    stream_write_varint(&writer->directory, value);
}

/* The output holds what the method made of the data, which has this size. */
/* NOLINTNEXTLINE(misc-no-recursion): the size halves. */
static void finish_piece(struct zpz_stream_writer *writer, unsigned method, uint8_t *data,
                         size_t size, size_t coded_size)
{
    if (coded_size == NEEDS_HALVING) {
        for (size_t half = size / 2; size > 0; data += half, size -= half, half = size)
            finish_piece(writer, method, data, half,
                         zpz_encode_piece(writer->task, method, data, half));
        return;
    }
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

static void write_pieces(struct zpz_stream_writer *writer, uint8_t *data, size_t size,
                         enum zpz_content content)
{
    size_t ends[PIECES_MAX] = {size};
    size_t count =
        content == CONTENT_BYTES
            ? zpz_piece_method(ZPZ_METHOD_BWT)->split(data, size, writer->task.scratch, ends)
            : 1;

    for (size_t i = 0, start = 0; i < count && start < size; start = ends[i++]) {
        size_t piece_size = ends[i] - start;
        struct zpz_coded_piece piece =
            zpz_code_piece(&writer->task, data + start, piece_size, content, writer->is_trial);

        finish_piece(writer, piece.method, data + start, piece_size, piece.coded_size);
    }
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
    size_t sample_size = min_size(size, NUMBERS_SAMPLE_MAX);
    uint8_t *sample = data + (size - sample_size) / 2;
    struct zpz_stream_writer parsed = *writer;

    parsed.is_trial = true;
    parsed.directory = (struct zpz_byte_stream){0};

    struct zpz_stream_writer plain = parsed;

    if (!write_numbers(&parsed, sample, sample_size, separator))
        return false;
    write_pieces(&plain, sample, sample_size, CONTENT_COLUMN);

    size_t plain_size = (size_t)(plain.task.out - writer->task.out);

    return (size_t)(parsed.task.out - writer->task.out) + parsed.directory.position <
           plain_size - plain_size / 16;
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
