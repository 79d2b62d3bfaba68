/* SPDX-License-Identifier: BSD-2-Clause */

/* The option `fast_decode`, and what keeps short frames readable by zpz 0.2. */

#include "support/forge.h"
#include "support/source.h"
#include "support/suite.h"

#define SHORT_FRAME_MAX ((size_t)65536)

static zpz_options fast_options(int level)
{
    zpz_options options = default_options();
    options.fast_decode = 1;
    options.level = level;
    return options;
}

static zpz_method method_for(const zpz_options *options, struct bytes data)
{
    struct bytes coded = encode(options, data);
    zpz_method method = first_method(coded);
    expect_decodes_to(NULL, coded, data);
    bytes_free(&coded);
    return method;
}

START_TEST(each_level_uses_lz77)
{
    zpz_options options = fast_options(_i);
    struct bytes data = sample(SAMPLE_TEXT, 100000, 1);
    EXPECT(method_for(&options, data) == (_i < 3 ? ZPZ_METHOD_LZ77 : ZPZ_METHOD_LZ77_OPT));
    options.format_version = 2;
    EXPECT(method_for(&options, data) == ZPZ_METHOD_LZ77);
    bytes_free(&data);
}
END_TEST

START_TEST(regions_follow_it_at_the_lowest_levels)
{
    zpz_options options = fast_options(3);
    struct bytes data = sample(SAMPLE_TEXT, 100000, 1);
    options.method = ZPZ_METHOD_REGIONS;
    struct bytes expected = encode(&options, data);
    options.level = _i;
    struct bytes coded = encode(&options, data);
    EXPECT_BYTES(coded, expected);
    bytes_free(&coded);
    bytes_free(&expected);
    bytes_free(&data);
}
END_TEST

START_TEST(an_image_is_not_coded_by_pixel)
{
    zpz_options options = fast_options(ZPZ_LEVEL_DEFAULT);
    struct bytes image = sample_image(1000, 800, 1);
    EXPECT(method_for(NULL, image) == ZPZ_METHOD_BILEVEL);
    EXPECT(method_for(&options, image) != ZPZ_METHOD_BILEVEL);
    bytes_free(&image);
}
END_TEST

START_TEST(flushed_blocks_use_lz77)
{
    zpz_options options = fast_options(_i);
    struct bytes data = sample(SAMPLE_TEXT, 20000, 1);
    struct bytes coded = encode_flushed(&options, data, 1000, ZPZ_SYNC, NULL);
    EXPECT(first_method(coded) == ZPZ_METHOD_LZ77);
    expect_flushes_deliver(&options, data, RANDOM_SPLITS(1));
    bytes_free(&coded);
    bytes_free(&data);
}
END_TEST

START_TEST(slow_methods_are_refused)
{
    zpz_options options = fast_options(ZPZ_LEVEL_DEFAULT);
    zpz_method method = method_options(_i).method;
    bool is_fast = method == ZPZ_METHOD_STORED || method == ZPZ_METHOD_LZ77 ||
                   method == ZPZ_METHOD_LZ77_OPT || method == ZPZ_METHOD_REGIONS;
    zpz_stream stream = {0};
    EXPECT_STATUS(zpz_init(&stream, ZPZ_ENCODE, &options), ZPZ_OK);
    EXPECT_STATUS(zpz_set_level(&stream, 9, method), is_fast ? ZPZ_OK : ZPZ_E_USAGE);
    zpz_end(&stream);
    options.method = method;
    EXPECT_STATUS(zpz_init(&stream, ZPZ_ENCODE, &options), is_fast ? ZPZ_OK : ZPZ_E_USAGE);
    if (!is_fast)
        EXPECT_MENTION(stream.msg, "fast decoding");
    zpz_end(&stream);
}
END_TEST

START_TEST(only_an_encoder_refuses_version_1_and_other_formats)
{
    zpz_options options = format_options((zpz_format)_i);
    zpz_stream stream = {0};
    options.fast_decode = 1;
    options.format_version = _i == ZPZ_FORMAT_ZPZ ? 1 : 0;
    EXPECT_STATUS(zpz_init(&stream, ZPZ_ENCODE, &options), ZPZ_E_USAGE);
    EXPECT_MENTION(stream.msg, "fast decoding");
    EXPECT_EQ(zpz_bound(100, &options), 0);
    EXPECT_STATUS(zpz_init(&stream, ZPZ_DECODE, &options), ZPZ_OK);
    zpz_end(&stream);
}
END_TEST

START_TEST(the_bound_and_the_estimates_hold)
{
    static const enum sample_kind kinds[] = {SAMPLE_TEXT, SAMPLE_RANDOM, SAMPLE_MIXED};
    static const size_t block_sizes[] = {SMALL_BLOCK, 20000, 140000};
    zpz_options options = fast_options(_i);
    for (size_t i = 0; i < COUNT_OF(block_sizes) * COUNT_OF(kinds); i++) {
        NOTE_CASE("case %zu", i);
        options.block_size = block_sizes[i / COUNT_OF(kinds)];
        options.window = (i + (size_t)_i) % 2 * (1U << 20);
        struct bytes data = sample(kinds[i % COUNT_OF(kinds)], (size_t)options.block_size + 99, 2);
        expect_round_trip(&options, data);
        expect_estimate_holds(&options, ZPZ_ENCODE, data);
        expect_estimate_holds(&options, ZPZ_DECODE, data);
        bytes_free(&data);
    }
}
END_TEST

START_TEST(the_memory_limit_holds)
{
    zpz_options options = fast_options(ZPZ_LEVEL_DEFAULT);
    struct bytes data = sample(SAMPLE_TEXT, 100000, 3);
    expect_memory_limit_holds(&options, ZPZ_ENCODE, data);
    expect_memory_limit_holds(&options, ZPZ_DECODE, data);
    bytes_free(&data);
}
END_TEST

static bool is_coded_as_in_version_2(zpz_options options, struct bytes data)
{
    struct bytes newest = encode(&options, data);
    options.format_version = 2;
    struct bytes older = encode(&options, data);
    bool is_same = newest.size == older.size && bytes_start_with(newest, older);
    bytes_free(&newest);
    bytes_free(&older);
    return is_same;
}

/* Version 3 has transforms for some of these kinds, and with `fast_decode` a method for all. */
START_TEST(a_short_frame_is_that_of_version_2)
{
    zpz_options options = default_options();
    struct bytes data = structured((enum structure)_i, SHORT_FRAME_MAX + 1, 1);
    for (options.fast_decode = 0; options.fast_decode <= 1; options.fast_decode++)
        for (size_t size = SHORT_FRAME_MAX - 1; size <= data.size; size++) {
            NOTE_CASE("fast_decode %d, %zu bytes", options.fast_decode, size);
            EXPECT(is_coded_as_in_version_2(options, bytes_head(data, size)) ==
                   (size <= SHORT_FRAME_MAX));
            expect_round_trip(&options, bytes_head(data, size));
        }
    bytes_free(&data);
}
END_TEST

/* A frame's second byte has the method's id, which in version 2 calls for a newer zpz. */
START_TEST(a_short_frame_has_a_later_method_that_is_named)
{
    zpz_options options = default_options();
    struct bytes data = sample(SAMPLE_TEXT, 10000, 1);
    options.method = (zpz_method)_i;
    struct bytes frame = encode(&options, data);
    EXPECT(frame.data[1] == _i);
    expect_decodes_to(NULL, frame, data);

    struct forge forge = {.version = 2};
    forge_header(&forge, 10);
    forge_block(&forge, frame.data[1], TEXT("a"), TEXT("aa"));
    struct bytes older = forge_end(&forge);
    EXPECT_MENTION(expect_error(NULL, older, ZPZ_E_UNSUPPORTED, NO_BYTES), "newer zpz");
    bytes_free(&older);
    bytes_free(&frame);
    bytes_free(&data);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, each_level_uses_lz77, ZPZ_LEVEL_MIN, ZPZ_LEVEL_MAX + 1);
    tcase_add_loop_test(tests, regions_follow_it_at_the_lowest_levels, ZPZ_LEVEL_MIN, 3);
    tcase_add_test(tests, an_image_is_not_coded_by_pixel);
    tcase_add_loop_test(tests, flushed_blocks_use_lz77, ZPZ_LEVEL_MIN, ZPZ_LEVEL_MAX + 1);
    tcase_add_loop_test(tests, slow_methods_are_refused, 0, method_count());
    tcase_add_loop_test(tests, only_an_encoder_refuses_version_1_and_other_formats, ZPZ_FORMAT_ZPZ,
                        ZPZ_FORMAT_GIF + 1);
    tcase_add_loop_test(tests, the_bound_and_the_estimates_hold, ZPZ_LEVEL_MIN, ZPZ_LEVEL_MAX + 1);
    tcase_add_test(tests, the_memory_limit_holds);
    tcase_add_loop_test(tests, a_short_frame_is_that_of_version_2, 0, STRUCTURE_COUNT);
    tcase_add_loop_test(tests, a_short_frame_has_a_later_method_that_is_named, ZPZ_METHOD_LZ77_OPT,
                        ZPZ_METHOD_LZ77_OPT_ZP + 1);
}
