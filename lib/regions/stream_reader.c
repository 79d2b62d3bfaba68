/* SPDX-License-Identifier: BSD-2-Clause */

/* Decodes the byte streams of `regions`, and checks each entry of their directory before use. */

#include "regions/stream_reader.h"

#include "regions/piece_methods.h"
#include "transforms/numbers.h"

struct stream_entry {
    uint64_t size;
    uint64_t parsed_size; /* 0 unless its numbers are parsed. */
};

struct piece_entry {
    uint64_t method;
    uint64_t size;
    uint64_t coded_size;
    const uint8_t *payload;
};

static struct stream_entry read_stream_entry(struct cursor *directory)
{
    uint64_t size = cursor_varint(directory);

    return (struct stream_entry){size, size == 0 ? 0 : cursor_varint(directory)};
}

/* What is left is how much of the stream has no piece yet. */
static bool read_piece_entry(struct zpz_stream_reader *reader, uint64_t left,
                             struct piece_entry *piece)
{
    piece->method = cursor_varint(&reader->directory);
    piece->size = cursor_varint(&reader->directory);
    piece->coded_size =
        piece->method == ZPZ_METHOD_STORED ? piece->size : cursor_varint(&reader->directory);
    piece->payload = cursor_skip(&reader->payloads, piece->coded_size);
    return cursor_is_good(&reader->directory) && piece->payload != NULL && piece->coded_size > 0 &&
           piece->size <= left &&
           (piece->method == ZPZ_METHOD_STORED || piece->coded_size < piece->size);
}

static struct zpz_block_task task_of(const struct zpz_stream_reader *reader,
                                     const struct piece_entry *piece)
{
    return (struct zpz_block_task){.in = (uint8_t *)piece->payload,
                                   .in_size = (size_t)piece->coded_size,
                                   .out_size = (size_t)piece->size,
                                   .scratch = reader->scratch,
                                   .team = reader->team,
                                   .cpu_features = reader->cpu_features,
                                   .version = reader->version};
}

static bool is_later_method(const struct zpz_stream_reader *reader, uint64_t method)
{
    return method > LAST_METHOD || first_version_of((unsigned)method) > reader->version;
}

static bool read_pieces(struct zpz_stream_reader *reader, uint8_t *out, size_t size)
{
    struct piece_entry piece;

    for (size_t at = 0; at < size; at += (size_t)piece.size) {
        if (!read_piece_entry(reader, size - at, &piece))
            return false;

        struct zpz_block_task task = task_of(reader, &piece);

        task.out = out + at;
        if (piece.method == ZPZ_METHOD_STORED)
            memcpy(task.out, task.in, task.in_size);
        else if (zpz_piece_method(piece.method) == NULL || is_later_method(reader, piece.method) ||
                 !zpz_piece_method(piece.method)->decode(&task))
            return false;
    }
    return true;
}

bool zpz_read_stream(struct zpz_stream_reader *reader, uint8_t *out, size_t capacity, size_t *size)
{
    struct stream_entry stream = read_stream_entry(&reader->directory);
    size_t parsed_size = (size_t)stream.parsed_size;

    *size = (size_t)stream.size;
    if (!cursor_is_good(&reader->directory) || stream.size > capacity ||
        stream.parsed_size > stream.size)
        return false;
    if (parsed_size == 0)
        return read_pieces(reader, out, *size);
    return read_pieces(reader, out, parsed_size) &&
           zpz_print_numbers(memcpy(reader->scratch, out, parsed_size), parsed_size, out, *size);
}

bool zpz_pieces_are_too_new(struct zpz_stream_reader reader)
{
    while (reader.directory.position < reader.directory.size && cursor_is_good(&reader.directory)) {
        struct stream_entry stream = read_stream_entry(&reader.directory);
        struct piece_entry piece;

        for (uint64_t left = stream.parsed_size > 0 ? stream.parsed_size : stream.size; left > 0;
             left -= piece.size) {
            if (!read_piece_entry(&reader, left, &piece))
                return false;

            const struct zpz_block_method *method = zpz_piece_method(piece.method);
            struct zpz_block_task task = task_of(&reader, &piece);

            if (is_later_method(&reader, piece.method) ||
                (method != NULL && method->is_too_new != NULL && method->is_too_new(&task)))
                return true;
        }
    }
    return false;
}
