/* SPDX-License-Identifier: BSD-2-Clause */

/* What version 3 adds to a block's head: the data CRC, the working size and the features. */

#include <zpz/reader.h>

#include "container/block/block.h"
#include "support/patchwork.h"
#include "support/source.h"
#include "support/suite.h"

#define WINDOW_CODE 40
#define BIG_SIZE    (UINT64_C(1) << 28)

static const struct forged_copy repeat = {4, 4, 0};

/* The second block has a copy. */
static struct bytes forge_two_blocks(struct forge forge)
{
    forge_window_header(&forge, 10, WINDOW_CODE);
    forge_window_block(&forge, (struct forged_block){.data = TEXT("abcd")});
    forge_copies(&forge, TEXT("efghabcd"), &repeat, 1);
    forge_index(&forge);
    return forge_end(&forge);
}

static zpz_status read_through_index(struct bytes coded, uint64_t offset, size_t step)
{
    struct memory_file file = {.content = coded};
    zpz_source source = memory_source(&file);
    zpz_reader reader = {0};
    uint8_t data[16];
    size_t count = 0;
    EXPECT_STATUS(zpz_reader_open(&reader, &source, NULL), ZPZ_OK);

    zpz_status status = zpz_reader_seek(&reader, offset);
    while (status == ZPZ_OK)
        status = zpz_reader_read(&reader, data, step, &count);
    zpz_reader_close(&reader);
    return status;
}

START_TEST(any_block_may_have_one)
{
    struct bytes coded = forge_two_blocks((struct forge){.extends_all = _i});
    expect_decodes_to(NULL, coded, TEXT("abcdefghabcd"));
    expect_flips_rejected(NULL, coded, TEXT("abcdefghabcd"), 1);
    expect_prefixes_truncated(NULL, coded, TEXT("abcdefghabcd"));
    bytes_free(&coded);
}
END_TEST

START_TEST(a_wrong_data_crc_holds_back_its_block)
{
    struct forge forge = {.lie = {FIELD_DATA_CRC, (unsigned)_i, LIE_XOR, 1}, .extends_all = true};
    struct bytes coded = forge_two_blocks(forge);
    EXPECT_MENTION(expect_error(NULL, coded, ZPZ_E_DATA, bytes_head(TEXT("abcd"), 4 * (size_t)_i)),
                   "its data does not match");
    for (size_t step = 1; step <= 16; step++)
        EXPECT_STATUS(read_through_index(coded, 4 * (uint64_t)_i, step), ZPZ_E_DATA);
    bytes_free(&coded);

    forge.lie.occurrence = 0;
    coded = forge_stored(&forge, 10, TEXT("outside the window"), 100);
    expect_error(NULL, coded, ZPZ_E_DATA, NO_BYTES);
    bytes_free(&coded);
}
END_TEST

START_TEST(the_version_says_which_head_a_block_has)
{
    struct bytes early = forge_two_blocks((struct forge){.version = 2, .extends_all = true});
    struct bytes late =
        forge_two_blocks((struct forge){.lie = {FIELD_VERSION, 0, LIE_SET, 3}, .version = 2});
    expect_error(NULL, early, ZPZ_E_DATA, NO_BYTES);
    EXPECT_MENTION(expect_error(NULL, late, ZPZ_E_DATA, TEXT("abcd")), "lacks the checksum");
    bytes_free(&late);
    bytes_free(&early);
}
END_TEST

START_TEST(an_unknown_feature_needs_a_newer_decoder)
{
    static const size_t sizes[] = {1, FEATURES_SIZE_MAX - 1, FEATURES_SIZE_MAX,
                                   FEATURES_SIZE_MAX + 1, UINT8_MAX};
    struct bytes features = sample(SAMPLE_TEXT, sizes[_i], 1);
    struct bytes coded = forge_two_blocks((struct forge){.features = features});
    bool fits = features.size <= FEATURES_SIZE_MAX;
    zpz_status status = fits ? ZPZ_E_UNSUPPORTED : ZPZ_E_DATA;
    EXPECT_MENTION(expect_error(NULL, coded, status, TEXT("abcd")),
                   fits ? "a newer zpz is needed" : "damaged");
    EXPECT_STATUS(read_through_index(coded, 9, 1), status);
    bytes_free(&coded);
    bytes_free(&features);
}
END_TEST

START_TEST(so_does_a_source_block_with_one)
{
    struct forge forge = {.extends_all = true, .features = TEXT("\x02")};
    forge_window_header(&forge, 10, WINDOW_CODE);
    forge_window_block(&forge, (struct forged_block){.data = TEXT("abcd")});
    forge.features = NO_BYTES;
    forge_copies(&forge, TEXT("efghabcd"), &repeat, 1);
    forge_index(&forge);
    struct bytes coded = forge_end(&forge);
    EXPECT_STATUS(read_through_index(coded, 9, 1), ZPZ_E_UNSUPPORTED);
    bytes_free(&coded);
}
END_TEST

START_TEST(so_does_a_header_with_one)
{
    struct bytes coded =
        forge_two_blocks((struct forge){.lie = {FIELD_DESCRIPTOR, 0, LIE_XOR, 0x80}});
    EXPECT_MENTION(expect_error(NULL, coded, ZPZ_E_UNSUPPORTED, NO_BYTES), "a newer zpz is needed");
    bytes_free(&coded);
}
END_TEST

START_TEST(the_working_size_is_held_against_the_limit)
{
    static const struct {
        uint64_t working_size;
        zpz_status status;
    } cases[] = {{100000, ZPZ_STREAM_END},
                 {BIG_SIZE - 1, ZPZ_E_LIMIT},
                 {BIG_SIZE, ZPZ_E_LIMIT},
                 {BIG_SIZE + 1, ZPZ_E_DATA}};
    struct bytes coded = forge_two_blocks(
        (struct forge){.lie = {FIELD_WORKING_EXCESS, 0, LIE_SET, cases[_i].working_size - 8}});
    struct allocator allocator = {0};
    zpz_options options = default_options();
    options.memory_limit = 1 << 20;
    struct outcome outcome = run_stream(ZPZ_DECODE, &options, coded, UNSPLIT, &allocator);
    EXPECT_STATUS(outcome.status, cases[_i].status);
    EXPECT_AT_MOST(allocator.peak_bytes, options.memory_limit);
    EXPECT((outcome.memory_wanted > BIG_SIZE) == (outcome.status == ZPZ_E_LIMIT));
    bytes_free(&outcome.output);
    bytes_free(&coded);
}
END_TEST

/* A job's copies once ran into its tar table, for just a few counts of literals. */
START_TEST(the_parts_of_a_block_stay_apart)
{
    uint8_t buffer[1024];
    for (size_t i = 0; i < (size_t)40 * 9 * 20; i++) {
        size_t count = i / 40 % 9;
        struct zpz_record block = {.window = 1,
                                   .decoded_size = i % 40 + count,
                                   .copy_count = count,
                                   .copied_size = count,
                                   .tar_table_size = i / 40 / 9};
        struct zpz_block_parts parts = zpz_block_parts((zpz_direction)_i, &block, buffer);
        size_t data_size = _i == ZPZ_ENCODE ? i % 40 : block.decoded_size;
        size_t size = zpz_block_parts_size((zpz_direction)_i, &block);
        EXPECT(parts.data + data_size + BLOCK_SLACK < (uint8_t *)parts.copies);
        EXPECT((uint8_t *)(parts.copies + count) <= (uint8_t *)parts.copy_crcs);
        EXPECT((uint8_t *)(parts.copy_crcs + (_i == ZPZ_ENCODE ? count : 0)) <= parts.tar_table);
        EXPECT(parts.tar_table + block.tar_table_size <= buffer + size);
        EXPECT_AT_MOST(size, record_buffer_size((zpz_direction)_i, &block) +
                                 (_i == ZPZ_ENCODE ? block.tar_table_size : 0));
    }
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, any_block_may_have_one, 0, 2);
    tcase_add_loop_test(tests, a_wrong_data_crc_holds_back_its_block, 0, 2);
    tcase_add_test(tests, the_version_says_which_head_a_block_has);
    tcase_add_loop_test(tests, an_unknown_feature_needs_a_newer_decoder, 0, 5);
    tcase_add_test(tests, so_does_a_source_block_with_one);
    tcase_add_test(tests, so_does_a_header_with_one);
    tcase_add_loop_test(tests, the_working_size_is_held_against_the_limit, 0, 4);
    tcase_add_loop_test(tests, the_parts_of_a_block_stay_apart, ZPZ_ENCODE, ZPZ_DECODE + 1);
}
