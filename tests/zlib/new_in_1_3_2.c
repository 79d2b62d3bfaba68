/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * A program for zlib 1.3.2, which uses what that release added. Every expected value is what the
 * real one gives. The argument is "zpz" if the library writes .zpz, "deflate" if it writes deflate
 * with zlib 1.3.2, and "old" if it does so with an older zlib.
 */

#include <errno.h>
#include <fcntl.h>
#include <stdbool.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <zlib.h>

#if ZLIB_VERNUM < 0x1320
#include "mock_1_3_2.h"
#endif

#define CHECK(condition) ((condition) ? (void)0 : fail(__LINE__, #condition))

/* A short count or a failure, that comes from a descriptor that is not ready. */
#define CHECK_STALL(file, condition)                                                               \
    (errno = 0, CHECK(condition),                                                                  \
     CHECK(errno == EAGAIN && error_of(file) == Z_ERRNO && !gzeof(file)))

#define DATA_SIZE 400000

static const char *writes;
static Bytef data[DATA_SIZE];
static Bytef coded[2 * DATA_SIZE];
static Bytef room[2 * DATA_SIZE];

static _Noreturn void fail(int line, const char *condition)
{
    (void)fprintf(stderr, "line %d: %s\n", line, condition);
    exit(1);
}

static int error_of(gzFile file)
{
    int error = Z_OK;
    gzerror(file, &error);
    return error;
}

static bool writes_zpz(void)
{
    return strcmp(writes, "zpz") == 0;
}

/* Buffers and streams */

static void check_compressing(void)
{
    z_size_t size = compressBound_z(1000);
    CHECK(size == compressBound(1000) && (writes_zpz() || size == 1013));
    CHECK(compress_z(coded, NULL, data, 1) == Z_STREAM_ERROR);
    CHECK(compress_z(NULL, &size, data, 1) == Z_STREAM_ERROR);
    CHECK(compress_z(coded, &size, NULL, 1) == Z_STREAM_ERROR && size == compressBound(1000));
    CHECK(compress_z(coded, &size, data, 1000) == Z_OK && *coded == (writes_zpz() ? 0x8F : 0x78));

    uLong old_size = sizeof room;
    CHECK(compress2(room, &old_size, data, 1000, 6) == Z_OK);
    CHECK(old_size == size && memcmp(room, coded, size) == 0);
    CHECK(uncompress(room, &old_size, coded, size) == (size < 1000 ? Z_BUF_ERROR : Z_OK));
    size--;
    CHECK(compress2_z(coded, &size, data, 1000, 6) == Z_BUF_ERROR);
    CHECK(compress2_z(coded, &size, data, 1000, 10) == Z_STREAM_ERROR && size == 0);
}

static void check_uncompressing(z_size_t length)
{
    z_size_t coded_size = sizeof coded;
    CHECK(compress_z(coded, &coded_size, length == 0 ? NULL : data, length) == Z_OK);
    for (z_size_t capacity = 0; capacity <= length + 1; capacity++) {
        z_size_t size = capacity;
        z_size_t used = coded_size + 5;
        int status = uncompress2_z(capacity == 0 ? NULL : room, &size, coded, &used);
        CHECK(status == (capacity < length ? Z_BUF_ERROR : Z_OK));
        CHECK(size == (capacity < length ? capacity : length) && memcmp(room, data, size) == 0);
        CHECK(status != Z_OK || used == coded_size);
        size = capacity;
        CHECK(capacity < length ||
              uncompress_z(room, &size, coded, coded_size - 1) == Z_DATA_ERROR);
    }

    z_size_t size = 9;
    CHECK(uncompress_z(room, NULL, coded, coded_size) == Z_STREAM_ERROR);
    CHECK(uncompress_z(NULL, &size, coded, coded_size) == Z_STREAM_ERROR);
    CHECK(uncompress_z(room, &size, NULL, coded_size) == Z_STREAM_ERROR);
    CHECK(uncompress2_z(room, &size, coded, NULL) == Z_STREAM_ERROR && size == 9);
    CHECK(uncompress_z(room, &size, NULL, 0) == Z_DATA_ERROR && size == 0);
    CHECK(uncompress_z(room, &size, (const Bytef *)"hello", 5) == Z_DATA_ERROR);
}

static void check_bits_used(z_stream *stream, int in_deflate, int in_zpz)
{
    int bits = -1;
    int status = deflateUsed(stream, &bits);
    if (strcmp(writes, "old") == 0)
        CHECK(status == Z_STREAM_ERROR && bits == -1);
    else
        CHECK(status == Z_OK && bits == (writes_zpz() ? in_zpz : in_deflate) &&
              deflateUsed(stream, NULL) == Z_OK);
}

static void check_stream(void)
{
    z_stream stream = {
        .next_in = (Bytef *)"data", .avail_in = 4, .next_out = coded, .avail_out = 999};
    CHECK(deflateUsed(&stream, NULL) == Z_STREAM_ERROR &&
          deflateUsed(NULL, NULL) == Z_STREAM_ERROR);
    CHECK(deflateInit(&stream, 6) == Z_OK);
    CHECK(deflateBound_z(&stream, 1000) == deflateBound(&stream, 1000));
    CHECK(writes_zpz() || deflateBound_z(&stream, 1000) == 1013);
    CHECK(deflateBound_z(&stream, SIZE_MAX - 5) == SIZE_MAX);
    CHECK(deflateBound_z(NULL, SIZE_MAX - 5) == SIZE_MAX);
    CHECK(compressBound_z(SIZE_MAX - 5) == SIZE_MAX);
    CHECK(deflate(&stream, Z_NO_FLUSH) == Z_OK);
    check_bits_used(&stream, 0, 0);
    CHECK(deflate(&stream, Z_SYNC_FLUSH) == Z_OK);
    check_bits_used(&stream, 5, 8);
    CHECK(deflate(&stream, Z_FINISH) == Z_STREAM_END);
    check_bits_used(&stream, 2, 8);
    CHECK(deflateReset(&stream) == Z_OK);
    check_bits_used(&stream, 0, 0);
    CHECK(deflateEnd(&stream) == Z_OK);
}

/* Modes */

static gzFile open_after_writing(const char *text, const char *writing, const char *reading)
{
    gzFile file = gzopen("file", writing);
    CHECK(gzputs(file, text) == (int)strlen(text) && gzclose(file) == Z_OK);
    return gzopen("file", reading);
}

static void check_mode_g(void)
{
    static const struct {
        const char *text, *writing;
        int count, error;
    } cases[] = {{"hello", "w", 5, Z_OK},
                 {"hello", "wGT", -1, Z_DATA_ERROR},
                 {"x", "wT", 0, Z_BUF_ERROR},
                 {"", "wT", 0, Z_BUF_ERROR}};
    for (size_t i = 0; i < sizeof cases / sizeof cases[0]; i++) {
        gzFile file = open_after_writing(cases[i].text, cases[i].writing, i % 2 ? "rG" : "rTG");
        CHECK(gzdirect(file) == 0 && error_of(file) == Z_OK);
        CHECK(gzread(file, room, 99) == cases[i].count && error_of(file) == cases[i].error);
        CHECK(gzclose(file) == (cases[i].error == Z_BUF_ERROR ? Z_BUF_ERROR : Z_OK));
    }
    CHECK(gzopen("file", "rGT") == NULL && gzopen("file", "wG") == NULL);
    CHECK(gzopen("file", "aG") == NULL && gzopen("file", "wTG") == NULL);

    gzFile file = open_after_writing("hello", "wN", "rN");
    CHECK(gzread(file, room, 99) == 5 && gzeof(file) && gzclose(file) == Z_OK);
}

/* Reading without blocking */

static gzFile open_pipe(const char *mode, int *other_end)
{
    int ends[2];
    int own = mode[0] == 'w';
    CHECK(pipe(ends) == 0 && fcntl(ends[!own], F_SETFL, O_NONBLOCK) == 0);
    gzFile file = gzdopen(ends[own], mode);
    CHECK(file != NULL && (fcntl(ends[own], F_GETFL) & O_NONBLOCK) != 0);
    *other_end = ends[!own];
    return file;
}

static void check_each_reading_call(void)
{
    char line[9];
    int fd = -1;
    gzFile file = open_pipe("rN", &fd);
    CHECK_STALL(file, gzread(file, room, 9) == -1);
    CHECK_STALL(file, gzgetc(file) == -1);
    CHECK_STALL(file, gzgets(file, line, sizeof line) == NULL);
    CHECK_STALL(file, gzfread(room, 1, 9, file) == 0);
    CHECK(gzdirect(file) == 1 && gzungetc('a', file) == 'a' && error_of(file) == Z_OK);
    CHECK_STALL(file, gzread(file, room, 9) == 1);
    CHECK(write(fd, "abc", 3) == 3);
    CHECK_STALL(file, gzread(file, room, 9) == -1);
    CHECK(write(fd, "d", 1) == 1);
    CHECK_STALL(file, gzgets(file, line, sizeof line) == line && strcmp(line, "abcd") == 0);
    gzclearerr(file);
    CHECK(error_of(file) == Z_OK && write(fd, "g", 1) == 1 && close(fd) == 0);
    CHECK(gzread(file, room, 9) == 1 && room[0] == 'g' && gzeof(file));
    CHECK(error_of(file) == Z_OK && gzclose(file) == Z_OK);
}

static size_t take_output(int fd, size_t size, size_t most)
{
    ssize_t count = read(fd, coded + size, most);
    CHECK(count >= 0 || errno == EAGAIN);
    return count < 0 ? size : size + (size_t)count;
}

static void pass_on(int from, int to)
{
    size_t size = take_output(from, 0, 999);
    CHECK(write(to, coded, size) == (ssize_t)size);
}

static void check_flushed_data_comes_at_once(void)
{
    int from = -1;
    int to = -1;
    gzFile writer = open_pipe("wN", &from);
    gzFile reader = open_pipe("rN", &to);
    for (size_t i = 0; i < 3; i++) {
        CHECK(gzputs(writer, "line") == 4 && gzflush(writer, Z_SYNC_FLUSH) == Z_OK);
        pass_on(from, to);
        CHECK_STALL(reader, gzread(reader, room, 9) == 4 && memcmp(room, "line", 4) == 0);
        CHECK_STALL(reader, gzread(reader, room, 9) == -1 && gzdirect(reader) == 0);
    }

    /* A seek outlasts a stall. */
    gzclearerr(reader);
    CHECK(gzseek(reader, 2, SEEK_CUR) == 14);
    CHECK_STALL(reader, gzungetc(-1, reader) == -1 && gztell(reader) == 14);
    CHECK(gzputs(writer, "line") == 4 && gzflush(writer, Z_SYNC_FLUSH) == Z_OK);
    pass_on(from, to);

    /* zlib reports the stall that it met while skipping, and has the data only for the next call.
     */
    int count = gzread(reader, room, 9);
    count = count < 0 ? gzread(reader, room, 9) : count;
    CHECK(count == 2 && memcmp(room, "ne", 2) == 0 && gztell(reader) == 16);
    CHECK(gzclose(reader) == Z_OK && gzclose(writer) == Z_OK && close(from) == 0 && close(to) == 0);
}

/* The data arrives a step at a time. Every other call does without the library's buffer. */
static void check_reading(size_t coded_size, size_t length, size_t step)
{
    int fd = -1;
    gzFile file = open_pipe("rN", &fd);
    size_t sent = 0;
    size_t done = 0;
    for (size_t call = 0; !gzeof(file); call++) {
        int count = gzread(file, room + done, call % 2 == 0 ? 777 : 100000);
        size_t next = coded_size - sent < step ? coded_size - sent : step;
        CHECK(count >= 0 || (errno == EAGAIN && error_of(file) == Z_ERRNO));
        done += count < 0 ? 0 : (size_t)count;
        if (count < 0)
            CHECK(next > 0 ? write(fd, coded + sent, next) == (ssize_t)next : close(fd) == 0);
        sent += count < 0 ? next : 0;
    }
    CHECK(done == length && memcmp(room, data, length) == 0);
    gzclose(file);
}

/* Writing without blocking */

/* Small writes only: after a large one has stalled, the real zlib 1.3.2 can crash in the next. */
static size_t write_members(const char *mode, size_t length, bool must_stall)
{
    int fd = -1;
    gzFile file = open_pipe(mode, &fd);
    size_t size = 0;
    for (size_t done = 0, end = length / 2; done < length; end = length) {
        while (done < end) {
            int count =
                gzwrite(file, data + done, 1000 < end - done ? 1000 : (unsigned)(end - done));
            done += (size_t)count;
            CHECK(gztell(file) == (z_off_t)done && (count > 0 || errno == EAGAIN));
            size = count > 0 ? size : take_output(fd, size, 5000);
        }
        while (gzflush(file, Z_FINISH) != Z_OK) {
            CHECK(errno == EAGAIN && error_of(file) == Z_ERRNO);
            size = take_output(fd, size, 5000);
        }
    }
    CHECK(size > 0 || !must_stall);

    /* zlib writes an empty member when it closes the file. */
    size = take_output(fd, size, sizeof coded - size);
    CHECK(gzclose(file) == Z_OK);
    size = take_output(fd, size, sizeof coded - size);
    CHECK(close(fd) == 0);
    return size;
}

static void check_closing_a_full_pipe(void)
{
    int fd = -1;
    gzFile file = open_pipe("wN", &fd);
    for (size_t done = 0; gzflush(file, Z_SYNC_FLUSH) == Z_OK; done = (done + 999) % 300000)
        CHECK(gzwrite(file, data + done, 999) == 999);
    CHECK_STALL(file, gzflush(file, Z_SYNC_FLUSH) == Z_ERRNO);
    CHECK(gzclose(file) == Z_ERRNO && errno == EAGAIN && close(fd) == 0);
}

int main(int argc, char **argv)
{
    uint32_t seed = 1;
    CHECK(argc == 2);
    writes = argv[1];
    for (size_t i = 0; i < sizeof data; i++) {
        seed = seed * 1664525 + 1013904223;
        data[i] = (Bytef)(i % 1000 < 700 ? seed >> 24 : 'a');
    }
    check_compressing();
    for (z_size_t length = 0; length < 4; length++)
        check_uncompressing(length);
    check_stream();
    check_mode_g();
    check_each_reading_call();
    check_flushed_data_comes_at_once();
    check_reading(write_members("wN", 2000, false), 2000, 1);
    check_reading(write_members("wN", DATA_SIZE, true), DATA_SIZE, 3000);
    check_reading(write_members("wNT", DATA_SIZE, true), DATA_SIZE, 3000);
    check_closing_a_full_pipe();
    return 0;
}
