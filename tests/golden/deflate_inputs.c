/* SPDX-License-Identifier: BSD-2-Clause */

/* Makes the data of the golden streams that hold deflate streams. */

#include <stdio.h>
#include <stdlib.h>

#include "../lib/support/suite.h"
#include "../lib/support/tar.h"
#include "inputs.h"
#include "packer.h"

static const struct packing usual = {MATCH_AS_LEVEL_6, "d", 16383, false};

/* Frees `plain`. */
static void append_packed(struct bytes *data, struct bytes plain, struct packing how)
{
    struct bytes packed = pack_as_zlib(plain, how);
    bytes_append(data, packed);
    bytes_free(&packed);
    bytes_free(&plain);
}

/* Too many literals for one part, and so uneven that their Huffman code must be limited. */
static struct bytes deep_code(void)
{
    struct bytes data = NO_BYTES;
    for (size_t letter = 'a', count = 1, next = 2; count < 30000; letter++) {
        for (size_t i = 0; i < count; i++)
            bytes_append_byte(&data, (uint8_t)letter);
        next += count;
        count = next - count;
    }
    return data;
}

/* Two letters at random, whose long chains use up the allowance of steps. */
static struct bytes coin_tosses(void)
{
    struct bytes data = NO_BYTES;
    for (struct rng rng = {6}; data.size < 12000;)
        bytes_append_byte(&data, rng_below(&rng, 2) ? 'h' : 't');
    return data;
}

struct bytes input_deflate_streams(void)
{
    struct bytes data = NO_BYTES;
    append_packed(&data, input_varied(), usual);
    append_packed(&data, sample(SAMPLE_TEXT, 30000, 1),
                  (struct packing){MATCH_AS_LEVEL_1, "d", 4000, false});
    append_packed(&data, sample(SAMPLE_TEXT, 20000, 2),
                  (struct packing){MATCH_AS_LEVEL_9, "dsfe", 900, false});
    append_packed(&data, deep_code(), (struct packing){MATCH_NOTHING, "d", 100000, false});
    return data;
}

struct bytes input_straying_deflate(void)
{
    struct bytes data = NO_BYTES;
    append_packed(&data, sample(SAMPLE_TEXT, 40000, 7),
                  (struct packing){MATCH_FOUR_BYTES, "d", 4000, true});
    append_packed(&data, input_varied(), (struct packing){MATCH_AS_LEVEL_6, "fed", 1500, true});
    append_packed(&data, coin_tosses(), (struct packing){MATCH_AS_LEVEL_9, "d", 4000, true});
    return data;
}

struct bytes input_long_deflate(void)
{
    struct bytes data = NO_BYTES;
    /* zpz unpacks nothing in small blocks, so zeros lead up to the end of a large one. */
    bytes_append_zeros(&data, (1 << 20) - 3000);
    append_packed(&data, sample(SAMPLE_TEXT, 100000, 3), usual);
    return data;
}

struct bytes input_deflate_tar(void)
{
    struct bytes tar = NO_BYTES;
    struct bytes repeated = sample(SAMPLE_TEXT, 40000, 30);
    for (unsigned i = 0; i < 24; i++) {
        char name[32];
        struct bytes file = NO_BYTES;
        append_packed(&file, sample(SAMPLE_TEXT, 4000, i), usual);
        snprintf(name, sizeof name, "page-%u.zz", i);
        append_tar_entry(&tar, name, '0', file);
        if (i % 12 == 0)
            append_tar_entry(&tar, "repeated", '0', repeated);
        bytes_free(&file);
    }
    bytes_append_zeros(&tar, 2 * SECTOR);
    bytes_free(&repeated);
    return tar;
}

static void append_big_endian(struct bytes *data, size_t word)
{
    for (int shift = 24; shift >= 0; shift -= 8)
        bytes_append_byte(data, (uint8_t)(word >> shift));
}

enum {
    PICTURE_SIDE = 120,
    PIXEL_SIZE = 3,
    ROW_SIZE = PICTURE_SIDE * PIXEL_SIZE
};

static int paeth(int left, int above, int corner)
{
    int to_left = abs(above - corner), to_above = abs(left - corner);
    int to_corner = abs(left + above - 2 * corner);
    return to_left <= to_above && to_left <= to_corner ? left
           : to_above <= to_corner                     ? above
                                                       : corner;
}

/* Tiles of a few patterns, whose repeats the filters hide. */
static struct bytes filtered_picture(void)
{
    static uint8_t rows[1 + PICTURE_SIDE][PIXEL_SIZE + ROW_SIZE]; /* After a border of zeros. */
    struct bytes patterns = sample(SAMPLE_RANDOM, 8 * 12, 8);
    struct bytes data = NO_BYTES;
    struct rng rng = {8};
    for (size_t y = 1; y <= PICTURE_SIDE; y++) {
        size_t type = rng_below(&rng, 5), pattern = 0;
        bytes_append_byte(&data, (uint8_t)type);
        for (size_t x = 0; x < ROW_SIZE; x++) {
            pattern = x % 12 == 0 ? rng_below(&rng, 8) : pattern;
            int left = rows[y][x], above = rows[y - 1][x + PIXEL_SIZE], corner = rows[y - 1][x];
            int guesses[] = {0, left, above, (left + above) / 2, paeth(left, above, corner)};
            rows[y][x + PIXEL_SIZE] = patterns.data[12 * pattern + x % 12];
            bytes_append_byte(&data, (uint8_t)(rows[y][x + PIXEL_SIZE] - guesses[type]));
        }
    }
    bytes_free(&patterns);
    return data;
}

static uint32_t png_crc(struct bytes data)
{
    uint32_t crc = UINT32_MAX;
    for (size_t i = 0; i < data.size; i++) {
        crc ^= data.data[i];
        for (int bit = 0; bit < 8; bit++)
            crc = crc >> 1 ^ (crc & 1) * 0xEDB88320;
    }
    return ~crc;
}

static void append_chunk(struct bytes *png, struct bytes type, struct bytes content)
{
    append_big_endian(png, content.size);
    size_t start = png->size;
    bytes_append(png, type);
    bytes_append(png, content);
    append_big_endian(png, png_crc(bytes_tail(*png, start)));
}

struct bytes input_png(void)
{
    struct bytes png = bytes_clone(TEXT("\x89PNG\r\n\x1a\n"));
    struct bytes header = NO_BYTES;
    append_big_endian(&header, PICTURE_SIDE);
    append_big_endian(&header, PICTURE_SIDE);
    bytes_append(&header, TEXT("\x08\x02\0\0\0")); /* RGB of 8 bits, not interlaced. */
    append_chunk(&png, TEXT("IHDR"), header);

    struct bytes packed = NO_BYTES;
    append_packed(&packed, filtered_picture(), usual);
    for (size_t at = 0, size = 2000; at < packed.size; at += size, size += 500)
        append_chunk(&png, TEXT("IDAT"), bytes_range(packed, at, at + size));
    append_chunk(&png, TEXT("IEND"), NO_BYTES);
    bytes_free(&packed);
    bytes_free(&header);
    return png;
}
