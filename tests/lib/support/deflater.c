/* SPDX-License-Identifier: BSD-2-Clause */

/* Writes deflate streams a bit at a time, and wraps them. */

#include "deflater.h"

#include <stdlib.h>
#include <string.h>

#include "expect.h"
#include "samples.h"

#define DISTANCES 288U
#define HASH_SIZE 32768

void deflater_free(struct deflater *deflater)
{
    bytes_free(&deflater->coded);
    bytes_free(&deflater->plain);
}

static void put_bits(struct deflater *deflater, size_t value, unsigned count)
{
    for (; count > 0; count--, value >>= 1) {
        if (deflater->spare_bits == 0) {
            bytes_append_byte(&deflater->coded, 0);
            deflater->spare_bits = 8;
        }
        deflater->coded.data[deflater->coded.size - 1] |=
            (uint8_t)((value & 1) << (8 - deflater->spare_bits--));
    }
}

static void put_codeword(struct deflater *deflater, unsigned codeword, unsigned length)
{
    EXPECT(length > 0);
    while (length-- > 0)
        put_bits(deflater, codeword >> length, 1);
}

static void put_symbol(struct deflater *deflater, unsigned symbol)
{
    put_codeword(deflater, deflater->codewords[symbol], deflater->lengths[symbol]);
}

void deflater_pad(struct deflater *deflater, unsigned padding)
{
    put_bits(deflater, padding, deflater->spare_bits);
}

void deflater_stored(struct deflater *deflater, bool is_final, unsigned padding, struct bytes data)
{
    put_bits(deflater, is_final, 3);
    deflater_pad(deflater, padding);
    put_bits(deflater, data.size, 16);
    put_bits(deflater, ~data.size, 16);
    bytes_append(&deflater->coded, data);
    bytes_append(&deflater->plain, data);
}

/* Given the whole struct, GCC 12 for ARM64 takes this to have no effect, and drops the calls. */
static void assign_codewords(uint16_t *codewords, const uint8_t *lengths, unsigned count)
{
    for (unsigned length = 1, next = 0; length <= 9; length++, next *= 2)
        for (unsigned symbol = 0; symbol < count; symbol++)
            if (lengths[symbol] == length)
                codewords[symbol] = (uint16_t)next++;
}

static void open_block(struct deflater *deflater, bool is_final, unsigned type)
{
    assign_codewords(deflater->codewords, deflater->lengths, DISTANCES);
    assign_codewords(deflater->codewords + DISTANCES, deflater->lengths + DISTANCES, 32);
    put_bits(deflater, 2 * type + is_final, 3);
}

void deflater_open_fixed(struct deflater *deflater, bool is_final)
{
    memset(deflater->lengths, 8, DISTANCES);
    memset(deflater->lengths + 144, 9, 112);
    memset(deflater->lengths + 256, 7, 24);
    memset(deflater->lengths + DISTANCES, 5, 32);
    open_block(deflater, is_final, 1);
}

void deflater_open_dynamic(struct deflater *deflater, bool is_final, unsigned distance_count)
{
    unsigned listed = distance_count > 0 ? distance_count : 1;
    memset(deflater->lengths, 0, sizeof deflater->lengths);
    memset(deflater->lengths, 8, 226);
    memset(deflater->lengths + 226, 9, 60);
    for (unsigned i = 0; i < distance_count; i++)
        deflater->lengths[DISTANCES + i] = distance_count == 1 ? 1 : i < 2 ? 4 : 5;
    open_block(deflater, is_final, 2);
    put_bits(deflater, 286 - 257, 5);
    put_bits(deflater, listed - 1, 5);

    /* The header's own code has no repeats, and four bits for each length. */
    put_bits(deflater, 19 - 4, 4);
    for (unsigned i = 0; i < 19; i++)
        put_bits(deflater, i < 3 ? 0 : 4, 3);
    for (unsigned i = 0; i < DISTANCES + listed; i++)
        if (i < 286 || i >= DISTANCES)
            put_codeword(deflater, deflater->lengths[i], 4);
}

void deflater_literals(struct deflater *deflater, struct bytes data)
{
    for (size_t i = 0; i < data.size; i++)
        put_symbol(deflater, data.data[i]);
    bytes_append(&deflater->plain, data);
}

/* The first two groups of symbols have no extra bits, and each later group has one more. */
static void put_value(struct deflater *deflater, unsigned first, unsigned group, unsigned value)
{
    for (unsigned index = 0;; index++) {
        unsigned width = index < group ? 0 : index / group - 1;
        if (value >> width == 0) {
            put_symbol(deflater, first + index);
            put_bits(deflater, value, width);
            return;
        }
        value -= 1U << width;
    }
}

void deflater_match(struct deflater *deflater, unsigned length, unsigned distance)
{
    struct bytes *plain = &deflater->plain;
    unsigned size = length == SPELLED_LONG ? 258 : length;
    if (length == 258)
        put_symbol(deflater, 285);
    else
        put_value(deflater, 257, 4, size - 3);
    put_value(deflater, DISTANCES, 2, distance - 1);
    while (size-- > 0)
        bytes_append_byte(plain, distance > plain->size ? 0 : plain->data[plain->size - distance]);
}

/* Returns the length of the best of four matches, or else 1. */
static size_t find_match(struct bytes text, const uint32_t *earlier, size_t at, size_t *distance)
{
    size_t best = 2;
    size_t source = earlier[at];
    for (unsigned tries = 0; tries < 4 && source > 0 && at - source <= 32505 && best < 8; tries++) {
        size_t length =
            bytes_common_prefix(bytes_range(text, at, at + 258), bytes_tail(text, source));
        if (length > best) {
            best = length;
            *distance = at - source;
        }
        source = earlier[source];
    }
    return best > 2 ? best : 1;
}

void deflater_text(struct deflater *deflater, size_t size, uint64_t seed)
{
    struct bytes added = sample(SAMPLE_TEXT, size, seed);
    struct bytes text = NO_BYTES;
    bytes_append(&text, deflater->plain);
    bytes_append(&text, added);

    uint32_t *latest = calloc(HASH_SIZE + text.size, sizeof *latest);
    EXPECT(latest != NULL);
    uint32_t *earlier = latest + HASH_SIZE;
    for (size_t at = 0, next = deflater->plain.size, length = 1; at < text.size; at++) {
        const uint8_t *here = text.data + at;
        if (text.size - at >= 3 && (at == next || length <= 4)) {
            uint32_t *slot = &latest[(here[0] << 10 ^ here[1] << 5 ^ here[2]) % HASH_SIZE];
            earlier[at] = *slot;
            *slot = (uint32_t)at;
        }
        if (at < next)
            continue;

        size_t distance = 0;
        length = find_match(text, earlier, at, &distance);
        if (length > 1)
            deflater_match(deflater, (unsigned)length, (unsigned)distance);
        else
            deflater_literals(deflater, bytes_range(text, at, at + 1));
        next += length;
    }
    free(latest);
    bytes_free(&text);
    bytes_free(&added);
}

void deflater_close(struct deflater *deflater)
{
    put_symbol(deflater, 256);
}

/* Wrappers */

static void append_be32(struct bytes *bytes, size_t value)
{
    for (unsigned left = 4; left-- > 0;)
        bytes_append_byte(bytes, (uint8_t)(value >> 8 * left));
}

static void append_chunk(struct bytes *file, struct bytes type, struct bytes content)
{
    append_be32(file, content.size);
    bytes_append(file, type);
    bytes_append(file, content);
    append_be32(file, content.size);
}

static struct bytes between(struct bytes head, struct bytes stream, struct bytes tail)
{
    struct bytes file = NO_BYTES;
    bytes_append(&file, head);
    bytes_append(&file, stream);
    bytes_append(&file, tail);
    return file;
}

static struct bytes wrapped_as_zlib(struct bytes stream)
{
    return between(TEXT("\x78\x9C"), stream, TEXT("sum."));
}

struct bytes wrapped_as_png(struct png_shape shape, struct bytes stream)
{
    static const uint8_t colour_types[] = {0, 4, 2, 6};
    struct bytes content = wrapped_as_zlib(stream);
    struct bytes header = NO_BYTES;
    struct bytes file = NO_BYTES;
    append_be32(&header, shape.width);
    append_be32(&header, 1000);
    bytes_append_byte(&header, 8);
    bytes_append_byte(&header, colour_types[shape.channels - 1]);
    bytes_append_zeros(&header, 3);
    bytes_append(&file, TEXT("\x89PNG\r\n\x1A\n"));
    append_chunk(&file, TEXT("IHDR"), header);
    for (size_t at = 0, i = 0, size = shape.first_chunk; at < content.size;
         at += size, size = shape.chunks[i++ % COUNT_OF(shape.chunks)])
        append_chunk(&file, TEXT("IDAT"), bytes_range(content, at, at + size));
    append_chunk(&file, TEXT("IEND"), NO_BYTES);
    bytes_free(&header);
    bytes_free(&content);
    return file;
}

struct bytes wrapped(enum wrapper wrapper, struct bytes stream)
{
    if (wrapper == WRAPPER_GZIP)
        return between(TEXT("\x1F\x8B\x08\0\0\0\0\0\0\3"), stream, TEXT("sum.size"));
    if (wrapper == WRAPPER_ZIP)
        return between(TEXT("PK\3\4\x14\0\0\0\x08\0timesum.sizesize\4\0\2\0name.."), stream,
                       TEXT("PK\1\2"));
    if (wrapper == WRAPPER_PNG)
        return wrapped_as_png((struct png_shape){100, 3, 8192, {8192, 8192, 8192}}, stream);
    return wrapped_as_zlib(stream);
}

static int paeth(int left, int up, int corner)
{
    int to_left = abs(up - corner);
    int to_up = abs(left - corner);
    int to_corner = abs(left + up - 2 * corner);
    return to_left <= to_up && to_left <= to_corner ? left : to_up <= to_corner ? up : corner;
}

struct bytes filtered_rows(struct png_shape shape, struct bytes pixels, unsigned type_mask)
{
    size_t row_size = (size_t)shape.width * shape.channels;
    struct bytes rows = NO_BYTES;
    unsigned type = 0;
    for (size_t start = 0; start + row_size <= pixels.size; start += row_size) {
        do
            type = (type + 1) % 5;
        while (!(type_mask >> type & 1));
        bytes_append_byte(&rows, (uint8_t)type);
        for (size_t at = start; at < start + row_size; at++) {
            bool has_left = at - start >= shape.channels;
            int left = has_left ? pixels.data[at - shape.channels] : 0;
            int up = start > 0 ? pixels.data[at - row_size] : 0;
            int corner = has_left && start > 0 ? pixels.data[at - row_size - shape.channels] : 0;
            int guesses[] = {0, left, up, (left + up) / 2, paeth(left, up, corner)};
            bytes_append_byte(&rows, (uint8_t)(pixels.data[at] - guesses[type]));
        }
    }
    return rows;
}

struct bytes sample_gzip(size_t plain_size, uint64_t seed)
{
    struct deflater deflater = {0};
    deflater_open_dynamic(&deflater, false, 30);
    deflater_text(&deflater, plain_size, seed);
    deflater_close(&deflater);
    deflater_stored(&deflater, false, 0, TEXT("stored"));
    deflater_open_fixed(&deflater, true);
    deflater_close(&deflater);

    struct bytes file = wrapped(WRAPPER_GZIP, deflater.coded);
    deflater_free(&deflater);
    return file;
}
