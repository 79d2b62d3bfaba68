/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Writes and reads a byte stream with a canonical Huffman code of its own.
 *
 * A code's lengths are written as differences from those of the byte stream before, or in the first
 * one from the length of the byte before. Runs of no difference, and the differences between them,
 * are Elias gamma codes.
 */

#include "entropy/prefix_stream.h"

#include "support/histogram.h"

/* The length that stands for a byte that does not occur. It is near those of the rare bytes. */
#define ABSENT (PREFIX_TABLE_BITS + 1)

/* A run of 0 takes one bit, and a difference at most eight. */
#define LENGTHS_SIZE_MAX (256 * 9 / 8 + 1 + BITS_SLACK)
#define HEAD_SIZE_MAX    (LENGTHS_SIZE_MAX + (size_t)(1 + PREFIX_PARTS) * VARINT_MAX_SIZE)

/* A code must save one byte in this many to be worth the time of decoding it. */
#define SAVING_MIN_ONE_IN 128

static unsigned predicted_length(const struct zpz_code_history *history, const uint8_t *lengths,
                                 unsigned byte)
{
    if (history->is_set)
        return history->lengths[byte];
    return byte == 0 ? ABSENT : lengths[byte - 1];
}

/* Writing */

static void put_gamma(struct bit_writer *writer, uint32_t number)
{
    bits_put(writer, number, 2 * floor_log2(number) + 1, HIGH_FIRST);
}

static uint8_t *put_lengths(const struct zpz_code_history *history, const uint8_t *lengths,
                            uint8_t *out)
{
    struct bit_writer writer = {0};
    uint32_t run = 0;

    writer.next = out;
    for (unsigned byte = 0; byte < 256; byte++) {
        int difference = (int)lengths[byte] - (int)predicted_length(history, lengths, byte);

        if (difference == 0) {
            run++;
            continue;
        }
        put_gamma(&writer, run + 1);
        put_gamma(&writer, (uint32_t)(difference < 0 ? -difference : difference));
        bits_put(&writer, difference < 0, 1, HIGH_FIRST);
        run = 0;
    }
    if (run > 0)
        put_gamma(&writer, run + 1);
    bits_pad(&writer, HIGH_FIRST);
    return writer.next;
}

/* The sizes of the parts follow their codes, since only then are they known. */
static uint8_t *put_codes(const zpz_prefix_code *code, const uint8_t *bytes, size_t count,
                          uint8_t *out, size_t capacity)
{
    uint64_t ends[PREFIX_PARTS];
    uint64_t position = 0;

    for (size_t part = 0, start = 0; part < PREFIX_PARTS;
         part++, start += prefix_part_size(count)) {
        zpz_prefix_append(code, bytes + start,
                          part < PREFIX_PARTS - 1 ? prefix_part_size(count) : count - start, out,
                          capacity, &position);
        ends[part] = position;
    }
    out += (position + 7) / 8;
    for (size_t part = 0; part < PREFIX_PARTS - 1; part++)
        out = put_varint(out, ends[part] - (part == 0 ? 0 : ends[part - 1]));
    return out;
}

uint8_t *zpz_prefix_stream_write(struct zpz_code_history *history, const uint8_t *bytes,
                                 size_t count, uint8_t *out, const uint8_t *out_end)
{
    struct zpz_code_history next = {.is_set = true};
    uint8_t head[HEAD_SIZE_MAX];
    uint32_t counts[256];
    zpz_prefix_code code;
    uint64_t bit_count = 0;

    zpz_count_bytes(bytes, count, counts);
    zpz_huffman_code(&code, counts, PREFIX_TABLE_BITS);
    for (unsigned byte = 0; byte < 256; byte++) {
        bit_count += (uint64_t)counts[byte] * code.lengths[byte];
        next.lengths[byte] = code.lengths[byte] > 0 ? code.lengths[byte] : ABSENT;
    }

    uint8_t *head_end =
        put_lengths(history, next.lengths, put_varint(put_varint(head, 2 * count + 1), bit_count));
    size_t size = (size_t)(head_end - head) + (size_t)(bit_count + 7) / 8 +
                  (PREFIX_PARTS - 1) * varint_size(bit_count);
    bool is_raw = size + count / SAVING_MIN_ONE_IN >= count;

    if ((is_raw ? varint_size(2 * count) + count : size) > (size_t)(out_end - out))
        return NULL;
    if (is_raw)
        return (uint8_t *)memcpy(put_varint(out, 2 * count), bytes, count) + count;
    *history = next;
    out = (uint8_t *)memcpy(out, head, (size_t)(head_end - head)) + (head_end - head);
    return put_codes(&code, bytes, count, out, (size_t)(out_end - out));
}

/* Reading */

struct gamma_reader {
    const uint8_t *data;
    size_t size;
    uint64_t position;
};

/* A number of more than 9 bits comes out as 0. */
static uint32_t take_gamma(struct gamma_reader *reader)
{
    uint32_t bits = bits_within(reader->data, reader->size, reader->position, 17);

    if (bits < 1U << 8)
        return 0;

    unsigned width = 2 * (16 - floor_log2(bits)) + 1;

    reader->position += width;
    return bits >> (17 - width);
}

static bool take_lengths(struct zpz_code_history *history, struct cursor *in)
{
    struct gamma_reader reader = {in->data + in->position, in->size - in->position, 0};
    uint8_t *lengths = history->lengths;

    for (unsigned byte = 0; byte < 256; byte++) {
        uint32_t run = take_gamma(&reader) - 1;

        if (run > 256 - byte)
            return false;
        for (; run > 0; run--, byte++)
            lengths[byte] = (uint8_t)predicted_length(history, lengths, byte);
        if (byte == 256)
            break;

        uint32_t change = take_gamma(&reader);
        bool falls = bits_within(reader.data, reader.size, reader.position++, 1);
        uint32_t length = predicted_length(history, lengths, byte) + (falls ? -change : change);

        if (change == 0 || length - 1 >= ABSENT)
            return false;
        lengths[byte] = (uint8_t)length;
    }
    history->is_set = true;
    return cursor_skip(in, (reader.position + 7) / 8) != NULL;
}

static bool take_codes(struct zpz_code_history *history, struct cursor *in, uint8_t *bytes,
                       size_t count)
{
    uint64_t bounds[PREFIX_PARTS + 1] = {[PREFIX_PARTS] = cursor_varint(in)};
    uint64_t positions[PREFIX_PARTS];
    struct zpz_prefix_table table;
    zpz_prefix_code code;

    if (!cursor_is_good(in) || !take_lengths(history, in))
        return false;
    for (unsigned byte = 0; byte < 256; byte++)
        code.lengths[byte] = history->lengths[byte] == ABSENT ? 0 : history->lengths[byte];

    size_t size_max = in->size - in->position;
    const uint8_t *codes = cursor_skip(in, (bounds[PREFIX_PARTS] + 7) / 8);

    for (size_t part = 1; part < PREFIX_PARTS; part++) {
        bounds[part] = bounds[part - 1] + cursor_varint(in);
        if (bounds[part] > bounds[PREFIX_PARTS])
            return false;
    }
    memcpy(positions, bounds, sizeof positions);
    return cursor_is_good(in) && zpz_canonical_code(&code) == ZPZ_OK &&
           zpz_prefix_table_init(&table, &code) &&
           zpz_prefix_decode_parts(&table, codes, size_max, bytes, count, positions) == ZPZ_OK &&
           memcmp(positions, bounds + 1, sizeof positions) == 0;
}

bool zpz_prefix_stream_read(struct zpz_code_history *history, struct cursor *in, uint8_t *bytes,
                            size_t capacity, size_t *count)
{
    uint64_t head = cursor_varint(in);

    if (head / 2 > capacity)
        return false;
    *count = (size_t)(head / 2);
    if (head % 2 != 0)
        return take_codes(history, in, bytes, *count);

    const uint8_t *raw = cursor_skip(in, *count);

    if (raw != NULL)
        memcpy(bytes, raw, *count);
    return raw != NULL;
}
