/* SPDX-License-Identifier: BSD-2-Clause */

/* The reader's counts, and what it does with bad files and failing reads. */

#include <errno.h>
#include <stdio.h>

#include <zpz/reader.h>

#include "support/descriptors.h"
#include "support/forge.h"
#include "support/source.h"
#include "support/suite.h"

/* A file, and the counts that a reader should find in it. */
struct file {
    struct bytes coded;
    uint64_t decoded_size;
    uint64_t stream_count;
    uint64_t block_count;
};

/* A full flush after every interval bytes, at most SMALL_BLOCK, makes the block count certain. */
static void add_stream(struct file *file, size_t size, size_t interval, size_t padding)
{
    zpz_options options = small_blocks(ZPZ_METHOD_AUTO);
    options.full_header = 1;
    struct bytes data = sample(SAMPLE_TEXT, size, file->stream_count);
    struct bytes coded = encode_flushed(&options, data, interval, ZPZ_FULL, NULL);
    bytes_append(&file->coded, coded);
    bytes_append_zeros(&file->coded, padding);
    file->decoded_size += size;
    file->stream_count++;
    file->block_count += (size + interval - 1) / interval;
    bytes_free(&coded);
    bytes_free(&data);
}

static struct file joined_file(size_t padding)
{
    struct file file = {0};
    add_stream(&file, 3000, 700, padding);
    add_stream(&file, 0, 1, padding);
    add_stream(&file, 10, 10, padding);
    add_stream(&file, 2 * SMALL_BLOCK, SMALL_BLOCK, padding);
    return file;
}

static void expect_counts(const zpz_reader *reader, const struct file *file)
{
    EXPECT_EQ(reader->coded_size, file->coded.size);
    EXPECT_EQ(reader->decoded_size, file->decoded_size);
    EXPECT_EQ(reader->stream_count, file->stream_count);
    EXPECT_EQ(reader->block_count, file->block_count);
    EXPECT(reader->msg == NULL);
}

/* Returns the reader, closed. */
static zpz_reader open_and_close(struct memory_file *memory)
{
    zpz_source source = memory_source(memory);
    zpz_reader reader = {0};
    EXPECT_STATUS(zpz_reader_open(&reader, &source, NULL), ZPZ_OK);
    zpz_reader_close(&reader);
    zpz_reader_close(&reader);
    return reader;
}

static void expect_reader_counts(const struct file *file, size_t longest_read)
{
    zpz_reader reader =
        open_and_close(&(struct memory_file){.content = file->coded, .longest_read = longest_read});
    expect_counts(&reader, file);
}

START_TEST(one_stream_of_any_block_count)
{
    static const size_t counts[] = {0, 1, 2, 3, 255, 256, 257, 1023, 1024, 1025, 4096, 4097, 9000};
    for (size_t i = 0; i < COUNT_OF(counts); i++) {
        NOTE_CASE("%zu blocks", counts[i]);
        struct file file = {0};
        add_stream(&file, counts[i], 1, 0);
        expect_reader_counts(&file, 0);
        bytes_free(&file.coded);
    }
}
END_TEST

START_TEST(joined_streams_with_padding_and_short_reads)
{
    static const size_t paddings[] = {0, 1, 2, 511, 4096, 10240, 70000};
    for (size_t i = 0; i < COUNT_OF(paddings); i++) {
        NOTE_CASE("padding of %zu", paddings[i]);
        struct file file = joined_file(paddings[i]);
        expect_reader_counts(&file, 0);
        expect_reader_counts(&file, 1);
        expect_reader_counts(&file, 7);
        bytes_free(&file.coded);
    }
}
END_TEST

START_TEST(a_chain_restarts_once_for_each_block_size)
{
    zpz_options options = method_options(_i);
    struct bytes data = sample(SAMPLE_TEXT, 10 * SMALL_BLOCK, 1);
    struct bytes coded = encode_flushed(&options, data, 100, ZPZ_SYNC, NULL);
    zpz_reader reader = open_and_close(&(struct memory_file){.content = coded});
    EXPECT_EQ(reader.decoded_size, data.size);
    EXPECT(reader.block_count >= 10);
    EXPECT_AT_MOST(reader.block_count, data.size / 100 + 1);
    bytes_free(&coded);
    bytes_free(&data);
}
END_TEST

START_TEST(a_stored_file_is_neither_counted_nor_read)
{
    struct file inner = joined_file(100000);
    zpz_options options = default_options();
    options.method = ZPZ_METHOD_STORED;
    options.block_size = 100000;
    struct file outer = {encode(&options, inner.coded), inner.coded.size, 1, 5};

    struct memory_file memory = {.content = outer.coded};
    zpz_reader reader = open_and_close(&memory);
    expect_counts(&reader, &outer);
    EXPECT_AT_MOST(memory.bytes_read, outer.coded.size / 4);
    for (size_t size = 0; size < 6000; size++)
        EXPECT(reader_verdict(bytes_head(outer.coded, size)) < 0);
    bytes_free(&outer.coded);
    bytes_free(&inner.coded);
}
END_TEST

START_TEST(every_prefix_is_refused)
{
    struct file file = {0};
    add_stream(&file, 600, 200, 0);
    for (size_t size = 0; size < file.coded.size; size++) {
        NOTE_CASE("%zu of %zu bytes", size, file.coded.size);
        zpz_status status = reader_verdict(bytes_head(file.coded, size));
        EXPECT(status == ZPZ_E_TRUNCATED || status == ZPZ_E_DATA || status == ZPZ_E_FORMAT);
    }
    bytes_free(&file.coded);
}
END_TEST

START_TEST(damage_outside_the_blocks_is_noticed)
{
    zpz_options options = small_blocks(ZPZ_METHOD_AUTO);
    struct bytes data = sample(SAMPLE_TEXT, 600, 2);
    size_t cuts[3];
    struct bytes coded = encode_flushed(&options, data, 200, ZPZ_FULL, cuts);

    for (size_t position = 0; position < coded.size; position++) {
        for (unsigned bit = 0; bit < 8 && (position < HEADER_SIZE || position >= cuts[2]); bit++) {
            NOTE_CASE("byte %zu of %zu, bit %u", position, coded.size, bit);
            coded.data[position] ^= (uint8_t)(1U << bit);
            EXPECT(reader_verdict(coded) < 0);
            coded.data[position] ^= (uint8_t)(1U << bit);
        }
    }
    bytes_free(&coded);
    bytes_free(&data);
}
END_TEST

START_TEST(foreign_data_is_refused_wherever_it_stands)
{
    struct bytes text = sample(SAMPLE_TEXT, 100, 3);
    struct bytes zeros = bytes_new(100);
    zpz_options options = default_options();
    options.full_header = _i;
    struct bytes coded = encode(&options, text);
    EXPECT_STATUS(reader_verdict(text), ZPZ_E_FORMAT);
    EXPECT_STATUS(reader_verdict(zeros), ZPZ_E_FORMAT);

    const struct bytes layouts[][3] = {{text, coded, NO_BYTES},
                                       {zeros, coded, NO_BYTES},
                                       {coded, text, NO_BYTES},
                                       {coded, text, coded},
                                       {coded, bytes_head(coded, 30), coded}};
    for (size_t i = 0; i < COUNT_OF(layouts); i++) {
        NOTE_CASE("layout %zu", i);
        struct bytes file = NO_BYTES;
        for (size_t part = 0; part < COUNT_OF(layouts[i]); part++)
            bytes_append(&file, layouts[i][part]);
        EXPECT(reader_verdict(file) < 0);
        bytes_free(&file);
    }
    bytes_free(&coded);
    bytes_free(&zeros);
    bytes_free(&text);
}
END_TEST

START_TEST(any_read_may_fail)
{
    struct file file = joined_file(3);
    struct memory_file sound = {.content = file.coded};
    open_and_close(&sound);
    for (uint64_t failing = 1; failing <= sound.reads; failing++) {
        struct memory_file memory = {.content = file.coded, .fail_at = failing};
        zpz_source source = memory_source(&memory);
        struct allocator allocator = {0};
        zpz_reader reader = {0};
        USE_ALLOCATOR(&reader, &allocator);
        errno = 0;
        EXPECT_STATUS(zpz_reader_open(&reader, &source, NULL), ZPZ_E_IO);
        EXPECT(errno == EIO && reader.msg != NULL);
        EXPECT_EQ(allocator.live_blocks, 0);
    }
    bytes_free(&file.coded);
}
END_TEST

START_TEST(a_source_shorter_than_it_says)
{
    struct file file = joined_file(0);
    struct memory_file memory = {.content = file.coded};
    zpz_source source = memory_source(&memory);
    source.size += _i == 0 ? 1 : UINT64_C(1) << 32;
    zpz_reader reader = {0};
    EXPECT(zpz_reader_open(&reader, &source, NULL) < 0);
    bytes_free(&file.coded);
}
END_TEST

/* Returns the status of opening, after checking the counts if it succeeded. */
static zpz_status open_with(const struct file *file, struct allocator *allocator,
                            uint64_t memory_limit)
{
    struct memory_file memory = {.content = file->coded};
    zpz_source source = memory_source(&memory);
    zpz_options options = default_options();
    options.memory_limit = memory_limit;
    zpz_reader reader = {0};
    USE_ALLOCATOR(&reader, allocator);
    zpz_status status = zpz_reader_open(&reader, &source, &options);
    if (status == ZPZ_OK) {
        expect_counts(&reader, file);
        zpz_reader_close(&reader);
    }
    EXPECT_EQ(allocator->live_blocks, 0);
    return status;
}

START_TEST(failed_allocations_and_the_memory_limit)
{
    struct file file = joined_file(0);
    add_stream(&file, 3000, 1, 0);
    struct allocator free_run = {0};
    EXPECT_STATUS(open_with(&file, &free_run, ZPZ_NO_LIMIT), ZPZ_OK);
    for (uint64_t request = 1; request <= free_run.requests; request++) {
        struct allocator allocator = {.fail_at = request, .keep_failing = true};
        EXPECT_STATUS(open_with(&file, &allocator, ZPZ_NO_LIMIT), ZPZ_E_MEMORY);
    }
    for (uint64_t limit = 4096; limit <= 4 * free_run.peak_bytes + 4096; limit *= 2) {
        struct allocator allocator = {0};
        zpz_status status = open_with(&file, &allocator, limit);
        EXPECT(status == ZPZ_OK || (status == ZPZ_E_LIMIT && limit < 2 * free_run.peak_bytes));
        EXPECT_AT_MOST(allocator.peak_bytes, limit);
    }
    bytes_free(&file.coded);
}
END_TEST

START_TEST(a_descriptor_stays_open_and_in_place)
{
    struct file file = joined_file(5);
    FILE *temporary = tmpfile();
    EXPECT(temporary != NULL);
    int fd = fileno(temporary);
    EXPECT(write(fd, file.coded.data, (unsigned)file.coded.size) == (ssize_t)file.coded.size);
    EXPECT(lseek(fd, 17, SEEK_SET) == 17);

    zpz_reader reader = {0};
    EXPECT_STATUS(zpz_reader_open_fd(&reader, fd, NULL), ZPZ_OK);
    expect_counts(&reader, &file);
    zpz_reader_close(&reader);
    EXPECT(lseek(fd, 0, SEEK_CUR) == 17);
    fclose(temporary);
    bytes_free(&file.coded);
}
END_TEST

START_TEST(a_pipe_is_refused)
{
    int ends[2];
    EXPECT(pipe(ends) == 0);
    zpz_reader reader = {0};
    EXPECT_STATUS(zpz_reader_open_fd(&reader, ends[0], NULL), ZPZ_E_IO);
    EXPECT(errno == ESPIPE);
    close(ends[0]);
    close(ends[1]);
}
END_TEST

START_TEST(bad_arguments)
{
    struct memory_file memory = {.content = encode(NULL, NO_BYTES)};
    zpz_source source = memory_source(&memory);
    zpz_source no_callback = {.size = source.size};
    zpz_options options = default_options();
    options.threads = -1;
    zpz_reader reader = {0};
    zpz_reader one_hook = {.alloc = allocator_alloc};

    EXPECT_STATUS(zpz_reader_open(NULL, &source, NULL), ZPZ_E_USAGE);
    EXPECT_STATUS(zpz_reader_open(&reader, NULL, NULL), ZPZ_E_USAGE);
    EXPECT_STATUS(zpz_reader_open(&reader, &no_callback, NULL), ZPZ_E_USAGE);
    EXPECT_STATUS(zpz_reader_open(&reader, &source, &options), ZPZ_E_USAGE);
    EXPECT_STATUS(zpz_reader_open(&one_hook, &source, NULL), ZPZ_E_USAGE);
    zpz_reader_close(&reader);
    zpz_reader_close(NULL);
    bytes_free(&memory.content);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, one_stream_of_any_block_count);
    tcase_add_test(tests, joined_streams_with_padding_and_short_reads);
    tcase_add_loop_test(tests, a_chain_restarts_once_for_each_block_size, 0, method_count());
    tcase_add_test(tests, a_stored_file_is_neither_counted_nor_read);
    tcase_add_test(tests, every_prefix_is_refused);
    tcase_add_test(tests, damage_outside_the_blocks_is_noticed);
    tcase_add_loop_test(tests, foreign_data_is_refused_wherever_it_stands, 0, 2);
    tcase_add_test(tests, any_read_may_fail);
    tcase_add_loop_test(tests, a_source_shorter_than_it_says, 0, 2);
    tcase_add_test(tests, failed_allocations_and_the_memory_limit);
    tcase_add_test(tests, a_descriptor_stays_open_and_in_place);
    tcase_add_test(tests, a_pipe_is_refused);
    tcase_add_test(tests, bad_arguments);
}
