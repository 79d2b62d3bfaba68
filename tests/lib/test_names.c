/* SPDX-License-Identifier: BSD-2-Clause */

/* Names, the version, and detection by magic. */

#include "support/suite.h"

#define EXPECT_NAMED(status) ck_assert_str_eq(zpz_status_name(status), #status)

START_TEST(status_names)
{
    EXPECT_NAMED(ZPZ_OK);
    EXPECT_NAMED(ZPZ_NEED_INPUT);
    EXPECT_NAMED(ZPZ_NEED_OUTPUT);
    EXPECT_NAMED(ZPZ_STREAM_END);
    EXPECT_NAMED(ZPZ_E_FORMAT);
    EXPECT_NAMED(ZPZ_E_DATA);
    EXPECT_NAMED(ZPZ_E_TRUNCATED);
    EXPECT_NAMED(ZPZ_E_UNSUPPORTED);
    EXPECT_NAMED(ZPZ_E_LIMIT);
    EXPECT_NAMED(ZPZ_E_MEMORY);
    EXPECT_NAMED(ZPZ_E_USAGE);
    EXPECT_NAMED(ZPZ_E_IO);
    EXPECT_NAMED(ZPZ_E_DICTIONARY);
    for (int value = -100; value <= 100; value++)
        EXPECT(zpz_status_name((zpz_status)value) != NULL);
}
END_TEST

START_TEST(method_names)
{
    ck_assert_str_eq(zpz_method_name(ZPZ_METHOD_STORED), "stored");
    ck_assert_str_eq(zpz_method_name(ZPZ_METHOD_BWT), "bwt");
    ck_assert_str_eq(zpz_method_name(ZPZ_METHOD_CM), "cm");
    ck_assert_str_eq(zpz_method_name(ZPZ_METHOD_LPC), "lpc");
    ck_assert_str_eq(zpz_method_name(ZPZ_METHOD_REGIONS), "regions");
    for (int value = -300; value <= 300; value++) {
        NOTE_CASE("method %d", value);
        const char *name = zpz_method_name((zpz_method)value);
        if (name != NULL) {
            EXPECT(value >= 0 && value <= METHOD_VALUE_MAX);
            EXPECT(zpz_method_by_name(name) == value);
        }
    }
}
END_TEST

START_TEST(transform_names)
{
    static const char *const names[] = {"x86",     "arm64", "alphabet", "records", "samples",
                                        "columns", "lines", "arm",      "riscv",   "deflate"};
    for (unsigned i = 0; i < COUNT_OF(names); i++)
        ck_assert_str_eq(zpz_transform_name((zpz_transform)(1 << i)), names[i]);
    EXPECT(zpz_transform_name((zpz_transform)(1 << COUNT_OF(names))) == NULL);
    EXPECT(zpz_transform_name((zpz_transform)0) == NULL);
    EXPECT(zpz_transform_name(ZPZ_TRANSFORM_X86 | ZPZ_TRANSFORM_ARM64) == NULL);
}
END_TEST

START_TEST(format_names)
{
    ck_assert_str_eq(zpz_format_name(ZPZ_FORMAT_ZPZ), "zpz");
    for (int value = -300; value <= 300; value++) {
        NOTE_CASE("format %d", value);
        const char *name = zpz_format_name((zpz_format)value);
        if (name != NULL)
            EXPECT(value >= 0 && zpz_format_by_name(name) == value);
    }
}
END_TEST

START_TEST(unknown_names)
{
    static const char *const names[] = {"", "z", "bw", "bwtx", "zpz ", "gzip", NULL};
    for (size_t i = 0; i < COUNT_OF(names); i++) {
        EXPECT(zpz_method_by_name(names[i]) == ZPZ_METHOD_UNKNOWN);
        EXPECT(zpz_format_by_name(names[i]) == ZPZ_FORMAT_UNKNOWN);
    }
}
END_TEST

START_TEST(the_version)
{
    ck_assert_str_eq(zpz_version(), ZPZ_VERSION);
}
END_TEST

static zpz_format detect(struct bytes bytes)
{
    struct bytes exact = bytes_clone(bytes);
    zpz_format format = zpz_detect(exact.data, exact.size);
    bytes_free(&exact);
    return format;
}

START_TEST(detection_needs_the_whole_magic)
{
    zpz_options options = full_header_options();
    struct bytes coded = encode(&options, NO_BYTES);
    size_t magic_size = 0;
    while (magic_size <= coded.size && detect(bytes_head(coded, magic_size)) != ZPZ_FORMAT_ZPZ)
        magic_size++;
    EXPECT(magic_size >= 4 && magic_size <= ZPZ_DETECT_SIZE);
    EXPECT(detect(coded) == ZPZ_FORMAT_ZPZ);

    for (size_t i = 0; i < magic_size; i++) {
        coded.data[i] ^= 0x20;
        EXPECT(detect(coded) == ZPZ_FORMAT_UNKNOWN);
        coded.data[i] ^= 0x20;
    }
    bytes_free(&coded);
}
END_TEST

START_TEST(sizes_are_read_from_text)
{
    static const char *const good[] = {"65536", "64K", "64k", "64KB", "64Ki", "64KiB"};
    static const char *const bad[] = {
        "", "K", "-1", " 1", "1 ", "1B", "1KK", "1.5M", "16777216T", "18446744073709551616", NULL};
    for (size_t i = 0; i < COUNT_OF(good); i++) {
        uint64_t size = 0;
        EXPECT(zpz_parse_size(good[i], &size) == ZPZ_OK && size == 65536);
    }
    for (size_t i = 0; i < COUNT_OF(bad); i++) {
        uint64_t size = 7;
        EXPECT(zpz_parse_size(bad[i], &size) == ZPZ_E_USAGE && size == 7);
    }
}
END_TEST

START_TEST(options_are_read_from_text)
{
    zpz_options options = default_options();
    const char *msg = NULL;
    EXPECT(zpz_options_set(&options, "threads", "999", NULL) == ZPZ_OK);
    EXPECT(zpz_options_set(&options, "block-size", "1MB", NULL) == ZPZ_OK);
    EXPECT(zpz_options_set(&options, "memory-limit", "1G", NULL) == ZPZ_OK);
    EXPECT(zpz_options_set(&options, "memory-limit", "0", &msg) == ZPZ_OK && msg == NULL);
    EXPECT_STATUS(zpz_options_set(&options, "block-size", "1G", &msg), ZPZ_E_USAGE);
    EXPECT_MENTION(msg, "256M");
    EXPECT_STATUS(zpz_options_set(&options, "window", NULL, NULL), ZPZ_E_USAGE);
    EXPECT_STATUS(zpz_options_set(&options, "colour", "1", NULL), ZPZ_E_UNSUPPORTED);
    EXPECT_STATUS(zpz_options_set(NULL, "window", "1M", NULL), ZPZ_E_USAGE);
    EXPECT(options.threads == ZPZ_THREADS_MAX && options.memory_limit == ZPZ_NO_LIMIT);
    EXPECT_EQ(options.block_size, 1 << 20);
}
END_TEST

START_TEST(every_option_has_a_name)
{
    static const char *const settings[][2] = {
        {"format", "gif"},      {"level", "9"},         {"method", "lz77"},
        {"threads", "3"},       {"block-size", "2K"},   {"memory-limit", "3K"},
        {"output-limit", "4K"}, {"concatenated", "1"},  {"max-bits", "10"},
        {"early-change", "0"},  {"code-size", "2"},     {"input-size", "5K"},
        {"output-size", "6K"},  {"verify", "1"},        {"format-version", "2"},
        {"full-header", "1"},   {"transforms", "none"}, {"rsyncable", "1"},
        {"window", "7K"},       {"fast-decode", "1"},   {"parity", "8%"}};
    zpz_options options = default_options();
    for (size_t i = 0; i < COUNT_OF(settings); i++)
        EXPECT_STATUS(zpz_options_set(&options, settings[i][0], settings[i][1], NULL), ZPZ_OK);
    EXPECT(options.format == ZPZ_FORMAT_GIF && options.method == ZPZ_METHOD_LZ77);
    EXPECT(options.level == 9 && options.threads == 3 && options.format_version == 2);
    EXPECT(options.block_size == 2048 && options.memory_limit == 3072 && options.window == 7168);
    EXPECT(options.output_limit == 4096 && options.input_size == 5120);
    EXPECT(options.output_size == 6144 && options.transforms == ZPZ_TRANSFORMS_NONE);
    EXPECT(options.max_bits == 10 && options.early_change == 0 && options.code_size == 2);
    EXPECT(options.concatenated && options.verify && options.full_header && options.rsyncable);
    EXPECT(options.fast_decode && options.parity == 8);
}
END_TEST

START_TEST(a_bad_value_changes_nothing)
{
    static const char *const settings[][2] = {
        {"format", "auto"},    {"level", "0"},     {"level", "10"},        {"level", "4294967297"},
        {"level", NULL},       {"method", "best"}, {"method", NULL},       {"max-bits", "9"},
        {"early-change", "2"}, {"code-size", "9"}, {"output-limit", "-1"}, {"transforms", "x86"}};
    const zpz_options defaults = default_options();
    for (size_t i = 0; i < COUNT_OF(settings); i++) {
        zpz_options options = defaults;
        const char *msg = NULL;
        EXPECT_STATUS(zpz_options_set(&options, settings[i][0], settings[i][1], &msg), ZPZ_E_USAGE);
        EXPECT(msg != NULL && options.format == defaults.format && options.level == defaults.level);
        EXPECT(options.method == defaults.method && options.output_limit == defaults.output_limit);
    }
}
END_TEST

START_TEST(only_zero_and_null_clear_a_flag)
{
    zpz_options options = default_options();
    EXPECT(zpz_options_set(&options, "verify", "yes", NULL) == ZPZ_OK && options.verify == 1);
    EXPECT(zpz_options_set(&options, "verify", "0", NULL) == ZPZ_OK && options.verify == 0);
    EXPECT(zpz_options_set(&options, "verify", "", NULL) == ZPZ_OK && options.verify == 1);
    EXPECT(zpz_options_set(&options, "verify", NULL, NULL) == ZPZ_OK && options.verify == 0);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, sizes_are_read_from_text);
    tcase_add_test(tests, options_are_read_from_text);
    tcase_add_test(tests, every_option_has_a_name);
    tcase_add_test(tests, a_bad_value_changes_nothing);
    tcase_add_test(tests, only_zero_and_null_clear_a_flag);
    tcase_add_test(tests, status_names);
    tcase_add_test(tests, method_names);
    tcase_add_test(tests, transform_names);
    tcase_add_test(tests, format_names);
    tcase_add_test(tests, unknown_names);
    tcase_add_test(tests, the_version);
    tcase_add_test(tests, detection_needs_the_whole_magic);
}
