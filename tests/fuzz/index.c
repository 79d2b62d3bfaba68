/* SPDX-License-Identifier: BSD-2-Clause */

/* The reader is safe on any file, and agrees with the stream decoder on each that that accepts. */

#include "../lib/support/source.h"
#include "fuzz.h"

#define READ_COUNT   4
#define CHOICES_SIZE (1 + 5 * READ_COUNT)

static void expect_blocks_tile(zpz_reader *reader)
{
    uint64_t offset = 0;
    for (uint64_t i = 0; i < reader->block_count; i++) {
        zpz_block block;
        EXPECT_STATUS(zpz_reader_block(reader, i, &block), ZPZ_OK);
        EXPECT_EQ(block.offset, offset);
        EXPECT(zpz_reader_check_block(reader, i) != ZPZ_E_USAGE);
        EXPECT_AT_MOST(block.position + block.coded_size, reader->coded_size);
        offset += block.decoded_size;
    }
    EXPECT_EQ(offset, reader->decoded_size);
}

static void read_somewhere(zpz_reader *reader, struct bytes *choices, const struct outcome *whole)
{
    unsigned way = tape_byte(choices) % 3;
    size_t offset = tape_size(choices, 13);
    struct bytes space = bytes_new(tape_size(choices, 13));
    size_t count = 0;
    if (way == 0)
        offset = (size_t)reader->offset;
    else if (way == 1)
        zpz_reader_seek(reader, offset);
    else
        zpz_reader_select(reader, offset, space.size);

    size_t headers = zpz_reader_read_tar_headers(reader, space.data, space.size / 2);
    zpz_status status =
        zpz_reader_read(reader, bytes_tail(space, headers).data, space.size - headers, &count);
    count += headers;
    EXPECT(status == ZPZ_OK ? count == space.size : count < space.size || status < 0);
    if (whole->status == ZPZ_STREAM_END && status != ZPZ_E_LIMIT) {
        EXPECT(status >= 0);
        EXPECT_BYTES(bytes_head(space, count),
                     bytes_range(whole->output, offset, offset + (way == 0 ? count : space.size)));
    }
    bytes_free(&space);
}

static void run(int kind, struct bytes tape)
{
    struct bytes choices = bytes_head(tape, CHOICES_SIZE);
    struct memory_file file = {.content = bytes_tail(tape, CHOICES_SIZE)};
    zpz_source source = memory_source(&file);
    zpz_options options = default_options();
    options.memory_limit = FUZZ_MEMORY_MAX;
    options.output_limit = FUZZ_DATA_MAX;
    options.concatenated = 1;
    struct outcome whole = run_stream(ZPZ_DECODE, &options, file.content, UNSPLIT, NULL);

    struct allocator allocator = {0};
    zpz_reader reader = {0};
    USE_ALLOCATOR(&reader, &allocator);
    options.threads = tape_byte(&choices) < 32 ? 2 : 1;
    if (zpz_reader_open(&reader, &source, &options) == ZPZ_OK) {
        expect_blocks_tile(&reader);
        zpz_reader_set_dictionary(&reader, FUZZ_DICTIONARY.data, FUZZ_DICTIONARY.size);
        for (int i = 0; i < READ_COUNT; i++)
            read_somewhere(&reader, &choices, &whole);
        zpz_reader_close(&reader);
    } else {
        EXPECT(whole.status != ZPZ_STREAM_END);
    }
    EXPECT_AT_MOST(allocator.peak_bytes, options.memory_limit);
    EXPECT_EQ(allocator.live_blocks, 0);
    bytes_free(&whole.output);
    (void)kind;
}

static struct bytes seed(int kind, unsigned number)
{
    (void)kind;
    return seed_with_choices(number, CHOICES_SIZE, seed_container(number));
}

const struct target index_target = {.run = run, .seed = seed};
