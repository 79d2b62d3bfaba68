/* SPDX-License-Identifier: BSD-2-Clause */

/* Non-blocking files, in the cases that new_in_1_3_2.c cannot share with the real zlib. */

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/wait.h>

#include "scratch_file.h"

static const char *const settings[] = {"", "write=deflate", "threads=2,block-size=64K"};

static bool is_stalled(gzFile file)
{
    int error = Z_OK;
    const char *message = gzerror(file, &error);
    return errno == EAGAIN && error == Z_ERRNO && strstr(message, strerror(EAGAIN)) != NULL;
}

/* A writer whose descriptor is a pipe, and what has come out of that. */
struct sink {
    gzFile file;
    int fd;
    struct bytes output;
    size_t stalls;
};

static struct sink open_sink(const char *mode)
{
    int ends[2] = {-1, -1};
    EXPECT(pipe(ends) == 0 && fcntl(ends[0], F_SETFL, O_NONBLOCK) == 0);
    return (struct sink){gzdopen(ends[1], mode), ends[0], NO_BYTES, 0};
}

static bool take_output(struct sink *sink)
{
    uint8_t room[5000];
    ssize_t count = read(sink->fd, room, sizeof room);
    if (count > 0)
        bytes_append(&sink->output, (struct bytes){room, (size_t)count, 0});
    return count > 0;
}

/* Always true, for the condition of a loop. */
static bool make_room(struct sink *sink)
{
    EXPECT(is_stalled(sink->file) && take_output(sink));
    sink->stalls++;
    return true;
}

static void close_sink(struct sink *sink)
{
    while (gzflush(sink->file, Z_FINISH) != Z_OK)
        make_room(sink);
    EXPECT(gzclose(sink->file) == Z_OK);
    while (take_output(sink))
        continue;
    EXPECT(close(sink->fd) == 0);
}

static void write_whole(struct sink *sink, struct bytes data, bool by_items)
{
    do {
        data = bytes_tail(data, by_items
                                    ? gzfwrite(data.data, 1, data.size, sink->file)
                                    : (size_t)gzwrite(sink->file, data.data, (unsigned)data.size));
    } while (data.size > 0 && make_room(sink));
}

static void make_one_call(struct sink *sink, size_t choice, struct bytes data)
{
    gzFile file = sink->file;
    const int number = (int)data.size;
    if (choice < 2)
        write_whole(sink, data, choice == 1);
    while (choice == 2 && gzprintf(file, "%*d", number, number) == Z_BUF_ERROR)
        make_room(sink);
    while (choice == 3 && gzputc(file, number) == -1)
        make_room(sink);
    while (choice == 4 && gzputs(file, "text") != 4)
        make_room(sink);
    while (choice == 5 && gzflush(file, number % 5) != Z_OK)
        make_room(sink);
    while (choice == 6 && gzsetparams(file, 1 + number % 3, 0) != Z_OK)
        make_room(sink);
    EXPECT(choice != 7 || gzseek(file, number, SEEK_CUR) > 0);
}

static void make_calls(struct sink *sink, struct bytes data, uint64_t seed)
{
    struct rng rng = {seed};
    for (int step = 0; step < 60; step++) {
        size_t size = step % 10 == 0 ? data.size : rng_size(&rng, 16);
        make_one_call(sink, step % 10 == 0 ? 0 : rng_below(&rng, 8), bytes_head(data, size));
    }
}

START_TEST(stalls_change_no_byte_of_the_output)
{
    struct bytes data = sample(SAMPLE_RANDOM, 150000, 1);
    EXPECT(zpz_zlib_configure(settings[(size_t)_i % COUNT_OF(settings)]) == Z_OK);
    const char *path = scratch_file(NO_BYTES, "");
    struct sink regular = {gzopen(path, "w1"), -1, NO_BYTES, 0};
    struct sink piped = open_sink("w1N");
    make_calls(&regular, data, (uint64_t)_i);
    make_calls(&piped, data, (uint64_t)_i);
    EXPECT(gztell(piped.file) == gztell(regular.file) && gzclose(regular.file) == Z_OK);
    close_sink(&piped);
    struct bytes wanted = content_of(path);
    EXPECT(piped.stalls > 0);
    EXPECT_BYTES(piped.output, wanted);
    remove_scratch_file();
    bytes_free(&wanted);
    bytes_free(&piped.output);
    bytes_free(&data);
}
END_TEST

START_TEST(a_full_pipe_stops_a_large_write_early)
{
    struct bytes data = sample(SAMPLE_RANDOM, 4000000, 1);
    EXPECT(zpz_zlib_configure("block-size=64K") == Z_OK);
    struct sink sink = open_sink(_i == 0 ? "w1N" : "wTN");
    int count = gzwrite(sink.file, data.data, (unsigned)data.size);
    EXPECT(count > 0 && count < 2000000 && is_stalled(sink.file));
    EXPECT(gzputc(sink.file, 'a') == -1 && gzputs(sink.file, "a") == -1);
    EXPECT(gzprintf(sink.file, "a") == Z_BUF_ERROR && gztell(sink.file) == count);
    close_sink(&sink);
    struct bytes back = data_of(scratch_file(sink.output, ""));
    EXPECT_BYTES(back, bytes_head(data, (size_t)count));
    remove_scratch_file();
    bytes_free(&back);
    bytes_free(&sink.output);
    bytes_free(&data);
}
END_TEST

START_TEST(after_a_fork_the_backlog_is_sent_once)
{
    struct bytes data = sample(SAMPLE_RANDOM, 1500000, 1);
    struct sink sink = open_sink("w0N");
    int gate[2] = {-1, -1};
    int status = -1;
    write_whole(&sink, data, false);
    EXPECT(gzflush(sink.file, Z_FINISH) == Z_ERRNO && pipe(gate) == 0);
    pid_t child = fork();
    if (child == 0)
        _exit(read(gate[0], &status, 1) != 1 || gzclose(sink.file) != Z_ERRNO || errno != EBUSY);
    EXPECT(gzflush(sink.file, Z_FINISH) == Z_ERRNO && make_room(&sink));
    EXPECT(write(gate[1], "x", 1) == 1 && waitpid(child, &status, 0) == child && status == 0);
    close_sink(&sink);
    expect_decodes_to(NULL, sink.output, data);
    bytes_free(&sink.output);
    bytes_free(&data);
}
END_TEST

/* The content comes a byte at a time. Returns the error at its end. */
static int trickle(struct bytes content, const char *mode, struct bytes wanted)
{
    uint8_t room[100];
    int ends[2] = {-1, -1};
    int error = Z_ERRNO;
    size_t done = 0;
    EXPECT(pipe(ends) == 0);
    gzFile file = gzdopen(ends[0], mode);
    for (size_t i = 0; i <= content.size && error == Z_ERRNO; i++) {
        EXPECT(i < content.size ? write(ends[1], content.data + i, 1) == 1 : close(ends[1]) == 0);
        done += gzfread(room + done, 1, sizeof room - done, file);
        gzerror(file, &error);
    }
    EXPECT_BYTES(((struct bytes){room, done, 0}), wanted);
    gzclose(file);
    return error;
}

START_TEST(a_stall_hides_no_cut_and_no_stray_records)
{
    size_t cuts[2];
    struct bytes flushed = encode_flushed(NULL, TEXT("first line, then more"), 12, ZPZ_SYNC, cuts);
    struct bytes content = encode(NULL, TEXT("one"));
    const char *mode = _i == 0 ? "rN" : "rNG";
    bytes_append_zeros(&content, 3);
    bytes_append(&content, flushed);
    struct bytes wanted = TEXT("onefirst line, then more");
    EXPECT(trickle(content, mode, wanted) == Z_OK);
    EXPECT(trickle(bytes_head(content, content.size - 1), mode, wanted) == Z_BUF_ERROR);
    bytes_append(&content, bytes_range(flushed, cuts[0], cuts[1]));
    EXPECT(trickle(content, mode, wanted) == Z_DATA_ERROR);
    bytes_append(&content, TEXT("\xFF other data"));
    EXPECT(trickle(content, mode, wanted) == Z_OK);
    bytes_free(&content);
    bytes_free(&flushed);
}
END_TEST

START_TEST(the_modes_reach_the_descriptor)
{
    char byte = 0;
    const char *path = scratch_file(NO_BYTES, "");
    EXPECT(unlink(path) == 0 && mkfifo(path, 0600) == 0);
    EXPECT(gzopen(path, "aN") == NULL && errno == ENXIO);
    gzFile reader = gzopen(path, "rN");
    int fd = open(path, O_WRONLY);
    EXPECT(gzread(reader, &byte, 1) == -1 && is_stalled(reader));
    gzFile writer = gzdopen(fd, "we");
    EXPECT(fcntl(fd, F_GETFD) == FD_CLOEXEC && (fcntl(fd, F_GETFL) & O_NONBLOCK) == 0);
    EXPECT(gzputc(writer, 'a') == 'a' && gzclose(writer) == Z_OK);
    EXPECT(gzgetc(reader) == 'a' && gzclose(reader) == Z_OK);
    remove_scratch_file();
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, stalls_change_no_byte_of_the_output, 0, 3 * COUNT_OF(settings));
    tcase_add_loop_test(tests, a_full_pipe_stops_a_large_write_early, 0, 2);
    tcase_add_test(tests, after_a_fork_the_backlog_is_sent_once);
    tcase_add_loop_test(tests, a_stall_hides_no_cut_and_no_stray_records, 0, 2);
    tcase_add_test(tests, the_modes_reach_the_descriptor);
}
