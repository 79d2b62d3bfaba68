/* SPDX-License-Identifier: BSD-2-Clause */

/* With threads, the adapter holds no finished block back, and works in a child of fork(). */

#include <fcntl.h>
#include <signal.h>
#include <string.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include <archive_entry.h>
#include <zpz/archive.h>

#include "../lib/support/suite.h"

#define BLOCK ((size_t)262144)

static zpz_options two_threads(void)
{
    zpz_options options = default_options();
    options.threads = 2;
    options.block_size = BLOCK;
    return options;
}

static struct archive *start_writing(int fd, struct bytes data)
{
    zpz_options options = two_threads();
    struct archive *archive = archive_write_new();
    struct archive_entry *entry = archive_entry_new();
    archive_entry_set_filetype(entry, AE_IFREG);
    EXPECT(archive_write_set_format_raw(archive) == ARCHIVE_OK &&
           zpz_archive_write_open_fd(archive, fd, &options) == ARCHIVE_OK &&
           archive_write_header(archive, entry) == ARCHIVE_OK &&
           archive_write_data(archive, data.data, data.size) == (la_ssize_t)data.size);
    archive_entry_free(entry);
    return archive;
}

static void expect_child_succeeds(pid_t child)
{
    int status = -1;
    EXPECT(child > 0 && waitpid(child, &status, 0) == child && status == 0);
}

START_TEST(an_idle_writer_puts_out_its_whole_blocks)
{
    struct bytes data = sample(SAMPLE_TEXT, 2 * BLOCK + 20000, 1);
    struct driver decoder;
    uint8_t buffer[4096];
    int ends[2];
    EXPECT(pipe(ends) == 0 && fcntl(ends[1], F_SETPIPE_SZ, 1 << 20) > 0);

    struct archive *archive = start_writing(ends[1], data);
    driver_start(&decoder, ZPZ_DECODE, NULL, UNSPLIT);
    while (decoder.output.size < data.size) {
        if (decoder.output.size == 2 * BLOCK && archive != NULL) {
            EXPECT(zpz_archive_write_close(archive) == ARCHIVE_OK);
            archive_write_free(archive);
            archive = NULL;
        }
        ssize_t count = read(ends[0], buffer, sizeof buffer);
        EXPECT(count > 0 && driver_process(&decoder, (struct bytes){buffer, (size_t)count, 0}) > 0);
    }
    EXPECT_BYTES(decoder.output, data);
    driver_end(&decoder);
    bytes_free(&data);
}
END_TEST

START_TEST(a_child_can_free_a_writer_and_a_failed_idle_write_is_reported)
{
    struct bytes data = sample(SAMPLE_TEXT, BLOCK + 10240, 1);
    int fd = open("/dev/full", O_WRONLY);
    struct archive *archive = start_writing(fd, data);
    for (int i = 0; i < 30; i++) {
        pid_t child = fork();
        if (child == 0) {
            archive_write_fail(archive);
            archive_write_free(archive);
            _exit(0);
        }
        expect_child_succeeds(child);
        usleep(10000);
    }
    EXPECT(zpz_archive_write_close(archive) == ARCHIVE_FATAL);
    EXPECT_MENTION(archive_error_string(archive), "cannot write");
    archive_write_free(archive);
    bytes_free(&data);
}
END_TEST

static la_ssize_t read_some(struct archive *archive, void *fd, const void **data)
{
    static uint8_t buffer[65536];
    (void)archive;
    *data = buffer;
    return read(*(int *)fd, buffer, sizeof buffer);
}

static void expect_data(struct archive *archive, struct bytes wanted)
{
    struct archive_entry *entry = NULL;
    struct bytes room = bytes_new(wanted.size);
    EXPECT(archive_read_next_header(archive, &entry) == ARCHIVE_OK);
    EXPECT(archive_read_data(archive, room.data, room.size) == (la_ssize_t)room.size);
    EXPECT_BYTES(room, wanted);
    bytes_free(&room);
}

/* The pipe stays open, so a reader that waited for more input would never return. */
START_TEST(a_child_reads_all_that_a_stalled_pipe_has_brought)
{
    zpz_options options = two_threads();
    struct bytes data = sample(SAMPLE_TEXT, 8 * BLOCK, 1);
    struct bytes coded = encode(&options, data);
    struct archive *archive = archive_read_new();
    size_t sent = coded.size - 1 - (coded.size % 512 == 1);
    int ends[2];
    EXPECT(pipe(ends) == 0 && fcntl(ends[1], F_SETPIPE_SZ, 1 << 20) >= (int)sent);
    EXPECT(write(ends[1], coded.data, sent) == (ssize_t)sent);
    archive_read_support_format_raw(archive);
    EXPECT((_i == 0 ? zpz_archive_read_open_fd(archive, ends[0], &options)
                    : zpz_archive_read_open(archive, ends, NULL, read_some, NULL, &options)) ==
           ARCHIVE_OK);

    pid_t child = fork();
    if (child == 0) {
        expect_data(archive, data);
        _exit(0);
    }
    expect_child_succeeds(child);
    close(ends[1]);
    archive_read_free(archive);
    bytes_free(&coded);
    bytes_free(&data);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, an_idle_writer_puts_out_its_whole_blocks);
    tcase_add_test(tests, a_child_can_free_a_writer_and_a_failed_idle_write_is_reported);
    tcase_add_loop_test(tests, a_child_reads_all_that_a_stalled_pipe_has_brought, 0, 2);
}
