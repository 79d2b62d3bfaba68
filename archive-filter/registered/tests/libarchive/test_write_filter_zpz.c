/* SPDX-License-Identifier: BSD-2-Clause */

#include "test.h"

#define DATA_SIZE 300000

static char data[DATA_SIZE];
static char coded[2 * DATA_SIZE];

/* Without libzpz, the filter warns that it will run the command. */
static struct archive *new_writer(void)
{
    struct archive *writer = archive_write_new();
    int status = archive_write_add_filter_zpz(writer);

    assert(status == ARCHIVE_OK || status == ARCHIVE_WARN);
    assertEqualIntA(writer, ARCHIVE_OK, archive_write_set_format_ustar(writer));
    assertEqualIntA(writer, ARCHIVE_OK, archive_write_set_bytes_in_last_block(writer, 1));
    assertEqualInt(ARCHIVE_FILTER_ZPZ, archive_filter_code(writer, 0));
    assertEqualString("zpz", archive_filter_name(writer, 0));
    return writer;
}

static void assert_reads_back(size_t size)
{
    static char read_back[DATA_SIZE];
    struct archive *reader = archive_read_new();
    struct archive_entry *entry = NULL;

    assertEqualIntA(reader, ARCHIVE_OK, archive_read_support_filter_all(reader));
    assertEqualIntA(reader, ARCHIVE_OK, archive_read_support_format_tar(reader));
    assertEqualIntA(reader, ARCHIVE_OK, archive_read_open_memory(reader, coded, size));
    assertEqualIntA(reader, ARCHIVE_OK, archive_read_next_header(reader, &entry));
    assertEqualInt(ARCHIVE_FILTER_ZPZ, archive_filter_code(reader, 0));
    assertEqualInt(DATA_SIZE, archive_read_data(reader, read_back, DATA_SIZE));
    assertEqualMem(read_back, data, DATA_SIZE);
    assertEqualIntA(reader, ARCHIVE_EOF, archive_read_next_header(reader, &entry));
    assertEqualInt(ARCHIVE_OK, archive_read_free(reader));
}

static size_t size_with(const char *options)
{
    struct archive *writer = new_writer();
    struct archive_entry *entry = archive_entry_new();
    size_t size = 0;

    archive_entry_set_pathname(entry, "numbers");
    archive_entry_set_mode(entry, AE_IFREG | 0644);
    archive_entry_set_size(entry, DATA_SIZE);
    failure("with %s", options);
    assertEqualIntA(writer, ARCHIVE_OK, archive_write_set_options(writer, options));
    assertEqualIntA(writer, ARCHIVE_OK,
                    archive_write_open_memory(writer, coded, sizeof coded, &size));
    assertEqualIntA(writer, ARCHIVE_OK, archive_write_header(writer, entry));
    assertEqualInt(DATA_SIZE, archive_write_data(writer, data, DATA_SIZE));
    assertEqualInt(ARCHIVE_OK, archive_write_free(writer));
    archive_entry_free(entry);
    assert_reads_back(size);
    return size;
}

DEFINE_TEST(test_write_filter_zpz)
{
#ifndef HAVE_LIBZPZ
    if (systemf("zpz --version >version 2>&1") != 0) {
        skipping("neither libzpz nor the zpz program is available");
        return;
    }
#endif
    for (size_t i = 0; i < DATA_SIZE; i++)
        data[i] = (char)('0' + i * i / 1000 % 10);

    size_t usual = size_with("");

    assert(usual < DATA_SIZE / 10);
    assert(size_with("compression-level=0") > DATA_SIZE);
    assertEqualInt(usual, size_with("zpz:compression-level=0,zpz:compression-level=6"));
    assertEqualInt(usual, size_with("threads=2,memory-limit=0,verify"));
    assertEqualInt(size_with("zpz:block-size=65536"), size_with("zpz:block-size=64KB"));
    assert(size_with("zpz:block-size=1K") > usual);
    assert(size_with("zpz:fast-decode") != usual);
    assertEqualInt(usual, size_with("zpz:!fast-decode"));
}

DEFINE_TEST(test_write_filter_zpz_bad_options)
{
    static const char *const options[] = {"zpz:compression-level=10", "zpz:!compression-level",
                                          "zpz:threads=1 2", "zpz:!method", "zpz:colour=red"};
    struct archive *writer = new_writer();

    for (size_t i = 0; i < sizeof options / sizeof options[0]; i++) {
        failure("with %s", options[i]);
        assertEqualInt(ARCHIVE_FAILED, archive_write_set_options(writer, options[i]));
    }
    assertEqualIntA(writer, ARCHIVE_OK, archive_write_set_options(writer, "compression-level=1"));
    assertEqualInt(ARCHIVE_OK, archive_write_free(writer));
}
