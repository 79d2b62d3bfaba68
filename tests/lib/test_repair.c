/* SPDX-License-Identifier: BSD-2-Clause */

/* zpz_repair_fd() ends a stream that is cut short, and touches nothing else. */

#include "support/mending.h"
#include "support/suite.h"

static void expect_untouched(struct bytes content, zpz_status wanted)
{
    struct bytes result = repaired(content, wanted);
    EXPECT_BYTES(result, content);
    bytes_free(&result);
}

/* A cut within the ending gets the very bytes that the encoder wrote. The index has two index
 * records. */
START_TEST(the_stream_ends_after_its_last_whole_block)
{
    const size_t block_count = _i == 0 ? 3 : 1026;
    struct bytes data = sample(SAMPLE_TEXT, 5 * block_count, 1);
    size_t cuts[1026];
    struct bytes coded = encode_flushed(NULL, data, 5, ZPZ_FULL, cuts);
    for (size_t cut = _i == 0 ? 20 : cuts[1022]; cut < coded.size; cut += _i == 0 ? 1 : 97) {
        NOTE_CASE("cut at %zu", cut);
        struct bytes result = repaired(bytes_head(coded, cut), ZPZ_OK);
        size_t kept = 0;
        while (kept < block_count && cuts[kept] <= cut)
            kept++;
        expect_decodes_to(NULL, result, bytes_head(data, 5 * kept));
        if (kept == block_count)
            EXPECT_BYTES(result, coded);
        bytes_free(&result);
    }
    bytes_free(&coded);
    bytes_free(&data);
}
END_TEST

START_TEST(zeros_in_the_place_of_the_last_writes_are_dropped)
{
    struct bytes data = sample(SAMPLE_TEXT, 300, 1);
    size_t cuts[3];
    struct bytes coded = encode_flushed(NULL, data, 100, _i == 0 ? ZPZ_SYNC : ZPZ_FULL, cuts);
    coded.size = cuts[1];
    bytes_append_zeros(&coded, 5000);
    struct bytes result = repaired(coded, ZPZ_OK);
    expect_decodes_to(NULL, result, bytes_head(data, 200));
    bytes_append_byte(&coded, 1);
    expect_untouched(coded, ZPZ_E_DATA);
    bytes_free(&result);
    bytes_free(&coded);
    bytes_free(&data);
}
END_TEST

START_TEST(whole_files_damage_and_other_data_are_left_alone)
{
    struct bytes data = sample(SAMPLE_TEXT, 300, 1);
    struct bytes frame = encode(NULL, data);
    struct bytes coded = encode_flushed(NULL, data, 100, ZPZ_SYNC, NULL);
    const size_t size = coded.size;
    expect_untouched(NO_BYTES, ZPZ_OK);
    expect_untouched(frame, ZPZ_OK);
    expect_untouched(coded, ZPZ_OK);
    expect_untouched(bytes_head(frame, frame.size - 1), ZPZ_E_TRUNCATED);
    bytes_append_zeros(&coded, 5);
    expect_untouched(coded, ZPZ_OK);
    bytes_append(&coded, TEXT("PK"));
    expect_untouched(coded, ZPZ_E_FORMAT);
    coded.data[40] ^= 1;
    expect_untouched(bytes_head(coded, size - 1), ZPZ_E_DATA);
    EXPECT_STATUS(zpz_repair_fd(-1, NULL), ZPZ_E_IO);
    bytes_free(&coded);
    bytes_free(&frame);
    bytes_free(&data);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, the_stream_ends_after_its_last_whole_block, 0, 2);
    tcase_add_loop_test(tests, zeros_in_the_place_of_the_last_writes_are_dropped, 0, 2);
    tcase_add_test(tests, whole_files_damage_and_other_data_are_left_alone);
}
