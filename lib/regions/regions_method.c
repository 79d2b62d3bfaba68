/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * The method `regions` divides a block into regions. Each region's transform writes to byte
 * streams, and each of those is coded in pieces. docs/spec/regions.md has the payload.
 *
 *   literals -> regions -> transforms -> streams -> pieces -> methods
 *               plan.c     region_table.c           stream_writer.c, method_choice.c
 *
 * The byte streams are never more than the data, so they need no buffer of their own. The decoder
 * decodes them into its output, and moves them to the scratch space once the methods are done with
 * that. An encoder that is short of space does likewise with its input.
 */

#include "regions/regions_method.h"

#include "regions/plan.h"
#include "regions/stream_reader.h"
#include "support/caps.h"

/* A flag for each transform used. From version 3, the top bit says that a second byte follows. */
#define MORE_FLAGS     0x80U
#define TRANSFORMS_ALL (2U * ZPZ_TRANSFORM_RISCV - 1)

/* For the table of regions, and again for the directory of pieces. */
static size_t list_capacity(size_t size)
{
    return 4 * REGION_ENTRY_MAX + min_size(size / 2, CAP(24 * KIB, 16)) + size / 512;
}

/* The two lists come first, and the writer has the rest. */
static void lay_out_lists(struct zpz_scratch *scratch, size_t size, struct zpz_byte_stream *table,
                          struct zpz_byte_stream *directory)
{
    uint32_t capacity = (uint32_t)list_capacity(size);

    *table = (struct zpz_byte_stream){scratch_add(scratch, capacity), 0, capacity};
    *directory = (struct zpz_byte_stream){scratch_add(scratch, capacity), 0, capacity};
    scratch->size += KEPT_GAPS_SIZE;
}

static size_t encode_scratch(size_t size)
{
    struct zpz_scratch scratch = {0};
    struct zpz_byte_stream lists[2];

    lay_out_lists(&scratch, size, &lists[0], &lists[1]);
    return scratch.size + max_size(zpz_pieces_encode_scratch(size), plan_scratch(size));
}

static size_t decode_scratch(size_t size)
{
    return max_size(zpz_pieces_decode_scratch(size), size + TRANSFORM_SLACK);
}

/* Encoding */

struct encoding {
    const struct zpz_block_task *task;
    struct zpz_plan plan;
    struct zpz_stream_writer writer;
    struct zpz_byte_stream streams[STREAMS_MAX];
};

static struct zpz_divided_block divided(struct encoding *encoding, uint8_t *data)
{
    return (struct zpz_divided_block){data,
                                      encoding->task->in_size,
                                      encoding->task->copies,
                                      encoding->plan.table.data,
                                      encoding->plan.table.position,
                                      encoding->streams,
                                      encoding->plan.stream_count};
}

static void write_streams(struct encoding *encoding)
{
    for (unsigned i = 0; i < encoding->plan.stream_count; i++)
        zpz_write_stream(&encoding->writer, encoding->streams[i].data, encoding->streams[i].size,
                         encoding->plan.hints[i]);
}

static bool fits_beside_methods(const struct encoding *encoding, size_t total)
{
    size_t needed = 0;

    for (unsigned i = 0; i < encoding->plan.stream_count; i++) {
        size_t size = encoding->streams[i].size;

        needed =
            max_size(needed, zpz_pieces_encode_scratch(size) +
                                 (encoding->plan.hints[i].content == CONTENT_COLUMN ? size : 0));
    }
    return kept_size(total) + needed <= encoding->writer.task.scratch_size;
}

static bool join_into(struct encoding *encoding, uint8_t *data)
{
    struct zpz_divided_block block = divided(encoding, data);

    zpz_place_streams(&block, encoding->writer.task.scratch);
    return zpz_join_regions(&block);
}

/* The input is given up only once the streams have been seen to give it back. */
static bool write_from_input(struct encoding *encoding, size_t total)
{
    const struct zpz_block_task *task = encoding->task;
    struct zpz_divided_block block = divided(encoding, task->in);

    if (!join_into(encoding, task->out) || memcmp(task->out, task->in, task->in_size) != 0)
        return false;
    zpz_place_streams(&block, memcpy(task->in, encoding->writer.task.scratch, total));
    write_streams(encoding);
    memcpy(encoding->writer.task.scratch, task->in, total);
    return join_into(encoding, task->in);
}

/* Returns false, with nothing written, if the block must go without its transforms. */
static bool write_transformed(struct encoding *encoding)
{
    struct zpz_divided_block block = divided(encoding, encoding->task->in);
    size_t total = zpz_split_regions(&block, encoding->writer.task.scratch);

    if (total > block.size)
        return false;
    if (!fits_beside_methods(encoding, total))
        return write_from_input(encoding, total);
    keep_in_scratch(&encoding->writer, total);
    write_streams(encoding);
    drop_from_scratch(&encoding->writer, total);
    return true;
}

static uint8_t *put_list(uint8_t *out, const struct zpz_byte_stream *list)
{
    out = put_varint(out, list->position);
    return (uint8_t *)memcpy(out, list->data, list->position) + list->position;
}

static uint8_t *put_transform_flags(uint8_t *out, unsigned transforms)
{
    *out++ = (uint8_t)(transforms < MORE_FLAGS ? transforms : transforms | MORE_FLAGS);
    if (transforms >= MORE_FLAGS)
        *out++ = (uint8_t)(transforms / MORE_FLAGS);
    return out;
}

/* The pieces have been written from the start of the output. */
static size_t finish_payload(const struct encoding *encoding)
{
    const struct zpz_byte_stream *table = &encoding->plan.table;
    const struct zpz_byte_stream *directory = &encoding->writer.directory;
    uint8_t *out = encoding->task->out;
    size_t size = (size_t)(encoding->writer.task.out - out);
    unsigned transforms = encoding->plan.transforms | encoding->writer.transforms;
    size_t head_size = (transforms < MORE_FLAGS ? 1 : 2) + varint_size(table->position) +
                       table->position + varint_size(directory->position) + directory->position;

    if (directory->data == NULL || head_size + size >= encoding->task->out_size)
        return 0;
    memmove(out + head_size, out, size);
    put_list(put_list(put_transform_flags(out, transforms), table), directory);
    return head_size + size;
}

/*
 * A lone piece can be the block's whole payload. But in a block, the filter of `lz77` counts the
 * copies in its positions and stops at each, and in a piece it does not.
 */
static bool piece_can_stand_alone(const struct encoding *encoding)
{
    const struct zpz_stream_writer *writer = &encoding->writer;
    struct zpz_stretches stretches = {.rest = encoding->task->copies};
    size_t size = encoding->task->in_size;
    bool has_filter = writer->last_method == ZPZ_METHOD_LZ77 && writer->transforms != 0;

    return writer->piece_count == 1 &&
           (!has_filter || (stretch_at(&stretches, 0, size) == size && stretches.copied == 0));
}

static size_t encode_block(const struct zpz_block_task *task)
{
    struct zpz_scratch scratch = scratch_at(task->scratch);
    struct encoding encoding = {.task = task};
    bool is_whole = true;

    lay_out_lists(&scratch, task->in_size, &encoding.plan.table, &encoding.writer.directory);
    encoding.writer.task =
        (struct zpz_block_task){.settings = task->settings,
                                .version = task->version,
                                .team = task->team,
                                .cpu_features = task->cpu_features,
                                .scratch = scratch.next,
                                .scratch_size = task->scratch_size - scratch.size,
                                .out = task->out};
    if (task->settings.transforms) {
        zpz_plan_regions(&encoding.plan, task, &encoding.writer);
        is_whole = encoding.plan.region_count == 1 && encoding.plan.transforms == 0;
    }
    if (!task->settings.transforms || (!is_whole && !write_transformed(&encoding))) {
        zpz_plan_whole(&encoding.plan, task->in_size);
        is_whole = true;
    }
    if (is_whole)
        zpz_write_stream(&encoding.writer, task->in, task->in_size, encoding.plan.hints[0]);
    if (!is_whole || task->method == NULL || !piece_can_stand_alone(&encoding))
        return finish_payload(&encoding);
    *task->method = encoding.writer.last_method;
    return (size_t)(encoding.writer.task.out - task->out);
}

static size_t encode(const struct zpz_block_task *task)
{
    return encode_in_scratch(encode_block, task, encode_scratch(task->in_size));
}

/* Decoding */

struct payload {
    unsigned transforms;
    struct cursor table;
    struct zpz_stream_reader pieces;
};

static unsigned take_transform_flags(struct cursor *cursor)
{
    unsigned first = cursor_byte(cursor);

    return first < MORE_FLAGS ? first : first - MORE_FLAGS + cursor_byte(cursor) * MORE_FLAGS;
}

static struct cursor take_list(struct cursor *cursor)
{
    uint64_t size = cursor_varint(cursor);

    return (struct cursor){.data = cursor_skip(cursor, size), .size = (size_t)size};
}

static bool open_payload(const struct zpz_block_task *task, struct payload *payload)
{
    struct cursor cursor = {.data = task->in, .size = task->in_size};

    payload->transforms = take_transform_flags(&cursor);
    payload->table = take_list(&cursor);
    payload->pieces = (struct zpz_stream_reader){.directory = take_list(&cursor),
                                                 .scratch = task->scratch,
                                                 .team = task->team,
                                                 .cpu_features = task->cpu_features,
                                                 .version = task->version};
    payload->pieces.payloads = cursor;
    return cursor_is_good(&cursor);
}

static bool has_unknown_flags(const struct zpz_block_task *task, const struct payload *payload)
{
    return task->version < 3 ? task->in[0] >= MORE_FLAGS : payload->transforms > TRANSFORMS_ALL;
}

static bool has_unknown_kind(const struct zpz_block_task *task, const struct payload *payload)
{
    return zpz_region_table_is_too_new(payload->table.data, payload->table.size, task->version);
}

static bool is_too_new(const struct zpz_block_task *task)
{
    struct payload payload;
    bool is_open = open_payload(task, &payload);

    return has_unknown_flags(task, &payload) ||
           (is_open &&
            (has_unknown_kind(task, &payload) || zpz_pieces_are_too_new(payload.pieces)));
}

static bool decode_block(const struct zpz_block_task *task)
{
    struct zpz_byte_stream streams[STREAMS_MAX];
    struct payload payload;
    size_t total = 0;

    if (!open_payload(task, &payload) || has_unknown_flags(task, &payload) ||
        has_unknown_kind(task, &payload))
        return false;

    struct zpz_divided_block block = {
        task->out, task->out_size, task->copies, payload.table.data, payload.table.size, streams,
        0};

    for (size_t size = 0; payload.pieces.directory.position < payload.pieces.directory.size;
         total += size) {
        if (block.stream_count == STREAMS_MAX ||
            !zpz_read_stream(&payload.pieces, task->out + total, task->out_size - total, &size))
            return false;
        streams[block.stream_count++].size = (uint32_t)size;
    }
    zpz_place_streams(&block, memcpy(task->scratch, task->out, total));
    return payload.pieces.payloads.position == task->in_size && zpz_join_regions(&block);
}

static bool decode(const struct zpz_block_task *task)
{
    return decode_in_scratch(decode_block, task, decode_scratch(task->out_size));
}

static unsigned transforms_of(const uint8_t *payload, size_t decoded_size)
{
    (void)decoded_size;
    return take_transform_flags(&(struct cursor){.data = payload, .size = 2}) & TRANSFORMS_ALL;
}

const struct zpz_block_method zpz_regions_method = {
    .name = "regions",
    .encode_scratch = encode_scratch,
    .decode_scratch = decode_scratch,
    .encode = encode,
    .decode = decode,
    .is_too_new = is_too_new,
    .transforms_of = transforms_of,
};
