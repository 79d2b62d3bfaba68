/* SPDX-License-Identifier: BSD-2-Clause */

/* Which format the layer writes, that it reads both, and its settings. */

#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>

#include "../lib/support/source.h"
#include "../lib/support/tar.h"
#include "scratch_file.h"

#define ZPZ  0x8F
#define GZIP 0x1F
#define ZLIB 0x78

#define OLD_GZIP TEXT("\x1F\x8B\x08\0\0\0\0\0\0\x03\xCB\xCF\x49\x01\0\xE5\xD4\x5D\x3F\x03\0\0\0")

static struct bytes deflated(struct bytes data, int windowBits)
{
    struct bytes coded = bytes_new(data.size + 100);
    z_stream stream = {.next_in = data.data,
                       .avail_in = (uInt)data.size,
                       .next_out = coded.data,
                       .avail_out = (uInt)coded.size};
    EXPECT(deflateInit2(&stream, 6, Z_DEFLATED, windowBits, 8, 0) == Z_OK);
    EXPECT(deflate(&stream, Z_FINISH) == Z_STREAM_END && deflateEnd(&stream) == Z_OK);
    coded.size = stream.total_out;
    return coded;
}

static uint8_t first_byte_of_stream(int windowBits)
{
    struct bytes coded = deflated(TEXT("data"), windowBits);
    uint8_t byte = coded.data[0];
    bytes_free(&coded);
    return byte;
}

static uint8_t first_byte_appended(struct bytes old, const char *suffix, bool by_descriptor)
{
    const char *path = scratch_file(old, suffix);
    gzFile file = by_descriptor ? gzdopen(open(path, O_WRONLY | O_APPEND), "w") : gzopen(path, "a");
    EXPECT(gzputs(file, "new") == 3 && gzclose(file) == Z_OK);
    struct bytes content = content_of(path);
    struct bytes data = data_of(path);
    uint8_t byte = content.data[old.size];
    EXPECT_BYTES(data, old.size > 0 ? TEXT("oldnew") : TEXT("new"));
    bytes_free(&data);
    bytes_free(&content);
    remove_scratch_file();
    return byte;
}

START_TEST(the_table_of_what_is_written)
{
    static const struct {
        const char *settings;
        uint8_t stream, named_gz, other_file;
    } rows[] = {
        {"", ZPZ, GZIP, ZPZ}, {"write=deflate", ZLIB, GZIP, GZIP}, {"write=zpz", ZPZ, ZPZ, ZPZ}};
    struct bytes old_zpz = encode(NULL, TEXT("old"));
    uint8_t room[64];
    uLong size = sizeof room;
    EXPECT(zpz_zlib_configure(rows[_i].settings) == Z_OK);
    EXPECT_EQ(first_byte_of_stream(15), rows[_i].stream);
    EXPECT_EQ(first_byte_of_stream(31), GZIP);
    EXPECT_EQ(first_byte_of_stream(-15), 0x4B);
    EXPECT(compress(room, &size, (const Bytef *)"data", 4) == Z_OK && room[0] == rows[_i].stream);
    EXPECT_EQ(first_byte_appended(NO_BYTES, ".gz", false), rows[_i].named_gz);
    EXPECT_EQ(first_byte_appended(NO_BYTES, ".tgz", false), rows[_i].named_gz);
    for (int by_descriptor = 0; by_descriptor < 2; by_descriptor++) {
        EXPECT_EQ(first_byte_appended(NO_BYTES, ".log", by_descriptor), rows[_i].other_file);
        EXPECT_EQ(first_byte_appended(OLD_GZIP, ".zpz", by_descriptor), GZIP);
        EXPECT_EQ(first_byte_appended(old_zpz, ".gz", by_descriptor), ZPZ);
    }
    bytes_free(&old_zpz);
}
END_TEST

static void *append_lines(void *path)
{
    for (int i = 0; i < 100; i++) {
        gzFile file = gzopen(path, "a");
        EXPECT(gzputs(file, "x") == 1 && gzflush(file, Z_SYNC_FLUSH) == Z_OK);
        EXPECT(gzputs(file, "\n") == 1 && gzclose(file) == Z_OK);
    }
    return NULL;
}

START_TEST(appenders_take_turns)
{
    char *path = (char *)scratch_file(NO_BYTES, ".log");
    pthread_t thread;
    int status = 0;
    pid_t child = _i == 0 ? fork() : -1;
    EXPECT(_i == 0 || pthread_create(&thread, NULL, append_lines, path) == 0);
    append_lines(path);
    if (child == 0)
        _exit(0);
    EXPECT(_i == 0 ? waitpid(child, &status, 0) == child : pthread_join(thread, NULL) == 0);
    struct bytes data = data_of(path);
    EXPECT(status == 0 && data.size == 400);
    bytes_free(&data);
    remove_scratch_file();
}
END_TEST

static int inflate_all(z_stream *stream, struct bytes coded, struct bytes room)
{
    stream->next_in = coded.data;
    stream->avail_in = (uInt)coded.size;
    stream->next_out = room.data;
    stream->avail_out = (uInt)room.size;
    return inflate(stream, Z_NO_FLUSH);
}

START_TEST(each_reset_looks_at_the_first_byte_again)
{
    struct bytes data = sample(SAMPLE_TEXT, 3000, 1);
    struct bytes coded[] = {deflated(data, 15), deflated(data, 31)};
    struct bytes room = bytes_new(data.size);
    z_stream stream = {0};
    EXPECT(inflateInit2(&stream, _i == 0 ? 31 : 47) == Z_OK);
    for (size_t i = 0; i < 4; i++) {
        gz_header header = {0};
        EXPECT(inflateGetHeader(&stream, &header) == Z_OK && header.done == 0);
        EXPECT(inflate_all(&stream, coded[i % 2], room) == Z_STREAM_END);
        EXPECT(header.done == (i % 2 == 0 ? -1 : 1));
        EXPECT_BYTES(room, data);
        EXPECT(inflateReset(&stream) == Z_OK);
    }
    EXPECT(inflateReset2(&stream, -15) == Z_OK);
    EXPECT(inflate_all(&stream, coded[0], room) == Z_DATA_ERROR);
    EXPECT_MENTION(stream.msg, "invalid block type");
    EXPECT(inflateEnd(&stream) == Z_OK);
    bytes_free(&room);
    bytes_free(&coded[1]);
    bytes_free(&coded[0]);
    bytes_free(&data);
}
END_TEST

START_TEST(a_search_finds_either_format)
{
    struct bytes data = sample(SAMPLE_TEXT, 2000, 1);
    struct bytes coded = bytes_new(4000);
    struct bytes room = bytes_new(data.size);
    z_stream stream = {
        .next_in = data.data, .avail_in = 1000, .next_out = coded.data, .avail_out = 4000};
    EXPECT(zpz_zlib_configure(_i % 2 == 0 ? "" : "write=deflate") == Z_OK);
    EXPECT(deflateInit(&stream, 6) == Z_OK && deflate(&stream, Z_FULL_FLUSH) == Z_OK);
    stream.avail_in = 1000;
    EXPECT(deflate(&stream, Z_FULL_FLUSH) == Z_OK);
    coded.size = stream.total_out;
    deflateEnd(&stream);
    coded.data[0] = 0x77;

    EXPECT(inflateInit(&stream) == Z_OK);
    EXPECT(_i < 2 || inflate_all(&stream, bytes_head(coded, 10), room) == Z_DATA_ERROR);
    stream.next_in = coded.data + 10;
    do
        stream.avail_in = 1;
    while (inflateSync(&stream) == Z_DATA_ERROR && stream.next_in < coded.data + coded.size);
    EXPECT(inflate_all(&stream, bytes_tail(coded, (size_t)(stream.next_in - coded.data)), room) ==
           Z_OK);
    EXPECT_BYTES(bytes_head(room, room.size - stream.avail_out), bytes_tail(data, 1000));
    EXPECT(inflateEnd(&stream) == Z_OK);
    bytes_free(&room);
    bytes_free(&coded);
    bytes_free(&data);
}
END_TEST

START_TEST(one_search_leaves_a_damaged_block_with_tar_headers)
{
    struct bytes data = sample_tar(300000, 1);
    struct bytes room = bytes_new(data.size);
    zpz_options options = default_options();
    options.level = 1;
    options.block_size = 131072;
    struct bytes coded = encode(&options, data);
    z_stream stream = {0};
    coded.data[1000] ^= 1;
    EXPECT(inflateInit(&stream) == Z_OK);
    EXPECT(inflate_all(&stream, coded, room) == Z_DATA_ERROR);
    EXPECT(inflateSync(&stream) == Z_OK);
    EXPECT(inflate_all(&stream, bytes_tail(coded, (size_t)(stream.next_in - coded.data)), room) ==
           Z_STREAM_END);
    EXPECT_BYTES(bytes_head(room, room.size - stream.avail_out), bytes_tail(data, 131072));
    EXPECT(inflateEnd(&stream) == Z_OK);
    bytes_free(&room);
    bytes_free(&coded);
    bytes_free(&data);
}
END_TEST

START_TEST(members_may_be_mixed_and_other_data_is_plain)
{
    static const char *const others[] = {"B", "PK", "\3757zXZ", "7z\xBC", "\x1F", "\x8F\xFFtext"};
    struct bytes other = {(uint8_t *)others[_i], strlen(others[_i]), 0};
    struct bytes zpz = encode(NULL, TEXT("zpz"));
    struct bytes content = NO_BYTES;
    struct bytes data = data_of(scratch_file(other, ""));
    EXPECT_BYTES(data, other);
    bytes_free(&data);
    for (int i = 0; i < 4; i++)
        bytes_append(&content, (i + _i) % 2 == 0 ? OLD_GZIP : zpz);
    bytes_append(&content, other);
    data = data_of(scratch_file(content, ""));
    EXPECT_BYTES(data, _i % 2 == 0 ? TEXT("oldzpzoldzpz") : TEXT("zpzoldzpzold"));
    remove_scratch_file();
    bytes_free(&data);
    bytes_free(&content);
    bytes_free(&zpz);
}
END_TEST

/* Settings */

static const char *const bad_settings[] = {"write",
                                           "write=gzip",
                                           "level=3",
                                           "threads=many",
                                           "block-size=1",
                                           "window=1M,format-version=1",
                                           "memory-limit=1X",
                                           "write=zpz, threads=2",
                                           "format=bzz",
                                           "output-limit=1",
                                           "fast-decode=1,format-version=1"};

START_TEST(a_bad_setting_is_an_error)
{
    uint8_t room[64];
    uLong size = sizeof room;
    z_stream stream = {0};
    EXPECT(setenv("ZPZ_ZLIB_OPTIONS", bad_settings[_i], 1) == 0);
    EXPECT(zpz_zlib_configure(NULL) == Z_STREAM_ERROR);
    EXPECT(deflateInit2(&stream, 6, Z_DEFLATED, 31, 8, 0) == Z_STREAM_ERROR && stream.msg != NULL);
    EXPECT(inflateInit(&stream) == Z_STREAM_ERROR && stream.msg != NULL);
    EXPECT(compress(room, &size, room, 1) == Z_STREAM_ERROR);
    EXPECT(uncompress(room, &size, room, 1) == Z_STREAM_ERROR);
    EXPECT(gzopen("/dev/null", "r") == NULL && errno == EINVAL);

    EXPECT(zpz_zlib_configure("write=deflate") == Z_OK);
    EXPECT(zpz_zlib_configure(bad_settings[_i]) == Z_STREAM_ERROR);
    EXPECT_EQ(first_byte_of_stream(15), ZLIB);
}
END_TEST

START_TEST(settings_reach_the_encoder_and_the_decoder)
{
    struct bytes data = sample_repeats(400000, 200000, 1);
    struct bytes room = bytes_new(data.size);
    zpz_options options = default_options();
    z_stream stream = {0};
    options.block_size = 65536;
    options.window = _i == 0 ? 1 << 20 : 0;
    options.format_version = _i;
    EXPECT(setenv("ZPZ_ZLIB_OPTIONS",
                  _i == 0 ? "threads=3,block-size=64K,window=1MiB"
                          : "block-size=64k,format-version=1,threads=2",
                  1) == 0);
    struct bytes coded = deflated(data, 15);
    struct bytes wanted = encode(&options, data);
    EXPECT_BYTES(coded, wanted);

    /* With threads too, all that has arrived comes out. */
    EXPECT(inflateInit(&stream) == Z_OK);
    EXPECT(inflate_all(&stream, bytes_head(coded, coded.size - 1), room) == Z_OK);
    EXPECT_BYTES(room, data);
    EXPECT(inflateEnd(&stream) == Z_OK);
    struct bytes read = data_of(scratch_file(coded, ""));
    EXPECT_BYTES(read, data);
    remove_scratch_file();
    bytes_free(&read);
    bytes_free(&wanted);
    bytes_free(&coded);
    bytes_free(&room);
    bytes_free(&data);
}
END_TEST

/* A small window asks for little memory, which has a method of its own. */
START_TEST(fast_decode_chooses_the_method)
{
    struct bytes data = sample(SAMPLE_TEXT, 100000, 1);
    int window_bits = _i == 0 ? 15 : 9;
    zpz_method wanted = _i == 0 ? ZPZ_METHOD_LZ77_OPT : ZPZ_METHOD_LZ77;
    for (int is_on = 0; is_on <= 1; is_on++) {
        EXPECT(zpz_zlib_configure(is_on ? "fast-decode=1" : "fast-decode=0") == Z_OK);
        struct bytes coded = deflated(data, window_bits);
        EXPECT((first_method(coded) == wanted) == is_on);
        expect_decodes_to(NULL, coded, data);
        bytes_free(&coded);
    }
    bytes_free(&data);
}
END_TEST

START_TEST(a_memory_limit_stops_a_decoder_and_shrinks_an_encoders_blocks)
{
    struct bytes data = sample(SAMPLE_ZEROS, 8000000, 1);
    struct bytes large = deflated(data, 15);
    uLong size = data.size;
    z_stream stream = {0};
    int error = Z_OK;
    EXPECT(zpz_zlib_configure("memory-limit=6M") == Z_OK);
    EXPECT(uncompress(data.data, &size, large.data, large.size) == Z_MEM_ERROR);
    EXPECT(inflateInit(&stream) == Z_OK && inflate_all(&stream, large, data) == Z_MEM_ERROR);
    EXPECT_MENTION(stream.msg, "limit");
    EXPECT(inflateEnd(&stream) == Z_OK);
    gzFile file = gzopen(scratch_file(large, ""), "r");
    EXPECT(gzgetc(file) == -1 && gzerror(file, &error) != NULL && error == Z_MEM_ERROR);
    gzclose(file);
    remove_scratch_file();

    file = gzopen(scratch_file(NO_BYTES, ""), "w1");
    EXPECT(gzputc(file, 0) == 0 && gzsetparams(file, 9, Z_DEFAULT_STRATEGY) == Z_OK);
    EXPECT(gzwrite(file, data.data, 3000000) == 3000000 && gzclose(file) == Z_OK);
    remove_scratch_file();

    struct bytes small = deflated(data, 15);
    size = data.size;
    EXPECT(uncompress(data.data, &size, small.data, small.size) == Z_OK && size == data.size);
    bytes_free(&small);
    bytes_free(&large);
    bytes_free(&data);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, the_table_of_what_is_written, 0, 3);
    tcase_add_loop_test(tests, appenders_take_turns, 0, 2);
    tcase_add_loop_test(tests, each_reset_looks_at_the_first_byte_again, 0, 2);
    tcase_add_loop_test(tests, a_search_finds_either_format, 0, 4);
    tcase_add_test(tests, one_search_leaves_a_damaged_block_with_tar_headers);
    tcase_add_loop_test(tests, members_may_be_mixed_and_other_data_is_plain, 0, 6);
    tcase_add_loop_test(tests, a_bad_setting_is_an_error, 0, COUNT_OF(bad_settings));
    tcase_add_loop_test(tests, settings_reach_the_encoder_and_the_decoder, 0, 2);
    tcase_add_loop_test(tests, fast_decode_chooses_the_method, 0, 2);
    tcase_add_test(tests, a_memory_limit_stops_a_decoder_and_shrinks_an_encoders_blocks);
}
