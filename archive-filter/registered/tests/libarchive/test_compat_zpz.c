/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Both samples hold the files "1", "2" and "3", each with 40,000 copies of its name. The first is
 * two joined streams of format version 1, and the second one stream of version 2.
 */

#include "test.h"

#define FILE_SIZE 40000

static void assert_sample(const char *name)
{
    static char data[FILE_SIZE];
    struct archive *reader = archive_read_new();
    struct archive_entry *entry = NULL;

    extract_reference_file(name);
    assertEqualIntA(reader, ARCHIVE_OK, archive_read_support_filter_all(reader));
    assertEqualIntA(reader, ARCHIVE_OK, archive_read_support_format_all(reader));
    assertEqualIntA(reader, ARCHIVE_OK, archive_read_open_filename(reader, name, 2));
    for (char path[] = "1"; path[0] <= '3'; path[0]++) {
        if (!assertEqualIntA(reader, ARCHIVE_OK, archive_read_next_header(reader, &entry)))
            break;
        assertEqualString(path, archive_entry_pathname(entry));
        assertEqualInt(FILE_SIZE, archive_read_data(reader, data, FILE_SIZE));
        assertMemoryFilledWith(data, FILE_SIZE, path[0]);
    }
    assertEqualIntA(reader, ARCHIVE_EOF, archive_read_next_header(reader, &entry));
    assertEqualString("zpz", archive_filter_name(reader, 0));
    assertEqualInt(ARCHIVE_OK, archive_read_free(reader));
}

DEFINE_TEST(test_compat_zpz)
{
#ifndef HAVE_LIBZPZ
    if (systemf("zpz --version >version 2>&1") != 0) {
        skipping("neither libzpz nor the zpz program is available");
        return;
    }
#endif
    assert_sample("test_compat_zpz_1.tar.zpz");
    assert_sample("test_compat_zpz_2.tar.zpz");
}
