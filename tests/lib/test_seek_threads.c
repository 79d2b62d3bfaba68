/* SPDX-License-Identifier: BSD-2-Clause */

/* Reading at any offset. Each test runs on one thread and on three. */

#include <errno.h>

#include "support/source.h"
#include "support/suite.h"

struct opened {
    struct memory_file file;
    struct allocator allocator;
    zpz_reader reader;
};

static zpz_options with_threads(int index)
{
    zpz_options options = default_options();
    options.threads = 1 + 2 * index;
    return options;
}

static void open_on(struct opened *opened, struct bytes coded, zpz_options options)
{
    *opened = (struct opened){.file.content = coded};
    zpz_source source = memory_source(&opened->file);
    USE_ALLOCATOR(&opened->reader, &opened->allocator);
    EXPECT_STATUS(zpz_reader_open(&opened->reader, &source, &options), ZPZ_OK);
}

static void close_up(struct opened *opened)
{
    zpz_reader_close(&opened->reader);
    EXPECT_EQ(opened->allocator.live_blocks, 0);
}

/* Whatever the status, the bytes that are counted must be true. */
static zpz_status read_on(zpz_reader *reader, size_t size, struct bytes data)
{
    struct bytes space = bytes_new(size);
    size_t offset = (size_t)reader->offset;
    size_t count = 0;
    zpz_status status = zpz_reader_read(reader, space.data, size, &count);
    int cause = errno;
    EXPECT_BYTES(bytes_head(space, count), bytes_range(data, offset, offset + count));
    EXPECT_EQ(reader->offset, offset + count);
    EXPECT(status < 0 ? reader->msg != NULL : (status == ZPZ_OK) == (count == size));
    bytes_free(&space);
    errno = cause;
    return status;
}

static zpz_status read_at(zpz_reader *reader, size_t offset, size_t size, struct bytes data)
{
    EXPECT_STATUS(zpz_reader_seek(reader, offset), ZPZ_OK);
    return read_on(reader, size, data);
}

/* Streams of blocks, of chains and of nothing, with padding. */
static struct bytes encode_joined(struct bytes data)
{
    struct bytes file = NO_BYTES;
    for (size_t i = 0, start = 0; start < data.size; i++) {
        zpz_options options = small_blocks(i % 2 == 0 ? ZPZ_METHOD_AUTO : ZPZ_METHOD_LZW);
        struct bytes part = bytes_range(data, start, start + i % 4 * 1900);
        struct bytes coded =
            encode_flushed(&options, part, i % 3 == 2 ? 300 : part.size, ZPZ_SYNC, NULL);
        bytes_append(&file, coded);
        bytes_append_zeros(&file, i % 3 * 50);
        bytes_free(&coded);
        start += part.size;
    }
    return file;
}

START_TEST(seeks_selections_and_reads_in_any_order)
{
    struct bytes data = sample(SAMPLE_TEXT, 30000, 1);
    struct bytes coded = encode_joined(data);
    struct opened opened;
    struct rng rng = {1};
    open_on(&opened, coded, with_threads(_i));
    opened.file.longest_read = 700;

    for (size_t round = 0, end = data.size; round < 300; round++) {
        NOTE_CASE("round %zu", round);
        size_t offset = rng_below(&rng, data.size + 100);
        size_t length = rng_size(&rng, 13);
        if (round % 5 == 0) {
            EXPECT_STATUS(zpz_reader_seek(&opened.reader, offset), ZPZ_OK);
            end = data.size;
        } else if (round % 5 == 2) {
            EXPECT_STATUS(zpz_reader_select(&opened.reader, offset, length), ZPZ_OK);
            end = offset + length < data.size ? offset + length : data.size;
        }
        size_t size = rng_size(&rng, 12);
        size_t start = (size_t)opened.reader.offset;
        EXPECT(read_on(&opened.reader, size, data) >= 0);
        EXPECT_EQ(opened.reader.offset - start,
                  bytes_range(bytes_head(data, end), start, start + size).size);
    }
    EXPECT_STATUS(read_at(&opened.reader, 0, data.size + 1, data), ZPZ_STREAM_END);
    EXPECT_EQ(opened.reader.offset, data.size);
    close_up(&opened);
    bytes_free(&coded);
    bytes_free(&data);
}
END_TEST

/* A block that is not read cannot be decoded. */
START_TEST(a_kilobyte_of_a_hundred_blocks_takes_one)
{
    zpz_options options = small_blocks(ZPZ_METHOD_BWT);
    options.block_size = 2048;
    struct bytes data = sample(SAMPLE_TEXT, (size_t)100 * 2048, 2);
    struct bytes coded = encode(&options, data);
    struct opened opened;
    open_on(&opened, coded, with_threads(_i));
    EXPECT_EQ(opened.reader.block_count, 100);

    for (size_t number = 99; number > 0; number -= 11) {
        zpz_block block;
        EXPECT_STATUS(zpz_reader_block(&opened.reader, number, &block), ZPZ_OK);
        EXPECT(block.offset == number * 2048 && block.decoded_size == 2048 &&
               block.method == ZPZ_METHOD_BWT);
        opened.file.bytes_read = 0;
        EXPECT_STATUS(read_at(&opened.reader, number * 2048 + 1000, 1000, data), ZPZ_OK);
        EXPECT_STATUS(read_at(&opened.reader, number * 2048, 10, data), ZPZ_OK);
        EXPECT_EQ(opened.file.bytes_read, block.coded_size);
    }
    close_up(&opened);
    bytes_free(&coded);
    bytes_free(&data);
}
END_TEST

START_TEST(damage_concerns_only_its_own_block)
{
    zpz_options options = small_blocks(ZPZ_METHOD_LZW);
    struct bytes data = sample(SAMPLE_TEXT, 4 * SMALL_BLOCK, 3);
    size_t cuts[4];
    struct bytes coded = encode_flushed(&options, data, SMALL_BLOCK, ZPZ_FULL, cuts);

    for (size_t position = cuts[0]; position < cuts[1];
         position += position < cuts[0] + 16 ? 1 : 53) {
        NOTE_CASE("byte %zu", position);
        struct opened opened;
        coded.data[position] ^= 0x10;
        open_on(&opened, coded, with_threads(_i));
        EXPECT(read_at(&opened.reader, 0, data.size, data) < 0);
        EXPECT_EQ(opened.reader.offset, SMALL_BLOCK);
        EXPECT(read_on(&opened.reader, 1, data) < 0);
        EXPECT_STATUS(read_at(&opened.reader, 0, SMALL_BLOCK, data), ZPZ_OK);
        EXPECT_STATUS(read_at(&opened.reader, 2 * SMALL_BLOCK, data.size, data), ZPZ_STREAM_END);
        close_up(&opened);
        coded.data[position] ^= 0x10;
    }
    bytes_free(&coded);
    bytes_free(&data);
}
END_TEST

START_TEST(a_dictionary_is_asked_for_where_it_is_needed)
{
    zpz_options options = small_blocks(ZPZ_METHOD_AUTO);
    struct bytes words = sample(SAMPLE_TEXT, 500, 4);
    struct bytes data = sample(SAMPLE_TEXT, 3000, 5);
    struct driver encoder;
    driver_start(&encoder, ZPZ_ENCODE, &options, UNSPLIT);
    EXPECT_STATUS(zpz_set_dictionary(&encoder.stream, words.data, words.size), ZPZ_OK);
    EXPECT_STATUS(driver_flush(&encoder, data, ZPZ_FINISH), ZPZ_STREAM_END);

    struct opened opened;
    open_on(&opened, encoder.output, with_threads(_i));
    EXPECT_STATUS(read_at(&opened.reader, 2000, 100, data), ZPZ_OK);
    EXPECT_STATUS(read_at(&opened.reader, 10, 100, data), ZPZ_E_DICTIONARY);
    zpz_reader_set_dictionary(&opened.reader, words.data, words.size - 1);
    EXPECT_STATUS(read_on(&opened.reader, 100, data), ZPZ_E_DICTIONARY);
    zpz_reader_set_dictionary(&opened.reader, words.data, words.size);
    EXPECT_STATUS(read_on(&opened.reader, 3000, data), ZPZ_STREAM_END);
    EXPECT_STATUS(read_at(&opened.reader, 0, 3000, data), ZPZ_OK);
    close_up(&opened);
    driver_end(&encoder);
    bytes_free(&data);
    bytes_free(&words);
}
END_TEST

START_TEST(after_a_failed_read_or_allocation_a_seek_goes_on)
{
    struct bytes data = sample(SAMPLE_TEXT, 7000, 6);
    struct bytes coded = encode_joined(data);
    for (int is_memory = 0; is_memory < 2; is_memory++) {
        zpz_status status = ZPZ_E_IO;
        for (uint64_t failing = 1; status < 0; failing++) {
            NOTE_CASE("kind %d, call %u", is_memory, (unsigned)failing);
            struct opened opened;
            open_on(&opened, coded, with_threads(_i));
            opened.file.longest_read = 900;
            opened.file.fail_at = is_memory ? 0 : opened.file.reads + failing;
            opened.allocator.fail_at = is_memory ? opened.allocator.requests + failing : 0;
            status = read_at(&opened.reader, 1500, data.size, data);
            if (status < 0)
                EXPECT(is_memory ? status == ZPZ_E_MEMORY : status == ZPZ_E_IO && errno == EIO);
            EXPECT(status < 0 || failing > 1 || _i > 0);
            opened.file.fail_at = 0;
            allocator_stop_failing(&opened.allocator);
            EXPECT_STATUS(read_at(&opened.reader, 0, data.size, data), ZPZ_OK);
            close_up(&opened);
        }
    }
    bytes_free(&coded);
    bytes_free(&data);
}
END_TEST

START_TEST(the_limits_hold)
{
    zpz_options options = with_threads(_i);
    options.block_size = 100000;
    struct bytes data = sample(SAMPLE_TEXT, 300000, 7);
    struct bytes coded = encode(&options, data);
    struct opened opened;

    options.memory_limit = 200000;
    open_on(&opened, coded, options);
    EXPECT_STATUS(read_on(&opened.reader, 1, data), ZPZ_E_LIMIT);
    options.memory_limit = opened.reader.memory_wanted;
    options.output_limit = 250000;
    close_up(&opened);

    open_on(&opened, coded, options);
    EXPECT_STATUS(read_at(&opened.reader, 90000, 200000, data), ZPZ_OK);
    EXPECT_STATUS(read_at(&opened.reader, 0, 50001, data), ZPZ_E_LIMIT);
    EXPECT_EQ(opened.reader.offset, 50000);
    close_up(&opened);
    EXPECT_AT_MOST(opened.allocator.peak_bytes, options.memory_limit);
    bytes_free(&coded);
    bytes_free(&data);
}
END_TEST

START_TEST(bad_arguments)
{
    struct bytes coded = encode(NULL, TEXT("a"));
    struct opened opened;
    zpz_block block;
    size_t count = 0;
    open_on(&opened, coded, with_threads(_i));
    EXPECT_STATUS(zpz_reader_read(&opened.reader, NULL, 1, &count), ZPZ_E_USAGE);
    EXPECT_STATUS(zpz_reader_read(&opened.reader, NULL, 0, NULL), ZPZ_E_USAGE);
    EXPECT_STATUS(zpz_reader_block(&opened.reader, 1, &block), ZPZ_E_USAGE);
    EXPECT_STATUS(zpz_reader_select(&opened.reader, UINT64_MAX, UINT64_MAX), ZPZ_OK);
    EXPECT_STATUS(zpz_reader_read(&opened.reader, coded.data, 1, &count), ZPZ_STREAM_END);
    EXPECT_STATUS(read_at(&opened.reader, 0, 1, TEXT("a")), ZPZ_OK);
    close_up(&opened);
    EXPECT_STATUS(zpz_reader_seek(&opened.reader, 0), ZPZ_E_USAGE);
    EXPECT_STATUS(zpz_reader_seek(NULL, 0), ZPZ_E_USAGE);
    bytes_free(&coded);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, seeks_selections_and_reads_in_any_order, 0, 2);
    tcase_add_loop_test(tests, a_kilobyte_of_a_hundred_blocks_takes_one, 0, 2);
    tcase_add_loop_test(tests, damage_concerns_only_its_own_block, 0, 2);
    tcase_add_loop_test(tests, a_dictionary_is_asked_for_where_it_is_needed, 0, 2);
    tcase_add_loop_test(tests, after_a_failed_read_or_allocation_a_seek_goes_on, 0, 2);
    tcase_add_loop_test(tests, the_limits_hold, 0, 2);
    tcase_add_loop_test(tests, bad_arguments, 0, 2);
}
