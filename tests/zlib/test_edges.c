/* SPDX-License-Identifier: BSD-2-Clause */

/* The layer's rarer calls and its refusals, held against zlib's header and the layer's manual. */

#include <fcntl.h>
#include <limits.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "scratch_file.h"

/* The file has no name afterwards. */
static gzFile open_content(struct bytes content, const char *mode)
{
    gzFile file = gzopen(scratch_file(content, ""), mode);
    EXPECT(file != NULL);
    remove_scratch_file();
    return file;
}

static gzFile open_coded(struct bytes data)
{
    struct bytes coded = encode(NULL, data);
    gzFile file = open_content(coded, "r");
    bytes_free(&coded);
    return file;
}

static void expect_gz_error(gzFile file, int wanted, const char *word)
{
    int error = Z_OK;
    EXPECT_MENTION(gzerror(file, &error), word);
    EXPECT(error == wanted);
}

START_TEST(items_are_written_and_read_whole)
{
    char room[16] = "";
    struct stat status;
    const char *path = scratch_file(NO_BYTES, "");
    gzFile file = gzopen(path, "we");
    EXPECT(gzbuffer(file, UINT_MAX) == -1 && gzbuffer(file, 4096) == 0);
    EXPECT_EQ(gzfwrite("abcdefghijkl", 4, 3, file), 3);
    EXPECT_EQ(gzfwrite("", 0, 3, file), 0);
    EXPECT_EQ(gzfread(room, 1, 1, file), 0);
    EXPECT(gzbuffer(file, 4096) == -1);
    EXPECT(gzrewind(file) == -1 && gzseek(file, 1, SEEK_SET) == -1);
    EXPECT(gzflush(file, Z_FINISH) == Z_OK && stat(path, &status) == 0);
    EXPECT(gzoffset(file) == status.st_size);
    EXPECT(gzclose_r(file) == Z_STREAM_ERROR && gzclose_w(file) == Z_OK);

    file = gzopen(path, "r");
    EXPECT(gzoffset(file) == 0);
    EXPECT_EQ(gzfwrite("a", 1, 1, file), 0);
    EXPECT_EQ(gzfread(room, 0, 3, file), 0);
    EXPECT_EQ(gzfread(room, 5, 3, file), 2);
    EXPECT(strcmp(room, "abcdefghijkl") == 0 && gzeof(file));
    EXPECT(gzoffset(file) == status.st_size);
    EXPECT(gzclose_w(file) == Z_STREAM_ERROR && gzclose_r(file) == Z_OK);
    remove_scratch_file();
}
END_TEST

START_TEST(lengths_that_do_not_fit)
{
    char room[1] = "";
    bool counts_items = _i == 1;
    gzFile reader = open_coded(TEXT("data"));
    gzFile writer = open_content(NO_BYTES, "w");
    if (counts_items) {
        EXPECT_EQ(gzfread(room, 2, SIZE_MAX / 2 + 1, reader), 0);
        EXPECT_EQ(gzfwrite(room, 2, SIZE_MAX / 2 + 1, writer), 0);
    } else {
        EXPECT(gzread(reader, room, (unsigned)INT_MAX + 1) == -1);
        EXPECT(gzwrite(writer, room, (unsigned)INT_MAX + 1) == 0);
    }
    expect_gz_error(reader, Z_STREAM_ERROR, "does not fit");
    expect_gz_error(writer, Z_STREAM_ERROR, "does not fit");
    EXPECT(room[0] == '\0' && gzclose(reader) == Z_OK);
    EXPECT(gzputc(writer, 'a') == -1 && gzprintf(writer, "a") == Z_STREAM_ERROR);
    gzclearerr(writer);
    EXPECT(gzclose(writer) == Z_STREAM_ERROR);
}
END_TEST

START_TEST(a_null_file)
{
    char room[2];
    EXPECT(gzopen(NULL, "r") == NULL && gzdopen(-1, "r") == NULL);
    EXPECT(gzread(NULL, room, 1) == -1 && gzgets(NULL, room, 2) == NULL && gzgetc(NULL) == -1);
    EXPECT(gzwrite(NULL, "a", 1) == 0 && gzsetparams(NULL, 1, 0) == Z_STREAM_ERROR);
    EXPECT(gztell(NULL) == -1 && gzoffset(NULL) == -1 && gzbuffer(NULL, 1) == -1);
    EXPECT(gzeof(NULL) == 0 && gzdirect(NULL) == 0 && gzerror(NULL, NULL) == NULL);
    EXPECT(gzclose(NULL) == Z_STREAM_ERROR);
}
END_TEST

START_TEST(a_seek_past_the_end_stops_there)
{
    gzFile file = open_coded(TEXT("data"));
    EXPECT(gzseek(file, 0, SEEK_END) == -1 && gzseek(file, -1, SEEK_CUR) == -1);
    EXPECT(gzseek(file, 100, SEEK_SET) == 100);
    EXPECT(gzgetc(file) == -1 && gzeof(file) && gztell(file) == 4);
    EXPECT(gzseek(file, -1, SEEK_CUR) == 3 && gzgetc(file) == 'a');
    EXPECT(gzclose(file) == Z_OK);
}
END_TEST

START_TEST(any_amount_can_be_pushed_back)
{
    gzFile file = open_coded(TEXT("data"));
    size_t count = 0;
    EXPECT(gzgetc(file) == 'd');
    while (count < 300000 && gzungetc('x', file) == 'x')
        count++;
    EXPECT_EQ(count, 300000);
    for (; count > 0; count--)
        EXPECT(gzgetc(file) == 'x');
    EXPECT(gzgetc(file) == 'a' && gzseek(file, 0, SEEK_SET) == 0);
    EXPECT(gzgetc(file) == 'd' && gzclose(file) == Z_OK);
}
END_TEST

START_TEST(files_that_cannot_be_read)
{
    char room[8];
    gzFile file = open_content(TEXT("\x1F\x8B\x08 and so on"), "r");
    EXPECT(gzdirect(file) == 0 && gzread(file, room, sizeof room) == -1);
    expect_gz_error(file, Z_DATA_ERROR, "unknown header flags");
    EXPECT(gzclose(file) == Z_OK);

    struct bytes coded = encode(NULL, TEXT("data"));
    coded.data[coded.size / 2] ^= 1;
    file = open_content(coded, "r");
    EXPECT(gzread(file, room, sizeof room) == -1);
    expect_gz_error(file, Z_DATA_ERROR, "damaged");
    EXPECT(gzclose(file) == Z_OK);
    bytes_free(&coded);

    file = gzdopen(open("/dev/null", O_WRONLY), "r");
    EXPECT(gzread(file, room, sizeof room) == -1);
    expect_gz_error(file, Z_ERRNO, "<fd:");
    EXPECT(gzclose(file) == Z_OK);
}
END_TEST

START_TEST(a_failed_write_is_reported_to_the_end)
{
    gzFile file = gzdopen(open("/dev/null", O_RDONLY), "w");
    expect_gz_error(file, Z_ERRNO, "<fd:");
    EXPECT(gzputs(file, "data") == -1 && gzclose(file) == Z_ERRNO);

    /* Appending writes nothing until there is data, unless the file is known to be empty. */
    int ends[2];
    EXPECT(pipe(ends) == 0 && close(ends[1]) == 0);
    file = gzdopen(ends[0], "a");
    EXPECT(gzseek(file, 5000, SEEK_SET) == 5000);
    EXPECT(gzflush(file, Z_SYNC_FLUSH) == Z_ERRNO);
    expect_gz_error(file, Z_ERRNO, "<fd:");
    EXPECT(gzputs(file, "more") == -1 && gzclose(file) == Z_ERRNO);
}
END_TEST

START_TEST(a_program_keeps_its_own_names)
{
#if defined(crc32) || defined(compress) || !defined(ZLIB_H)
#error "the header must define ZLIB_H, and no function's name"
#endif
    struct {
        uLong crc32;
    } entry = {crc32(0, (const Bytef *)"a", 1)};
    EXPECT_EQ(entry.crc32, 0xE8B7BE43);
    EXPECT_EQ(crc32_combine64(entry.crc32, 0, 0), entry.crc32);
    EXPECT(crc32_combine(1, 2, -1) == 0 && crc32_combine_gen(-1) == 0);
}
END_TEST

/* Streams */

START_TEST(the_bound_suffices_for_noise)
{
    struct bytes data = sample(SAMPLE_RANDOM, 5000, 1);
    z_stream stream = {.next_in = data.data, .avail_in = (uInt)data.size};
    unsigned pending = 1;
    int bits = 1;
    EXPECT(deflateInit(&stream, Z_DEFAULT_COMPRESSION) == Z_OK);
    struct bytes coded = bytes_new(deflateBound(&stream, data.size));
    stream.next_out = coded.data;
    EXPECT(deflate(&stream, Z_FINISH) == Z_BUF_ERROR && stream.total_in == 0);
    stream.avail_out = (uInt)coded.size;
    EXPECT(deflate(&stream, Z_FINISH) == Z_STREAM_END);
    EXPECT(deflatePending(&stream, &pending, &bits) == Z_OK && pending == 0 && bits == 0);
    expect_decodes_to(NULL, bytes_head(coded, stream.total_out), data);
    EXPECT(deflateEnd(&stream) == Z_OK);
    bytes_free(&coded);
    bytes_free(&data);
}
END_TEST

START_TEST(calls_on_the_wrong_stream_or_with_bad_arguments)
{
    z_stream stream = {0};
    gz_header header = {0};
    EXPECT(deflateInit_(&stream, 1, "0", sizeof stream) == Z_VERSION_ERROR);
    EXPECT(inflateInit_(&stream, ZLIB_VERSION, 1) == Z_VERSION_ERROR);
    EXPECT(deflateInit(NULL, 1) == Z_STREAM_ERROR && inflateInit(NULL) == Z_STREAM_ERROR);

    EXPECT(deflateInit(&stream, 1) == Z_OK);
    EXPECT(deflateSetHeader(&stream, &header) == Z_STREAM_ERROR);
    EXPECT(deflateParams(&stream, 10, 0) == Z_STREAM_ERROR);
    EXPECT(deflateCopy(&stream, &stream) == Z_STREAM_ERROR);
    EXPECT(inflate(&stream, Z_NO_FLUSH) == Z_STREAM_ERROR);
    EXPECT(inflateReset(&stream) == Z_STREAM_ERROR && inflateSync(&stream) == Z_STREAM_ERROR);
    EXPECT(inflateBack(&stream, NULL, NULL, NULL, NULL) == Z_STREAM_ERROR);
    EXPECT(inflateBackEnd(&stream) == Z_STREAM_ERROR);
    EXPECT(deflateEnd(&stream) == Z_OK);

    EXPECT(inflateInit(&stream) == Z_OK);
    EXPECT(inflateReset2(&stream, 7) == Z_STREAM_ERROR);
    EXPECT(inflateGetHeader(&stream, &header) == Z_STREAM_ERROR);
    EXPECT(inflateSync(&stream) == Z_BUF_ERROR);
    EXPECT(deflate(&stream, Z_NO_FLUSH) == Z_STREAM_ERROR);
    EXPECT(deflatePending(&stream, NULL, NULL) == Z_STREAM_ERROR);
    EXPECT(inflateEnd(&stream) == Z_OK);
}
END_TEST

static void *hook_alloc(void *opaque, uInt items, uInt size)
{
    return allocator_alloc(opaque, (size_t)items * size);
}

START_TEST(each_refused_allocation_of_a_start_or_a_copy)
{
    for (uint64_t at = 1, refusals = 1; refusals > 0; at++) {
        NOTE_CASE("request %u", (unsigned)at);
        struct allocator allocator = {.fail_at = at};
        z_stream stream = {.zalloc = hook_alloc, .zfree = allocator_free, .opaque = &allocator};
        z_stream copy = {0};
        int status = deflateInit(&stream, 1);
        if (status == Z_OK)
            status = deflateCopy(&copy, &stream);
        refusals = allocator.refusals;
        EXPECT(status == (refusals > 0 ? Z_MEM_ERROR : Z_OK));
        EXPECT(deflateEnd(&copy) == (refusals > 0 ? Z_STREAM_ERROR : Z_OK));
        deflateEnd(&stream);
        EXPECT_EQ(allocator.live_blocks, 0);
    }
}
END_TEST

START_TEST(a_small_file_gets_the_full_header)
{
    char room[8] = "";
    const char *path = scratch_file(TEXT("x"), "");
    gzFile file = gzopen(path, _i == 0 ? "w" : "a");
    EXPECT(gzputs(file, "hi") == 2 && gzclose(file) == Z_OK);
    int fd = open(path, O_RDONLY);
    EXPECT(pread(fd, room, 6, _i) == 6 && close(fd) == 0);
    remove_scratch_file();
    EXPECT(memcmp(room, "\x8F\xFA\xF0\xDA\x00\x03", 6) == 0);
}
END_TEST

/* One that needs a newer zpz must not pass for other data, which is dropped without a word. */
START_TEST(short_frames_are_read)
{
    char room[8] = "";
    struct bytes frame = encode(NULL, TEXT("hi"));
    struct bytes content = NO_BYTES;
    bytes_append(&content, frame);
    bytes_append_zeros(&content, 3);
    bytes_append(&content, frame);
    bytes_append(&content, TEXT("\x8F\x1C\x05\x01xxxxx"));
    gzFile file = open_content(content, "r");
    EXPECT(gzread(file, room, 4) == 4 && strcmp(room, "hihi") == 0);
    EXPECT(gzread(file, room, 1) == -1);
    expect_gz_error(file, Z_DATA_ERROR, "newer zpz");
    gzclose(file);
    bytes_free(&content);
    bytes_free(&frame);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, items_are_written_and_read_whole);
    tcase_add_loop_test(tests, lengths_that_do_not_fit, 0, 2);
    tcase_add_test(tests, a_null_file);
    tcase_add_loop_test(tests, a_small_file_gets_the_full_header, 0, 2);
    tcase_add_test(tests, short_frames_are_read);
    tcase_add_test(tests, a_seek_past_the_end_stops_there);
    tcase_add_test(tests, any_amount_can_be_pushed_back);
    tcase_add_test(tests, a_program_keeps_its_own_names);
    tcase_add_test(tests, files_that_cannot_be_read);
    tcase_add_test(tests, a_failed_write_is_reported_to_the_end);
    tcase_add_test(tests, the_bound_suffices_for_noise);
    tcase_add_test(tests, calls_on_the_wrong_stream_or_with_bad_arguments);
    tcase_add_test(tests, each_refused_allocation_of_a_start_or_a_copy);
}
