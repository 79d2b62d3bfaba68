/* SPDX-License-Identifier: BSD-2-Clause */

/* What tells the versions of the format apart. */

#include "support/forge.h"
#include "support/internals.h"
#include "support/suite.h"

#define VERSION_PLACE 5

START_TEST(the_option_chooses_the_version)
{
    zpz_options options = full_header_options();
    zpz_stream stream = {0};
    options.format_version = _i;
    if (_i < 0 || _i > (int)NEWEST_VERSION) {
        EXPECT_STATUS(zpz_init(&stream, ZPZ_ENCODE, &options), ZPZ_E_USAGE);
        EXPECT_MENTION(stream.msg, "version");
        return;
    }
    struct forge forge = {.version = (unsigned)_i};
    struct bytes forged = forge_stored(&forge, 24, TEXT("h"), 1);
    struct bytes coded = encode(&options, TEXT("h"));
    EXPECT_EQ(coded.data[VERSION_PLACE], _i == 0 ? NEWEST_VERSION : (unsigned)_i);
    EXPECT_BYTES(coded, forged);
    options.format_version = 1;
    expect_decodes_to(&options, coded, TEXT("h"));
    bytes_free(&coded);
    bytes_free(&forged);
}
END_TEST

START_TEST(version_1_refuses_later_methods)
{
    zpz_options options = default_options();
    zpz_status wanted = _i <= ZPZ_METHOD_BILEVEL_COUNTS ? ZPZ_OK : ZPZ_E_USAGE;
    zpz_stream stream = {0};
    options.format_version = 1;
    EXPECT_STATUS(zpz_init(&stream, ZPZ_ENCODE, &options), ZPZ_OK);
    EXPECT_STATUS(zpz_set_level(&stream, 1, (zpz_method)_i), wanted);
    zpz_end(&stream);
    options.method = (zpz_method)_i;
    EXPECT_STATUS(zpz_init(&stream, ZPZ_ENCODE, &options), wanted);
    zpz_end(&stream);
    if (wanted == ZPZ_OK)
        return;

    struct forge forge = {.version = 1};
    forge_header(&forge, 10);
    forge_block(&forge, (unsigned)_i, TEXT("a"), TEXT("aa"));
    struct bytes coded = forge_end(&forge);
    EXPECT_MENTION(expect_error(NULL, coded, ZPZ_E_UNSUPPORTED, NO_BYTES), "newer zpz");
    bytes_free(&coded);
}
END_TEST

START_TEST(no_level_of_version_1_uses_a_later_method)
{
    zpz_options options = variant_options(method_count() + _i - ZPZ_LEVEL_MIN);
    struct bytes data = sample(SAMPLE_MIXED, 10000, 1);
    options.format_version = 1;
    expect_round_trip(&options, bytes_head(data, 200));
    expect_round_trip(&options, data);
    expect_flushes_deliver(&options, data, RANDOM_SPLITS(1));
    bytes_free(&data);
}
END_TEST

START_TEST(an_unknown_model)
{
    const struct bytes payloads[] = {TEXT("\x09\0"), TEXT("\x0F\0"), TEXT("\x89\0")};
    struct bytes data = TEXT("abc");
    for (unsigned version = 1; version <= 2; version++) {
        struct forge forge = {.version = version};
        forge_header(&forge, 10);
        forge_block(&forge, ZPZ_METHOD_BWT, payloads[_i], data);
        struct bytes coded = forge_end(&forge);
        EXPECT_MENTION(
            expect_error(NULL, coded, version == 1 ? ZPZ_E_DATA : ZPZ_E_UNSUPPORTED, NO_BYTES),
            version == 1 ? "damaged" : "a newer zpz is needed");
        bytes_free(&coded);
    }
    struct bytes frame = forge_frame(TEXT("\x8F\x02\x03\x02"), payloads[_i], data);
    EXPECT_MENTION(expect_error(NULL, frame, ZPZ_E_UNSUPPORTED, NO_BYTES), "a newer zpz is needed");
    bytes_free(&frame);
}
END_TEST

START_TEST(version_1_has_no_slice_model)
{
    struct bytes data = sample(SAMPLE_TEXT, 1000, 1);
    struct bytes payload = run_method(ZPZ_METHOD_BWT, ZPZ_ENCODE, 6, data, data.size, NULL);
    EXPECT_EQ(payload.data[0] % 16, 8);
    for (unsigned version = 1; version <= 2; version++) {
        struct forge forge = {.version = version};
        forge_header(&forge, 10);
        forge_block(&forge, ZPZ_METHOD_BWT, payload, data);
        struct bytes coded = forge_end(&forge);
        if (version == 1)
            expect_error(NULL, coded, ZPZ_E_DATA, NO_BYTES);
        else
            expect_decodes_to(NULL, coded, data);
        bytes_free(&coded);
    }
    bytes_free(&payload);
    bytes_free(&data);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, version_1_has_no_slice_model);
    tcase_add_loop_test(tests, the_option_chooses_the_version, -1, NEWEST_VERSION + 2);
    tcase_add_loop_test(tests, version_1_refuses_later_methods, 0, METHOD_VALUE_MAX + 1);
    tcase_add_loop_test(tests, no_level_of_version_1_uses_a_later_method, ZPZ_LEVEL_MIN,
                        ZPZ_LEVEL_MAX + 1);
    tcase_add_loop_test(tests, an_unknown_model, 0, 3);
}
