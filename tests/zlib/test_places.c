/* SPDX-License-Identifier: BSD-2-Clause */

/* Seeking in a gzFile without reading all that lies before, and appending to one that is cut. */

#include <fcntl.h>
#include <stdio.h>
#include <string.h>

#include "scratch_file.h"

static void expect_at(gzFile file, struct bytes data, size_t offset)
{
    uint8_t room[100];
    EXPECT(gzseek(file, (z_off_t)offset, SEEK_SET) == (z_off_t)offset);
    int count = gzread(file, room, sizeof room);
    EXPECT(count >= 0);
    EXPECT_BYTES(((struct bytes){room, (size_t)count, 0}), bytes_range(data, offset, offset + 100));
}

/* The second block is damaged, so a seek that decoded it would fail. */
START_TEST(a_seek_decodes_only_its_own_block)
{
    struct bytes data = sample(SAMPLE_TEXT, 2000000, 1);
    zpz_options options = default_options();
    options.level = 1;
    options.block_size = 200000;
    struct bytes coded = encode(&options, data);
    coded.data[coded.size * 3 / 20] ^= 1;
    const char *path = scratch_file(coded, "");
    gzFile file = gzopen(path, "r");
    expect_at(file, data, 1900000);
    EXPECT(gzoffset(file) > (z_off_t)coded.size * 9 / 10);
    expect_at(file, data, 700000);
    EXPECT(gzrewind(file) == 0 && gzgetc(file) == data.data[0]);

    /* The block at hand is not read again. */
    int fd = open(path, O_WRONLY);
    expect_at(file, data, 100000);
    EXPECT(pwrite(fd, "damage", 6, 100) == 6 && close(fd) == 0);
    expect_at(file, data, 10);

    gzFile appender = gzopen(path, "a");
    EXPECT(gzputs(appender, "more") == 4 && gzclose(appender) == Z_OK);
    bytes_append(&data, TEXT("more"));
    expect_at(file, data, data.size - 50);
    EXPECT(gzeof(file));
    expect_at(file, data, data.size - 2);
    EXPECT(gzseek(file, 250000, SEEK_SET) == 250000 && gzgetc(file) == -1);
    gzclose(file);
    remove_scratch_file();
    bytes_free(&coded);
    bytes_free(&data);
}
END_TEST

/* Reading through the hole would run into the test's time limit. */
START_TEST(a_plain_file_is_not_read_through)
{
    const z_off_t far = (z_off_t)1 << 40;
    const char *path = scratch_file(TEXT("start"), "");
    int fd = open(path, O_WRONLY);
    EXPECT(pwrite(fd, "end", 3, far) == 3 && close(fd) == 0);
    gzFile file = gzopen(path, "r");
    remove_scratch_file();
    EXPECT(gzseek(file, far, SEEK_SET) == far && gzgetc(file) == 'e');
    EXPECT(gzseek(file, 1, SEEK_SET) == 1 && gzgetc(file) == 't');
    EXPECT(gzseek(file, far, SEEK_CUR) == far + 2 && gzgetc(file) == 'd');
    EXPECT(gzseek(file, far + 10, SEEK_SET) == far + 10 && gzgetc(file) == -1);
    EXPECT(gzeof(file) && gztell(file) == far + 10 && gzclose(file) == Z_OK);
}
END_TEST

START_TEST(a_plain_file_is_written_through_a_buffer)
{
    const char *path = scratch_file(NO_BYTES, "");
    gzFile file = gzopen(path, "wT");
    EXPECT(gzputs(file, "data") == 4 && gzoffset(file) == 0);
    EXPECT(gzflush(file, Z_SYNC_FLUSH) == Z_OK && gzoffset(file) == 4 && gzclose(file) == Z_OK);
    remove_scratch_file();
}
END_TEST

START_TEST(the_same_level_is_no_flush)
{
    gzFile file = gzopen(scratch_file(NO_BYTES, ""), "w");
    EXPECT(gzputs(file, "data") == 4 && gzsetparams(file, 6, Z_FILTERED) == Z_OK);
    EXPECT(gzoffset(file) == 1);
    EXPECT(gzsetparams(file, 1, 0) == Z_OK && gzoffset(file) > 1 && gzclose(file) == Z_OK);
    remove_scratch_file();
}
END_TEST

#define LINE_COUNT 4

START_TEST(every_flushed_line_outlives_a_writer_that_died)
{
    const char *path = scratch_file(NO_BYTES, "");
    z_off_t ends[LINE_COUNT];
    gzFile file = gzopen(path, "w");
    for (int i = 0; i < LINE_COUNT; i++) {
        EXPECT(gzprintf(file, "line %d\n", i) == 7);
        EXPECT(gzflush(file, i == 1 ? Z_FINISH : i == 2 ? Z_FULL_FLUSH : Z_SYNC_FLUSH) == Z_OK);
        ends[i] = gzoffset(file);
    }
    EXPECT(gzclose(file) == Z_OK);

    struct bytes whole = content_of(path);
    for (size_t cut = 0; cut <= whole.size; cut++) {
        NOTE_CASE("cut at %zu", cut);
        path = scratch_file(bytes_head(whole, cut), "");
        file = gzopen(path, "a");
        EXPECT(gzputs(file, "new") == 3 && gzclose(file) == Z_OK);
        struct bytes data = data_of(path);
        size_t kept = (data.size - 3) / 7;
        EXPECT(kept == LINE_COUNT || (z_off_t)cut < ends[kept]);
        EXPECT_BYTES(bytes_head(data, data.size - 3),
                     bytes_head(TEXT("line 0\nline 1\nline 2\nline 3\n"), 7 * kept));
        EXPECT_BYTES(bytes_tail(data, data.size - 3), TEXT("new"));
        bytes_free(&data);
    }
    remove_scratch_file();
    bytes_free(&whole);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_seek_decodes_only_its_own_block);
    tcase_add_test(tests, a_plain_file_is_not_read_through);
    tcase_add_test(tests, a_plain_file_is_written_through_a_buffer);
    tcase_add_test(tests, the_same_level_is_no_flush);
    tcase_add_test(tests, every_flushed_line_outlives_a_writer_that_died);
}
