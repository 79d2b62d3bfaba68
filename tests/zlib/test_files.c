/* SPDX-License-Identifier: BSD-2-Clause */

/* zlib and the layer treat a gzFile alike. */

#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "libraries.h"

static char path[] = "gz-test-XXXXXX";

static void write_randomly(struct run *run, const char *mode)
{
    const struct library *z = run->library;
    gzFile file = z->gzopen(path, mode);
    EXPECT(file != NULL);
    for (size_t steps = rng_below(&run->choices, 20); steps > 0; steps--) {
        size_t size = rng_size(&run->choices, steps % 8 == 0 ? 17 : 9);
        struct bytes data = sample(SAMPLE_TEXT, size, size);
        size_t choice = rng_below(&run->choices, 8);

        /* zlib 1.2.13 may fill a gap at the very start with stale bytes. */
        if (choice == 0 && z->gztell(file) > 0)
            note(run, "gzseek", z->gzseek(file, (z_off_t)size, SEEK_CUR));
        else if (choice == 1)
            note(run, "gzprintf", z->gzprintf(file, "%*d", (int)(size % 5000), 7));
        else if (choice == 2)
            note(run, "gzputc", z->gzputc(file, (int)size));
        else if (choice == 3)
            note(run, "gzflush", z->gzflush(file, (int)(size % 6)));
        else if (choice == 4 && mode[1] != 'T')
            note(run, "gzsetparams", z->gzsetparams(file, (int)(size % 10), 0));
        else
            note(run, "gzwrite", z->gzwrite(file, data.data, (unsigned)size));

        /* A writer of zlib 1.3.2 can lose count of a seek that is still to be carried out. */
        if (choice == 0 && real_is_1_3_2_or_later())
            z->gzputc(file, 0);
        note(run, "gztell", z->gztell(file));
        bytes_free(&data);
    }
    note(run, "reading a writer", z->gzread(file, path, 0));
    note(run, "gzclose", z->gzclose(file));
}

static void read_randomly(struct run *run, gzFile file)
{
    static uint8_t room[1 << 20];
    const struct library *z = run->library;
    int total = z->gzread(file, room, sizeof room);
    EXPECT(total >= 0);
    note_data(run, "all", (struct bytes){room, (size_t)total, 0});
    note(run, "gzeof", z->gzeof(file));
    note(run, "gzrewind", z->gzrewind(file));
    for (int step = 0; step < 30; step++) {
        unsigned size = (unsigned)rng_size(&run->choices, 17);
        size_t choice = rng_below(&run->choices, 4);
        if (choice == 0) {
            note(run, "gzseek", z->gzseek(file, size % ((unsigned)total + 100), SEEK_SET));
        } else if (choice == 1) {
            const char *line = z->gzgets(file, (char *)room, (int)size + 1);
            note(run, "gzgets", line == NULL ? -1 : room[0]);
        } else if (choice == 2) {
            note(run, "gzungetc", z->gzungetc(z->gzgetc(file), file));
        } else {
            note_data(run, "gzread", (struct bytes){room, (size_t)z->gzread(file, room, size), 0});
        }
        note(run, "gzeof", z->gzeof(file));

        /* At the end of the data, gztell() of zlib 1.3.2 leaves out such a seek too. */
        if (choice != 0 || !z->gzeof(file) || !real_is_1_3_2_or_later())
            note(run, "gztell", z->gztell(file));
    }
}

static void files(struct run *run)
{
    const struct library *z = run->library;
    bool direct = rng_below(&run->choices, 4) == 0;
    write_randomly(run, direct ? "wT" : "wb1");
    write_randomly(run, direct ? "aT" : "a");

    gzFile file = z->gzopen(path, "rb");
    note(run, "gzdirect", z->gzdirect(file));
    read_randomly(run, file);

    /* zlib 1.3.2 can call a whole file cut short. */
    int status = z->gzclose(file);
    note(run, "gzclose", status == Z_BUF_ERROR && real_is_1_3_2_or_later() ? Z_OK : status);
}

static void bad_files(struct run *run)
{
    static uint8_t room[1 << 20];
    const struct library *z = run->library;
    struct stat status;
    int error = 0;
    write_randomly(run, "w");
    EXPECT(stat(path, &status) == 0);
    EXPECT(truncate(path, status.st_size + (rng_below(&run->choices, 2) == 0 ? -2 : 9)) == 0);

    gzFile file = z->gzopen(path, "r");
    note(run, "gzread", z->gzread(file, room, sizeof room));
    z->gzerror(file, &error);
    note(run, "gzerror", error);
    note(run, "gzclose", z->gzclose(file));
    note(run, "exclusive", z->gzopen(path, "wx") == NULL);
    note(run, "both ways", z->gzopen(path, "r+") == NULL);
}

START_TEST(random_calls_on_files)
{
    EXPECT(zpz_zlib_configure(_i == 0 ? "" : "write=deflate") == Z_OK);
    EXPECT(close(mkstemp(path)) == 0);
    expect_same_behaviour(files, 150);
    expect_same_behaviour(bad_files, 30);
    EXPECT(unlink(path) == 0);
}
END_TEST

START_TEST(a_file_that_was_never_closed_reads_as_cut)
{
    char name[] = "gz-test-XXXXXX";
    char room[8];
    EXPECT(close(mkstemp(name)) == 0);
    gzFile writer = gzopen(name, _i == 0 ? "w" : "a");
    EXPECT(_i == 0 || gzputs(writer, "one") == 3);
    for (int whole = 0; whole <= 6; whole += 3) {
        gzFile reader = gzopen(name, "r");
        EXPECT(gzread(reader, room, sizeof room) == whole && gzclose(reader) == Z_BUF_ERROR);
        EXPECT(_i + whole > 0 || gzputs(writer, "one") == 3);
        EXPECT(gzflush(writer, Z_FINISH) == Z_OK && gzputs(writer, "two") == 3);
    }
    EXPECT(gzclose(writer) == Z_OK && unlink(name) == 0);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_file_that_was_never_closed_reads_as_cut, 0, 2);
    tcase_add_loop_test(tests, random_calls_on_files, 0, 2);
}
