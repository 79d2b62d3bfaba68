/* SPDX-License-Identifier: BSD-2-Clause */

#include "test.h"

#ifdef HAVE_LIBZPZ

#define SAMPLE "test_compat_zpz_2.tar.zpz"

/* Reads all headers, and returns the first status other than ARCHIVE_OK. Frees the reader. */
static int read_through(struct archive *reader, const char *coded, size_t size)
{
    struct archive_entry *entry = NULL;
    int status = archive_read_support_format_tar(reader);

    if (status == ARCHIVE_OK)
        status = archive_read_open_memory(reader, coded, size);
    while (status == ARCHIVE_OK)
        status = archive_read_next_header(reader, &entry);
    if (status == ARCHIVE_EOF && archive_read_close(reader) != ARCHIVE_OK)
        status = ARCHIVE_FATAL;
    archive_read_free(reader);
    return status;
}

static struct archive *new_reader(const char *before, int appends, const char *after)
{
    struct archive *reader = archive_read_new();

    assertEqualIntA(reader, ARCHIVE_OK, archive_read_support_filter_zpz(reader));
    assertEqualIntA(reader, ARCHIVE_OK, archive_read_set_options(reader, before));
    if (appends)
        assertEqualIntA(reader, ARCHIVE_OK, archive_read_append_filter(reader, ARCHIVE_FILTER_ZPZ));
    assertEqualIntA(reader, ARCHIVE_OK, archive_read_set_options(reader, after));
    return reader;
}

#endif

DEFINE_TEST(test_read_filter_zpz)
{
#ifdef HAVE_LIBZPZ
    size_t size = 0;

    extract_reference_file(SAMPLE);

    char *coded = slurpfile(&size, SAMPLE);

    for (int appends = 0; appends < 2; appends++) {
        assertEqualInt(ARCHIVE_EOF, read_through(new_reader("threads=2", appends, "memory-limit=0"),
                                                 coded, size));
        assertEqualInt(ARCHIVE_FATAL,
                       read_through(new_reader("zpz:memory-limit=64K", appends, ""), coded, size));
        assertEqualInt(ARCHIVE_FATAL,
                       read_through(new_reader("", appends, "memory-limit=64K"), coded, size));
    }
    assertEqualInt(ARCHIVE_FATAL, read_through(new_reader("", 0, ""), coded, size - 1));
    coded[size / 2] ^= 1;
    assertEqualInt(ARCHIVE_FATAL, read_through(new_reader("", 0, ""), coded, size));
    free(coded);

    struct archive *reader = new_reader("", 0, "");

    assertEqualInt(ARCHIVE_FAILED, archive_read_set_options(reader, "zpz:threads=many"));
    assertEqualInt(ARCHIVE_FAILED, archive_read_set_options(reader, "other:threads=1"));
    assertEqualInt(ARCHIVE_OK, archive_read_free(reader));
#else
    skipping("libzpz is not available");
#endif
}
