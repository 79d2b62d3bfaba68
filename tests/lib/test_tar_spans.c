/* SPDX-License-Identifier: BSD-2-Clause */

/* Many small reads of a tar: none repeats the work of those before it. */

#include <string.h>

#include "support/source.h"
#include "support/suite.h"
#include "support/tar.h"
#include "tar/extractor.h"

#define TAR_BLOCK ((size_t)131072)

/* Entries that were passed are overwritten, so a walk that read one again would fail. */
START_TEST(a_walk_reads_each_entry_once)
{
    const size_t step = (size_t[]){100, SECTOR, 3001}[_i];
    struct bytes tar = sample_tar(TAR_BLOCK, 1);
    struct bytes data = bytes_clone(tar);
    struct bytes entries = bytes_new(tar.size);
    struct zpz_tar_extractor extractor = {0};
    struct zpz_tar_walk walk = {0};
    struct zpz_tar_table table = {entries.data, zpz_tar_extract(&extractor, data.data, data.size, 0,
                                                                entries.data, entries.size / 2)};
    for (size_t at = 0; at < data.size; at += step) {
        EXPECT(
            zpz_tar_restore_from(table, &walk, at, min_size(step, data.size - at), data.data + at));
        memset(entries.data, 0xFF, walk.entry.end);
    }
    EXPECT(table.size > 0 && walk.entry.end == table.size);
    EXPECT_BYTES(data, tar);
    EXPECT(!zpz_tar_restore_from(table, &walk, 0, SECTOR, data.data));
    bytes_free(&entries);
    bytes_free(&data);
    bytes_free(&tar);
}
END_TEST

static void expect_selection(zpz_reader *reader, struct bytes tar, size_t offset)
{
    uint8_t span[700];
    size_t size = min_size(sizeof span, tar.size - offset);
    size_t count = 0;
    NOTE_CASE("at %zu", offset);
    zpz_reader_select(reader, offset, size);
    EXPECT_STATUS(zpz_reader_read(reader, span, size, &count), ZPZ_OK);
    EXPECT_BYTES(((struct bytes){span, count, 0}), bytes_range(tar, offset, offset + size));
}

/* Forward, backward, and forward with steps back. The spans cut through headers. */
START_TEST(small_selections_do_not_decode_their_block_anew)
{
    const size_t step = 900;
    zpz_options options = default_options();
    struct bytes tar = sample_tar(3 * TAR_BLOCK, 2);
    options.level = 2;
    options.block_size = _i % 3 == 2 ? tar.size : TAR_BLOCK;
    options.window = 1 << 20;
    options.format_version = 2 + _i / 3;

    struct memory_file file = {.content = encode(&options, tar)};
    zpz_source source = memory_source(&file);
    zpz_reader reader = {0};
    zpz_block block;
    EXPECT_STATUS(zpz_reader_open(&reader, &source, NULL), ZPZ_OK);
    EXPECT(zpz_reader_block(&reader, reader.block_count / 2, &block) == ZPZ_OK &&
           block.copied_size > 0);
    file.bytes_read = 0;
    for (size_t at = step; at < tar.size; at += step) {
        expect_selection(&reader, tar, _i % 3 == 1 ? tar.size - at : at);
        if (_i % 3 == 2)
            expect_selection(&reader, tar, at / 2);
    }

    /* A block is read as a source, for its copies and for its literals. Heads are searched too. */
    EXPECT_AT_MOST(file.bytes_read, 4 * file.content.size);
    zpz_reader_close(&reader);
    bytes_free(&file.content);
    bytes_free(&tar);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, a_walk_reads_each_entry_once, 0, 3);
    tcase_add_loop_test(tests, small_selections_do_not_decode_their_block_anew, 0, 6);
}
