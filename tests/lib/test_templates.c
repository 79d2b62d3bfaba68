/* SPDX-License-Identifier: BSD-2-Clause */

/* The transform for logs and SQL dumps: its limits, forged streams, and what it gains. */

#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#ifndef _WIN32
#include <sys/mman.h>
#endif

#include "support/internals.h"
#include "support/suite.h"

#define SLOT_COUNT 255U
#define NEW        "\xFF"

static struct setup setup_with(unsigned stream_count)
{
    return (struct setup){.kind = REGION_TEMPLATES, .stream_count = stream_count};
}

static void append_run(struct bytes *text, uint8_t byte, size_t count)
{
    while (count-- > 0)
        bytes_append_byte(text, byte);
}

static void append_line_of_template(struct bytes *text, size_t number)
{
    bytes_append_byte(text, (uint8_t)('a' + number / 26));
    bytes_append_byte(text, (uint8_t)('a' + number % 26));
    bytes_append(text, TEXT(" 7\n"));
}

static void free_streams(struct bytes *streams)
{
    for (unsigned i = 0; i < SETUP_STREAMS_MAX; i++)
        bytes_free(&streams[i]);
}

/* Limits */

START_TEST(fields_go_to_their_columns)
{
    struct setup setup = setup_with(6);
    struct bytes streams[SETUP_STREAMS_MAX] = {0};
    split_region(&setup,
                 TEXT("0:07,5 sent 512 to 'it''s'\n0:08,0 got (-1.5,NULL),(3,'\\'')\n"
                      "0:09,1 sent 64 to ab123\n"),
                 streams);
    EXPECT_BYTES(streams[0], TEXT(NEW NEW NEW "\x00"));
    EXPECT_BYTES(streams[2], TEXT("'it''s'\nNULL\n'\\''\nab123\n"));
    EXPECT_BYTES(streams[3], TEXT("0:07,5\n0:08,0\n0:09,1\n"));
    EXPECT_BYTES(streams[4], TEXT("512\n64\n"));
    EXPECT_BYTES(streams[5], TEXT("-1.5\n3\n"));
    free_streams(streams);
}
END_TEST

/* The first template is used again before the slots run out, so the second is the one to go. */
START_TEST(the_least_recently_used_template_is_replaced)
{
    struct setup setup = setup_with(4);
    struct bytes streams[SETUP_STREAMS_MAX] = {0};
    struct bytes text = NO_BYTES;
    for (size_t number = 0; number < (size_t)_i; number++) {
        append_line_of_template(&text, number);
        append_line_of_template(&text, 0);
    }
    append_line_of_template(&text, (size_t)_i - 1);
    append_line_of_template(&text, 1);
    split_region(&setup, text, streams);

    const uint8_t *last = streams[0].data + streams[0].size - 2;
    EXPECT_EQ(last[0], (unsigned)_i > SLOT_COUNT ? 1 : (unsigned)_i - 1);
    EXPECT_EQ(last[1], (unsigned)_i > SLOT_COUNT ? 255 : 1);
    expect_transform_round_trip(setup, text, 0);
    free_streams(streams);
    bytes_free(&text);
}
END_TEST

/* These pass the most that a word, a literal, a template and one move of the decoder can hold. */
START_TEST(words_literals_and_fields_of_every_size)
{
    static const uint8_t fillers[] = {'w', ' ', '5'};
    for (size_t size = 0; size < 300; size++) {
        for (size_t word_size = 63; word_size <= 65; word_size++) {
            NOTE_CASE("sizes %zu and %zu", size, word_size);
            struct bytes text = NO_BYTES;
            for (unsigned line = 0; line < 2; line++) {
                append_run(&text, fillers[_i], size);
                bytes_append_byte(&text, '=');
                append_run(&text, 'x', word_size);
                bytes_append_byte(&text, '\n');
                append_run(&text, fillers[_i], size);
            }
            expect_transform_round_trip(setup_with(5), text, 0);
            bytes_free(&text);
        }
    }
}
END_TEST

/* These pass the number of columns, and the most fields that a template can hold. */
START_TEST(tuples_of_every_length)
{
    struct bytes text = bytes_clone(TEXT("("));
    for (size_t count = 1; count < 200; count++) {
        NOTE_CASE("%zu fields", count);
        bytes_append(&text, TEXT("1,"));
        expect_transform_round_trip(setup_with(SETUP_STREAMS_MAX), text, 0);
    }
    bytes_free(&text);
}
END_TEST

/* The templates of these lines have the same hash. */
START_TEST(a_collision_loses_nothing)
{
    struct bytes text = structured(STRUCTURE_LOG, 30000, 0);
    struct bytes rest = structured(STRUCTURE_LOG, 30000, 2);
    bytes_append(&text, TEXT("\nCHHJRKIyzzzyzwz\nuxMHySsCXALCBpw\n"));
    bytes_append(&text, rest);

    struct zpz_byte_stream streams[4];
    struct bytes space = bytes_new(4 * 2 * text.size);
    struct zpz_transform_task task = {
        .data = text.data, .size = text.size, .streams = streams, .stream_count = 4};
    for (size_t i = 0; i < 4; i++)
        streams[i] = (struct zpz_byte_stream){.data = space.data + i * 2 * text.size};
    EXPECT(!zpz_templates_transform.split(&task));
    EXPECT_AT_MOST(expect_method_round_trip(ZPZ_METHOD_REGIONS, 3, text), text.size / 2);
    bytes_free(&space);
    bytes_free(&rest);
    bytes_free(&text);
}
END_TEST

#ifndef _WIN32
/*
 * All these pairs are one field. If each probe followed it to its end, the time would be quadratic.
 * The probe is at the floor or within the line, and the memory ends after the first half.
 */
START_TEST(a_probe_does_not_follow_an_endless_field)
{
    static const char pair[] = "123456789012345:543210987654321,";
    const size_t half = 128 * KIB;
    uint8_t *text = aligned_alloc(half, 2 * half);
    struct zpz_scan scan = {.data = text, .size = 2 * half, .probe = (size_t)_i * KIB};
    struct zpz_candidate found = {0};

    EXPECT(text != NULL);
    for (size_t at = 0; at < half; at++)
        text[at] = (uint8_t)pair[at % (sizeof pair - 1)];
    EXPECT(mprotect(text + half, half, PROT_NONE) == 0);
    EXPECT(zpz_templates_transform.recognise(&scan, &found) == NOT_RECOGNISED);
    EXPECT(mprotect(text + half, half, PROT_READ | PROT_WRITE) == 0);
    free(text);
}
END_TEST
#endif

/* Forgeries */

START_TEST(forged_streams)
{
    /* clang-format off */
    const struct {
        struct bytes slots, templates, column;
        size_t size;
        struct bytes text;
    } cases[] = {
        {TEXT(NEW "\0"), TEXT("\1<\3\1>\0"), TEXT("ab\n\n"), 6, TEXT("<ab><>")},
        {TEXT(NEW "\0" NEW), TEXT("\0\0\1x\0"), NO_BYTES, 1, TEXT("x")},

        /* The size of the region. */
        {TEXT(NEW), TEXT("\1<\3\1>\0"), TEXT("ab\n"), 2, NO_BYTES},
        {TEXT(NEW), TEXT("\1<\3\1>\0"), TEXT("ab\n"), 3, NO_BYTES},
        {TEXT(NEW), TEXT("\1<\3\1>\0"), TEXT("ab\n"), 5, NO_BYTES},

        /* Slots. */
        {NO_BYTES, TEXT("\1x\0"), NO_BYTES, 1, NO_BYTES},
        {TEXT("\0"), TEXT("\1x\0"), NO_BYTES, 1, NO_BYTES},
        {TEXT(NEW "\1"), TEXT("\1x\0"), NO_BYTES, 2, NO_BYTES},
        {TEXT(NEW "\xFE"), TEXT("\1x\0"), NO_BYTES, 2, NO_BYTES},

        /* Templates. */
        {TEXT(NEW), NO_BYTES, NO_BYTES, 1, NO_BYTES},
        {TEXT(NEW), TEXT("\1x"), NO_BYTES, 1, NO_BYTES},
        {TEXT(NEW), TEXT("\xFFx\0"), NO_BYTES, 255, NO_BYTES},
        {TEXT(NEW), TEXT("\1x\3"), TEXT("\n"), 1, NO_BYTES},
        {TEXT(NEW), TEXT("\1x\1\0\0\n"), TEXT("\n"), 1, NO_BYTES},
        {TEXT(NEW), TEXT("\1x\4\0\0"), TEXT("\n"), 1, NO_BYTES},

        /* Fields. */
        {TEXT(NEW), TEXT("\1x\2\0\0"), TEXT("\n"), 1, NO_BYTES},
        {TEXT(NEW), TEXT("\0\3\0\0"), TEXT("a"), 1, NO_BYTES},
        {TEXT(NEW), TEXT("\0\3\0\0"), TEXT("12345678"), 8, NO_BYTES}};
    /* clang-format on */

    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        NOTE_CASE("case %zu", i);
        struct setup setup = setup_with(4);
        struct bytes views[] = {cases[i].slots, cases[i].templates, NO_BYTES, cases[i].column};
        struct bytes joined = join_region(&setup, views, cases[i].size);
        EXPECT_BYTES(joined, cases[i].text);
        bytes_free(&joined);
    }
}
END_TEST

/* The longest literal, and a field in the last stream. */
static bool joins_with(unsigned stream_count, size_t parameter_size)
{
    uint8_t slots[1 + TRANSFORM_SLACK] = NEW;
    uint8_t templates[259 + TRANSFORM_SLACK] = {255, [256] = (uint8_t)(stream_count - 1)};
    uint8_t column[2 + TRANSFORM_SLACK] = "x\n";
    uint8_t region[256];
    struct zpz_byte_stream streams[129] = {{slots, 0, 1}, {templates, 0, 259}};
    streams[stream_count - 1] = (struct zpz_byte_stream){column, 0, 2};

    struct zpz_transform_task task = {.data = region,
                                      .size = sizeof region,
                                      .parameters = {.data = slots, .size = parameter_size},
                                      .streams = streams,
                                      .stream_count = stream_count};
    return zpz_templates_transform.join(&task) && region[255] == 'x';
}

START_TEST(a_region_has_4_to_128_streams_and_no_parameters)
{
    for (unsigned count = 3; count <= 129; count++) {
        NOTE_CASE("%u streams", count);
        EXPECT_EQ(joins_with(count, 0), count >= 4 && count <= 128);
    }
    EXPECT(!joins_with(4, 1));
}
END_TEST

/* Gains */

static size_t size_in_version(int version, struct bytes data)
{
    zpz_options options = full_header_options();
    options.format_version = version;

    struct bytes coded = encode(&options, data);
    size_t size = coded.size;
    expect_decodes_to(NULL, coded, data);
    bytes_free(&coded);
    return size;
}

static struct bytes rows_between(const char *before, const char *after)
{
    struct bytes text = NO_BYTES;
    struct rng rng = {1};
    for (unsigned id = 0, time = 0; id < 4000; id++) {
        char row[100];
        time += (unsigned)rng_below(&rng, 50);
        int size = snprintf(row, sizeof row, "%s%u,'%s',%u,%s%s", before, id,
                            rng_below(&rng, 2) == 0 ? "open" : "closed", 1700000000 + time,
                            rng_below(&rng, 9) == 0 ? "NULL" : "0.5", after);
        bytes_append(&text, (struct bytes){(uint8_t *)row, (size_t)size, 0});
    }
    return text;
}

START_TEST(a_dump_is_about_as_small_as_its_table)
{
    static const char *const dialects[][2] = {
        {"INSERT INTO t VALUES(", ");\n"}, {"(", "),"}, {"\t(", "),\r\n"}};
    struct bytes table = rows_between("", "\n");
    struct bytes dump = rows_between(dialects[_i][0], dialects[_i][1]);
    EXPECT_AT_MOST(size_in_version(3, dump), size_in_version(3, table) * 11 / 10);
    bytes_free(&dump);
    bytes_free(&table);
}
END_TEST

START_TEST(a_log_is_smaller_than_in_version_2)
{
    struct bytes log = structured(STRUCTURE_LOG, 200000, 1);
    EXPECT_AT_MOST(size_in_version(3, log), size_in_version(2, log) * 9 / 10);
    bytes_free(&log);
}
END_TEST

static enum zpz_recognition recognise(enum zpz_region_kind kind, struct bytes data,
                                      struct zpz_candidate *found)
{
    struct zpz_scan scan = {.size = data.size, .version = 3};
    bytes_append_zeros(&data, TRANSFORM_SLACK);
    scan.data = data.data;

    enum zpz_recognition verdict = zpz_region_transforms[kind]->recognise(&scan, found);
    bytes_free(&data);
    return verdict;
}

START_TEST(a_dump_goes_on_through_a_long_field)
{
    struct zpz_candidate found = {0};
    struct bytes rows = rows_between("INSERT INTO t VALUES(", ");\n");
    struct bytes dump = bytes_clone(rows);
    bytes_append(&dump, TEXT("INSERT INTO t VALUES(1,'"));
    append_run(&dump, 'x', 200000);
    bytes_append(&dump, TEXT("',2,0.5);\n"));
    bytes_append(&dump, rows);
    bytes_free(&rows);

    size_t size = dump.size;
    EXPECT(recognise(REGION_TEMPLATES, dump, &found) == RECOGNISED);
    EXPECT_EQ(found.end, size);
}
END_TEST

/* It has no trial, and is asked first. */
START_TEST(other_text_is_left_to_other_transforms)
{
    struct zpz_candidate found = {0};
    for (enum structure kind = STRUCTURE_WRAPPED; kind <= STRUCTURE_JSON; kind++)
        EXPECT(recognise(REGION_TEMPLATES, structured(kind, 60000, 2), &found) == NOT_RECOGNISED);
    EXPECT(recognise(REGION_TEMPLATES, rows_between("    f(", ");\n"), &found) == NOT_RECOGNISED);
}
END_TEST

START_TEST(the_end_of_a_statement_is_no_separator)
{
    struct zpz_candidate found = {0};
    EXPECT(recognise(REGION_COLUMNS, rows_between("f(", ");\n"), &found) == RECOGNISED);
    EXPECT_EQ(found.separator, ',');
    EXPECT(recognise(REGION_COLUMNS, rows_between("a;", ";\r\n"), &found) == RECOGNISED);
    EXPECT_EQ(found.separator, ';');
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, fields_go_to_their_columns);
    tcase_add_loop_test(tests, the_least_recently_used_template_is_replaced, SLOT_COUNT - 1,
                        SLOT_COUNT + 2);
    tcase_add_loop_test(tests, words_literals_and_fields_of_every_size, 0, 3);
    tcase_add_test(tests, tuples_of_every_length);
    tcase_add_test(tests, a_collision_loses_nothing);
#ifndef _WIN32
    tcase_add_loop_test(tests, a_probe_does_not_follow_an_endless_field, 0, 2);
#endif
    tcase_add_test(tests, forged_streams);
    tcase_add_test(tests, a_region_has_4_to_128_streams_and_no_parameters);
    tcase_add_loop_test(tests, a_dump_is_about_as_small_as_its_table, 0, 3);
    tcase_add_test(tests, a_log_is_smaller_than_in_version_2);
    tcase_add_test(tests, a_dump_goes_on_through_a_long_field);
    tcase_add_test(tests, other_text_is_left_to_other_transforms);
    tcase_add_test(tests, the_end_of_a_statement_is_no_separator);
}
