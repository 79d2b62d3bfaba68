/* SPDX-License-Identifier: BSD-2-Clause */

/* Several writers of one file, forks and repairs: no flushed line is lost in silence. */

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/wait.h>

#include <zpz/reader.h>

#include "scratch_file.h"

enum way {
    PATH_APPENDS,
    PATH_WRITES,
    DESCRIPTOR_APPENDS,
    DESCRIPTOR_WRITES,
    WAYS
};

/* Only Linux lets the layer open a caller's descriptor anew. */
#ifdef __linux__
#define WAYS_ON_OWN_DESCRIPTOR WAYS
#else
#define WAYS_ON_OWN_DESCRIPTOR DESCRIPTOR_APPENDS
#endif

static gzFile open_writer(const char *path, int way)
{
    if (way == PATH_APPENDS || way == PATH_WRITES)
        return gzopen(path, way == PATH_APPENDS ? "a" : "w");
    return gzdopen(open(path, O_WRONLY | (way == DESCRIPTOR_APPENDS ? O_APPEND : 0)), "w");
}

static bool put_line(gzFile file, const char *line)
{
    return gzputs(file, line) == (int)strlen(line) && gzflush(file, Z_SYNC_FLUSH) == Z_OK;
}

static bool append_line(const char *path, const char *line)
{
    gzFile file = gzopen(path, "a");
    return put_line(file, line) && gzclose(file) == Z_OK;
}

static void expect_data_and_remove(const char *path, struct bytes wanted)
{
    struct bytes data = data_of(path);
    EXPECT_BYTES(data, wanted);
    bytes_free(&data);
    remove_scratch_file();
}

static void expect_success(pid_t child)
{
    int status = -1;
    EXPECT(waitpid(child, &status, 0) == child && status == 0);
}

static void expect_repair_refused(const char *path)
{
    struct bytes before = content_of(path);
    int fd = open(path, O_RDWR);
    EXPECT(zpz_repair_fd(fd, NULL) == ZPZ_E_IO && errno == EBUSY);
    EXPECT(close(fd) == 0);
    struct bytes after = content_of(path);
    EXPECT_BYTES(after, before);
    bytes_free(&after);
    bytes_free(&before);
}

/* As fork(), but the child waits until the parent closes *gate. */
static pid_t fork_behind_gate(int *gate)
{
    int ends[2];
    char byte = 0;
    EXPECT(pipe(ends) == 0);
    pid_t child = fork();
    close(ends[child == 0 ? 1 : 0]);
    if (child == 0 && read(ends[0], &byte, 1) != 0)
        _exit(1);
    *gate = ends[1];
    return child;
}

/* Reading the file, as the check does, would drop a record lock of the process. */
START_TEST(a_live_stream_is_neither_repaired_nor_appended_to)
{
    const char *path = scratch_file(NO_BYTES, ".log");
    gzFile file = open_writer(path, _i);
    EXPECT(put_line(file, "1"));
    expect_repair_refused(path);
    pid_t second = fork();
    if (second == 0)
        _exit(!append_line(path, "3"));
    usleep(50000);
    EXPECT(put_line(file, "2") && gzclose(file) == Z_OK);
    expect_success(second);
    expect_data_and_remove(path, TEXT("123"));
}
END_TEST

START_TEST(a_daemon_keeps_its_parents_turn)
{
    const char *path = scratch_file(NO_BYTES, ".log");
    int gate[2];
    char byte = 0;
    EXPECT(pipe(gate) == 0);
    pid_t parent = fork();
    if (parent == 0) {
        gzFile file = open_writer(path, _i);
        if (!put_line(file, "1") || fork() != 0)
            _exit(0);
        close(gate[1]);
        _exit(read(gate[0], &byte, 1) != 0 || !put_line(file, "2") || gzclose(file) != Z_OK);
    }
    expect_success(parent);
    expect_repair_refused(path);
    EXPECT(close(gate[1]) == 0 && close(gate[0]) == 0 && append_line(path, "3"));
    expect_data_and_remove(path, TEXT("123"));
}
END_TEST

START_TEST(a_child_that_never_uses_its_handle_can_append_later)
{
    const char *path = scratch_file(NO_BYTES, ".log");
    gzFile file = open_writer(path, _i);
    int gate = -1;
    EXPECT(put_line(file, "1"));
    pid_t child = fork_behind_gate(&gate);
    if (child == 0)
        _exit(!append_line(path, "3"));
    EXPECT(gzclose(file) == Z_OK && append_line(path, "2") && close(gate) == 0);
    expect_success(child);
    expect_data_and_remove(path, TEXT("123"));
}
END_TEST

/* The child closes the file before the parent's second line, or after it. */
START_TEST(a_child_may_close_its_handle)
{
    const char *path = scratch_file(NO_BYTES, ".log");
    gzFile file = open_writer(path, _i / 2);
    int gate = -1;
    EXPECT(put_line(file, "1"));
    pid_t child = fork_behind_gate(&gate);
    if (child == 0)
        _exit(gzclose(file) != Z_OK);
    EXPECT((_i % 2 == 0 || put_line(file, "2")) && close(gate) == 0);
    expect_success(child);
    EXPECT(_i % 2 == 1 || put_line(file, "2"));
    expect_repair_refused(path);
    EXPECT(put_line(file, "3") && gzclose(file) == Z_OK);
    expect_data_and_remove(path, TEXT("123"));
}
END_TEST

START_TEST(a_stream_goes_on_in_one_process_only)
{
    const char *path = scratch_file(NO_BYTES, ".log");
    gzFile file = open_writer(path, _i / 2);
    int gate = -1;
    EXPECT(_i % 2 == 0 ? put_line(file, "1") : gzputs(file, "1") == 1);
    pid_t child = fork_behind_gate(&gate);
    if (child == 0)
        _exit(put_line(file, "x") || errno != EBUSY || gzclose(file) != Z_ERRNO);
    EXPECT(put_line(file, "2") && close(gate) == 0);
    expect_success(child);
    expect_repair_refused(path);
    EXPECT(put_line(file, "3") && gzclose(file) == Z_OK);
    expect_data_and_remove(path, TEXT("123"));
}
END_TEST

/* The program says when it has started, and lasts until its input ends. */
START_TEST(a_program_that_a_dead_writer_started_holds_no_turn)
{
    const char *path = scratch_file(NO_BYTES, ".log");
    int input[2] = {-1, -1};
    int output[2] = {-1, -1};
    char byte = 0;
    EXPECT(pipe(input) == 0 && pipe(output) == 0);
    pid_t writer = fork();
    if (writer == 0) {
        if (!put_line(open_writer(path, _i), "1") || fork() != 0)
            _exit(0);
        dup2(input[0], STDIN_FILENO);
        dup2(output[1], STDOUT_FILENO);
        close(input[1]);
        execlp("cat", "cat", (char *)NULL);
        _exit(1);
    }
    expect_success(writer);
    EXPECT(close(output[1]) == 0 && write(input[1], "x", 1) == 1 && read(output[0], &byte, 1) == 1);
    EXPECT(append_line(path, "2"));
    EXPECT(close(input[1]) == 0 && close(input[0]) == 0 && close(output[0]) == 0);
    expect_data_and_remove(path, TEXT("12"));
}
END_TEST

START_TEST(a_second_appender_in_the_same_thread_gives_up)
{
    const char *path = scratch_file(NO_BYTES, ".log");
    gzFile file = gzopen(path, "a");
    EXPECT(put_line(file, "1"));
    EXPECT(gzopen(path, "a") == NULL && errno == EBUSY);
    expect_repair_refused(path);
    EXPECT(put_line(file, "2") && gzclose(file) == Z_OK);
    expect_data_and_remove(path, TEXT("12"));
}
END_TEST

START_TEST(an_appender_notices_a_writer_that_takes_no_lock)
{
    const char *path = scratch_file(NO_BYTES, ".log");
    gzFile file = gzopen(path, "a");
    int error = Z_OK;
    EXPECT(put_line(file, "1"));
    int fd = open(path, O_WRONLY | (_i == 0 ? O_APPEND : O_TRUNC));
    EXPECT(write(fd, "x", 1) == 1 && close(fd) == 0);
    EXPECT(!put_line(file, "2"));
    EXPECT_MENTION(gzerror(file, &error), "another writer");
    EXPECT(error == Z_ERRNO && gzclose(file) == Z_ERRNO);
    remove_scratch_file();
}
END_TEST

START_TEST(a_descriptor_holds_no_turn_before_its_first_write)
{
    const char *path = scratch_file(NO_BYTES, ".log");
    gzFile file = open_writer(path, _i);
    EXPECT(append_line(path, "1") && put_line(file, "2"));
    expect_repair_refused(path);
    EXPECT(gzclose(file) == Z_OK);
    expect_data_and_remove(path, TEXT("12"));
}
END_TEST

START_TEST(a_new_file_may_be_appended_to_between_its_streams)
{
    const char *path = scratch_file(NO_BYTES, ".log");
    gzFile file = gzopen(path, "w");
    EXPECT(put_line(file, "1") && gzflush(file, Z_FINISH) == Z_OK);
    EXPECT(append_line(path, "2") && put_line(file, "3"));
    expect_repair_refused(path);
    EXPECT(gzclose(file) == Z_OK);
    expect_data_and_remove(path, TEXT("123"));
}
END_TEST

/* Were both let in, each could find the size unchanged, and write at the same place. */
START_TEST(the_next_stream_of_a_new_file_waits_for_an_idle_appender)
{
    const char *path = scratch_file(NO_BYTES, ".log");
    gzFile file = gzopen(path, "w");
    EXPECT(put_line(file, "1") && gzflush(file, Z_FINISH) == Z_OK);
    gzFile appender = gzopen(path, "a");
    pid_t writer = fork();
    if (writer == 0)
        _exit(!put_line(file, "3") || gzclose(file) != Z_OK);
    usleep(100000);
    EXPECT(put_line(appender, "2") && gzclose(appender) == Z_OK);
    expect_success(writer);
    EXPECT(gzclose(file) == Z_OK);
    expect_data_and_remove(path, TEXT("123"));
}
END_TEST

#ifdef __linux__

static void leave_cut_stream(const char *path, const char *line)
{
    pid_t writer = fork();
    if (writer == 0)
        _exit(!put_line(gzopen(path, "a"), line));
    expect_success(writer);
}

/* The lock is taken before gzdopen(), or after it. */
START_TEST(a_program_may_lock_the_whole_file_itself)
{
    const char *path = scratch_file(NO_BYTES, ".log");
    leave_cut_stream(path, "1");
    int fd = open(path, O_WRONLY | O_APPEND);
    EXPECT(_i == 1 || lockf(fd, F_TLOCK, 0) == 0);
    gzFile file = gzdopen(fd, "a");
    EXPECT(_i == 0 || lockf(fd, F_TLOCK, 0) == 0);
    EXPECT(put_line(file, "2"));
    pid_t other = fork();
    if (other == 0)
        _exit(zpz_repair_fd(open(path, O_RDWR), NULL) != ZPZ_E_IO || errno != EBUSY);
    expect_success(other);
    EXPECT(put_line(file, "3") && gzclose(file) == Z_OK);
    expect_data_and_remove(path, TEXT("123"));
}
END_TEST

START_TEST(the_lock_of_zpz_0_2_keeps_a_repair_away)
{
    const char *path = scratch_file(NO_BYTES, ".log");
    struct flock turn = {.l_type = F_WRLCK, .l_start = INT64_MAX - 1, .l_len = 1};
    leave_cut_stream(path, "1");
    int fd = open(path, O_RDWR);
    EXPECT(fcntl(fd, F_SETLK, &turn) == 0);
    EXPECT(zpz_repair_fd(fd, NULL) == ZPZ_E_IO && errno == EBUSY);
    turn.l_type = F_UNLCK;
    EXPECT(fcntl(fd, F_SETLK, &turn) == 0 && zpz_repair_fd(fd, NULL) == ZPZ_OK);
    EXPECT(append_line(path, "2") && close(fd) == 0);
    expect_data_and_remove(path, TEXT("12"));
}
END_TEST

/* The test stands for an appender that has the turn, and waits until no writer is alive. */
START_TEST(a_writer_that_waits_for_the_turn_does_not_count_as_alive)
{
    const char *path = scratch_file(NO_BYTES, ".log");
    struct flock turn = {.l_type = F_WRLCK, .l_start = INT64_MAX - 1, .l_len = 1};
    struct flock writers = {.l_type = F_WRLCK, .l_start = INT64_MAX - 66, .l_len = 64};
    gzFile file = open_writer(path, _i == 0 ? PATH_WRITES : DESCRIPTOR_WRITES);
    EXPECT(put_line(file, "1") && gzflush(file, Z_FINISH) == Z_OK && append_line(path, "2"));
    int fd = open(path, O_RDWR);
    EXPECT(fcntl(fd, F_SETLK, &turn) == 0);
    pid_t writer = fork();
    if (writer == 0)
        _exit(!put_line(file, "3") || gzclose(file) != Z_OK);
    usleep(100000);
    for (int tries = 0; fcntl(fd, F_SETLK, &writers) != 0; tries++)
        EXPECT(tries < 500 && usleep(10000) == 0);
    EXPECT(close(fd) == 0);
    expect_success(writer);
    EXPECT(gzclose(file) == Z_OK);
    expect_data_and_remove(path, TEXT("123"));
}
END_TEST

#endif

static void expect_unreadable_after(struct bytes stream, struct bytes trailer)
{
    struct bytes content = NO_BYTES;
    char room[3];
    int error = Z_OK;
    bytes_append(&content, stream);
    bytes_append(&content, trailer);
    gzFile file = gzopen(scratch_file(content, ""), "r");
    EXPECT(gzread(file, room, 3) == 3);
    EXPECT(gzread(file, room, 1) == -1);
    EXPECT(gzerror(file, &error) != NULL && error == Z_DATA_ERROR && !gzeof(file));
    gzclose(file);
    remove_scratch_file();
    bytes_free(&content);
}

/* Such records are left by a writer that goes on after its stream was ended for it. */
START_TEST(records_after_the_end_of_a_stream_are_an_error)
{
    const size_t line_size = _i == 0 ? 10 : 2000;
    struct bytes data = sample(SAMPLE_TEXT, 3 * line_size, 1);
    size_t cuts[3];
    struct bytes flushed = encode_flushed(NULL, data, line_size, ZPZ_SYNC, cuts);
    struct bytes old = encode(NULL, TEXT("old"));
    expect_unreadable_after(old, bytes_tail(flushed, cuts[0]));
    expect_unreadable_after(old, bytes_tail(bytes_head(flushed, cuts[1]), cuts[0]));
    expect_unreadable_after(old, bytes_tail(bytes_head(flushed, cuts[2]), cuts[0]));

    struct bytes hidden = bytes_new(70000);
    memset(hidden.data, 'x', hidden.size);
    bytes_append(&hidden, flushed);
    expect_unreadable_after(old, hidden);

    bytes_append(&old, data);
    expect_data_and_remove(scratch_file(old, ""), TEXT("old"));
    bytes_free(&hidden);
    bytes_free(&old);
    bytes_free(&flushed);
    bytes_free(&data);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_live_stream_is_neither_repaired_nor_appended_to, 0, WAYS);
    tcase_add_loop_test(tests, a_daemon_keeps_its_parents_turn, 0, WAYS);
    tcase_add_loop_test(tests, a_child_that_never_uses_its_handle_can_append_later, 0, WAYS);
    tcase_add_loop_test(tests, a_child_may_close_its_handle, 0, 2 * WAYS);
    tcase_add_loop_test(tests, a_stream_goes_on_in_one_process_only, 0, 2 * WAYS);
    tcase_add_loop_test(tests, a_program_that_a_dead_writer_started_holds_no_turn, 0,
                        WAYS_ON_OWN_DESCRIPTOR);
    tcase_add_test(tests, a_second_appender_in_the_same_thread_gives_up);
    tcase_add_loop_test(tests, an_appender_notices_a_writer_that_takes_no_lock, 0, 2);
    tcase_add_loop_test(tests, a_descriptor_holds_no_turn_before_its_first_write,
                        DESCRIPTOR_APPENDS, WAYS);
    tcase_add_test(tests, a_new_file_may_be_appended_to_between_its_streams);
    tcase_add_test(tests, the_next_stream_of_a_new_file_waits_for_an_idle_appender);
#ifdef __linux__
    tcase_add_loop_test(tests, a_program_may_lock_the_whole_file_itself, 0, 2);
    tcase_add_test(tests, the_lock_of_zpz_0_2_keeps_a_repair_away);
    tcase_add_loop_test(tests, a_writer_that_waits_for_the_turn_does_not_count_as_alive, 0, 2);
#endif
    tcase_add_loop_test(tests, records_after_the_end_of_a_stream_are_an_error, 0, 2);
}
