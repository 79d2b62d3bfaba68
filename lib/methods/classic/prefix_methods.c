/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * The methods `huffman` and `shannon-fano`, which differ only in how they choose code lengths.
 *
 * Each chunk of a block has a canonical prefix code of its own. It stores the code lengths, the bit
 * position at which each of its four quarters ends, and then their codes.
 */

#include "entropy/prefix.h"
#include "methods/classic/classic.h"
#include "support/cursor.h"
#include "support/histogram.h"

#define CHUNK_SIZE (128 * KIB)
#define END_SIZE   3
#define HEAD_MAX   (32 + 128 + PREFIX_PARTS * END_SIZE)

typedef zpz_status code_maker(zpz_prefix_code *code, const uint32_t counts[256], unsigned limit);

/* A bitmap of the bytes that occur, then a 4-bit code length for each of those bytes. */
static size_t write_lengths(const zpz_prefix_code *code, uint8_t *out)
{
    uint64_t position = 0;

    for (unsigned byte = 0; byte < 256; byte++)
        bits_append(out, HEAD_MAX, &position, code->lengths[byte] > 0, 1);
    for (unsigned byte = 0; byte < 256; byte++)
        bits_append(out, HEAD_MAX, &position, code->lengths[byte], code->lengths[byte] > 0 ? 4 : 0);
    return (size_t)(position + 7) / 8;
}

/* Returns the chunk's size, which is above the capacity if it did not fit. */
static size_t encode_chunk(code_maker *make_code, const uint8_t *in, size_t size, uint8_t *out,
                           size_t capacity)
{
    uint32_t counts[256];
    zpz_prefix_code code;
    uint8_t head[HEAD_MAX];
    uint64_t position = 0;

    zpz_count_bytes(in, size, counts);
    make_code(&code, counts, PREFIX_TABLE_BITS);

    size_t lengths_size = write_lengths(&code, head);
    size_t head_size = lengths_size + PREFIX_PARTS * END_SIZE;

    if (head_size > capacity)
        return head_size;
    for (size_t part = 0, start = 0; part < PREFIX_PARTS; part++, start += prefix_part_size(size)) {
        zpz_prefix_append(&code, in + start,
                          part < PREFIX_PARTS - 1 ? prefix_part_size(size) : size - start,
                          out + head_size, capacity - head_size, &position);
        for (size_t i = 0; i < END_SIZE; i++)
            head[lengths_size + part * END_SIZE + i] = (uint8_t)(position >> (8 * i));
    }
    memcpy(out, head, head_size);
    return head_size + (size_t)(position + 7) / 8;
}

static size_t encode(code_maker *make_code, const struct zpz_block_task *task)
{
    size_t written = 0;

    for (size_t done = 0; done < task->in_size && written < task->out_size; done += CHUNK_SIZE)
        written +=
            encode_chunk(make_code, task->in + done, min_size(task->in_size - done, CHUNK_SIZE),
                         task->out + written, task->out_size - written);
    return written;
}

static size_t encode_huffman(const struct zpz_block_task *task)
{
    return encode(zpz_huffman_code, task);
}

static size_t encode_shannon_fano(const struct zpz_block_task *task)
{
    return encode(zpz_shannon_fano_code, task);
}

static bool read_lengths(struct cursor *cursor, zpz_prefix_code *code)
{
    const uint8_t *bits = cursor->data + cursor->position;
    size_t size = cursor->size - cursor->position;
    size_t position = 256;

    for (unsigned byte = 0; byte < 256; byte++) {
        bool occurs = bits_within(bits, size, byte, 1);

        code->lengths[byte] = occurs ? (uint8_t)bits_within(bits, size, position, 4) : 0;
        position += occurs ? 4 : 0;
        if (occurs && (code->lengths[byte] == 0 || code->lengths[byte] > PREFIX_TABLE_BITS))
            return false;
    }
    cursor->position += (position + 7) / 8;
    return cursor->position <= cursor->size && zpz_canonical_code(code) == ZPZ_OK;
}

static bool decode_chunk(struct cursor *cursor, uint8_t *out, size_t size)
{
    zpz_prefix_code code;
    struct zpz_prefix_table table;
    uint64_t bounds[PREFIX_PARTS + 1] = {0};
    uint64_t positions[PREFIX_PARTS];

    if (!read_lengths(cursor, &code) || !zpz_prefix_table_init(&table, &code))
        return false;
    for (size_t part = 0; part < PREFIX_PARTS; part++)
        bounds[part + 1] = cursor_little_endian(cursor, END_SIZE);
    memcpy(positions, bounds, sizeof positions);
    if (!cursor_is_good(cursor) ||
        zpz_prefix_decode_parts(&table, cursor->data + cursor->position,
                                cursor->size - cursor->position, out, size, positions) != ZPZ_OK)
        return false;
    cursor->position += (size_t)(positions[PREFIX_PARTS - 1] + 7) / 8;
    return memcmp(positions, bounds + 1, sizeof positions) == 0;
}

static bool decode(const struct zpz_block_task *task)
{
    struct cursor cursor = {.data = task->in, .size = task->in_size};

    for (size_t done = 0; done < task->out_size; done += CHUNK_SIZE)
        if (!decode_chunk(&cursor, task->out + done, min_size(task->out_size - done, CHUNK_SIZE)))
            return false;
    return cursor.position == cursor.size;
}

const struct zpz_block_method zpz_huffman_method = {
    .name = "huffman",
    .block_size = CLASSIC_BLOCK_SIZE,
    .encode = encode_huffman,
    .decode = decode,
};

const struct zpz_block_method zpz_shannon_fano_method = {
    .name = "shannon-fano",
    .block_size = CLASSIC_BLOCK_SIZE,
    .encode = encode_shannon_fano,
    .decode = decode,
};
