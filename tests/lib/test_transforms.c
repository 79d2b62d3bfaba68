/* SPDX-License-Identifier: BSD-2-Clause */

/* Each transform by itself is exact for any bytes and parameters, and safe on any streams. */

#include "container/format/record.h"
#include "support/internals.h"
#include "support/suite.h"

/* The bytes that mean something to some transform. */
static uint8_t awkward_byte(struct rng *rng)
{
    static const char bytes[] =
        "\xE8\x05\x8B\xFF\x94\x90\xEB\xF0\xF7\xEF\x17\x03\x23\n\n\r\"\":,,\\{}()' 0";
    return (uint8_t)bytes[rng_below(rng, sizeof bytes)];
}

enum fit {
    FITS,
    NEARLY_FITS,
    IS_AWKWARD,
    IS_OTHER,
    FIT_COUNT
};

/* A byte in about thirty is lost, added or replaced. Frees the data. */
static struct bytes disturbed(struct bytes data, struct rng *rng)
{
    struct bytes result = NO_BYTES;
    for (size_t at = 0; at < data.size; at++) {
        size_t choice = rng_below(rng, 90);
        if (choice < 2)
            bytes_append_byte(&result, awkward_byte(rng));
        if (choice != 0 && choice != 2)
            bytes_append_byte(&result, data.data[at]);
    }
    bytes_free(&data);
    return result;
}

static struct bytes data_for(enum zpz_region_kind kind, enum fit fit, size_t size, struct rng *rng)
{
    uint64_t seed = rng_next(rng);
    if (fit == IS_OTHER)
        return seed % 2 == 0 ? sample(seed / 2 % SAMPLE_KINDS, size, seed)
                             : structured(seed / 2 % STRUCTURE_COUNT, size, seed);

    struct bytes data = sample_to_fit(kind, size, seed);
    for (size_t at = 0; fit == IS_AWKWARD && at < size; at++)
        data.data[at] = awkward_byte(rng);
    return fit == NEARLY_FITS ? disturbed(data, rng) : data;
}

START_TEST(any_data_with_any_parameters)
{
    enum zpz_region_kind kind = (enum zpz_region_kind)_i;
    for (unsigned seed = 0; seed < 400; seed++) {
        NOTE_CASE("seed %u", seed);
        struct rng rng = {seed};
        struct bytes data = data_for(kind, seed % FIT_COUNT, rng_size(&rng, 13), &rng);
        struct setup setup = random_setup(kind, data.size, &rng);
        expect_transform_round_trip(setup, data,
                                    seed % 3 == 0 ? 0 : rng_below(&rng, data.size + 1));
        bytes_free(&data);
    }
}
END_TEST

/* So one region ends, and the next starts, within every record, cell, operand and line. */
START_TEST(a_cut_at_every_place)
{
    enum zpz_region_kind kind = (enum zpz_region_kind)_i;
    for (unsigned seed = 0; seed < 2 * FIT_COUNT; seed++) {
        struct rng rng = {seed};
        struct bytes data = data_for(kind, seed % FIT_COUNT, 220, &rng);
        struct setup setup = random_setup(kind, data.size, &rng);
        for (size_t cut = 0; cut <= data.size; cut++) {
            NOTE_CASE("seed %u, cut at %zu", seed, cut);
            expect_transform_round_trip(setup, data, cut);
        }
        bytes_free(&data);
    }
}
END_TEST

START_TEST(a_copy_at_every_place)
{
    enum zpz_region_kind kind = (enum zpz_region_kind)_i;
    for (unsigned seed = 0; seed < 2 * FIT_COUNT; seed++) {
        struct rng rng = {seed};
        struct bytes data = data_for(kind, seed % FIT_COUNT, 100, &rng);
        struct setup setup = random_setup(kind, data.size, &rng);
        setup.copy_count = 2;
        for (size_t place = 0; place <= data.size; place++) {
            NOTE_CASE("seed %u, copy at %zu", seed, place);
            setup.copies[0] = (struct zpz_copy){(uint32_t)(setup.offset + place), 4093 + seed, 0};
            setup.copies[1] = (struct zpz_copy){seed, 1, 0};
            expect_transform_round_trip(setup, data, 50);
        }
        bytes_free(&data);
    }
}
END_TEST

/* Any halfword can start a branch, or look like the rest of one, so that they overlap. */
START_TEST(branches_that_overlap)
{
    static const uint16_t halfwords[] = {0xF000, 0xF7FF, 0xF800, 0xE800, 0x9000, 0x8000, 0x00EF,
                                         0xF06F, 0x0017, 0x8097, 0x80E7, 0x0003, 0x0023, 0x0000};
    for (unsigned seed = 0; seed < 2000; seed++) {
        NOTE_CASE("seed %u", seed);
        struct rng rng = {seed};
        struct bytes data = bytes_new(2 + seed % 300);
        for (size_t at = 0; at + 2 <= data.size; at += 2)
            store_le16(data.data + at, halfwords[rng_below(&rng, COUNT_OF(halfwords))]);
        expect_transform_round_trip(random_setup((enum zpz_region_kind)_i, data.size, &rng), data,
                                    0);
        bytes_free(&data);
    }
}
END_TEST

/* The point of counting copies: code after one is converted as if nothing had been taken out. */
START_TEST(operands_keep_their_places_across_a_copy)
{
    for (enum zpz_region_kind kind = REGION_PLAIN; kind < REGION_KIND_COUNT; kind++) {
        if (!uses_positions(kind))
            continue;
        NOTE_CASE("%s", zpz_region_transforms[kind]->name);
        struct bytes code = sample_to_fit(kind, 9000, 1);
        struct setup setup = suited_setup(kind);
        struct bytes whole[SETUP_STREAMS_MAX] = {0};
        struct bytes rest[SETUP_STREAMS_MAX] = {0};
        split_region(&setup, code, whole);
        setup.copies[setup.copy_count++].length = 5001;
        split_region(&setup, bytes_tail(code, 5001), rest);
        EXPECT_BYTES(bytes_tail(rest[0], 100), bytes_tail(whole[0], 5101));
        EXPECT(!bytes_contain(code, bytes_tail(rest[0], 100)));
        for (unsigned i = 0; i < setup.stream_count; i++) {
            bytes_free(&rest[i]);
            bytes_free(&whole[i]);
        }
        bytes_free(&code);
    }
}
END_TEST

/* join_region() checks the bounds, and that no byte comes from beyond the streams. */
START_TEST(any_streams_are_safe_to_join)
{
    enum zpz_region_kind kind = (enum zpz_region_kind)_i;
    unsigned joined_count = 0;
    for (unsigned seed = 0; seed < 300; seed++) {
        NOTE_CASE("seed %u", seed);
        struct rng rng = {seed};
        struct bytes data = data_for(kind, seed % FIT_COUNT, 2 + rng_size(&rng, 10), &rng);
        struct setup setup = random_setup(kind, data.size, &rng);
        struct bytes streams[SETUP_STREAMS_MAX] = {0};
        struct bytes views[SETUP_STREAMS_MAX];
        split_region(&setup, data, streams);

        size_t victim = rng_below(&rng, setup.stream_count);
        streams[victim] = disturbed(streams[victim], &rng);
        if (seed % 3 == 0) {
            uint8_t flipped = (uint8_t)rng_size(&rng, 7);
            setup.parameters[rng_below(&rng, 2)] ^= flipped;
        }
        memcpy(views, streams, sizeof views);

        struct bytes joined = join_region(&setup, views, 1 + rng_below(&rng, 2 * data.size + 1));
        joined_count += joined.size > 0;
        bytes_free(&joined);
        for (unsigned i = 0; i < setup.stream_count; i++)
            bytes_free(&streams[i]);
        bytes_free(&data);
    }
    EXPECT(joined_count > 0 && joined_count < 300);
}
END_TEST

/* Numbers */

static void append_digits(struct bytes *text, size_t count, struct rng *rng)
{
    static const char *const alphabets[] = {"0123456789", "0000000001", "9999999999", "0000055555"};
    const char *digits = alphabets[rng_below(rng, COUNT_OF(alphabets))];
    while (count-- > 0)
        bytes_append_byte(text, (uint8_t)digits[rng_below(rng, 10)]);
}

/* Signs, groups of digits, and any bytes between them. Most cells have `later` later digits. */
static void append_cell(struct bytes *text, size_t later, struct rng *rng)
{
    static const char joiners[] = "..,--:/e+ \r\n\xFF";
    for (size_t signs = rng_below(rng, 7) / 3; signs > 0; signs--)
        bytes_append_byte(text, '-');
    append_digits(text, rng_size(rng, rng_below(rng, 4) == 0 ? 5 : 2) - 1, rng);
    if (rng_below(rng, 4) > 0) {
        bytes_append(text, later > 0 ? TEXT(".") : NO_BYTES);
        append_digits(text, rng_below(rng, 2) == 0 ? later : rng_below(rng, later + 1), rng);
        return;
    }
    for (size_t groups = rng_size(rng, 3); groups > 0; groups--) {
        bytes_append_byte(text, (uint8_t)joiners[rng_below(rng, sizeof joiners)]);
        append_digits(text, rng_below(rng, 4), rng);
    }
}

static struct bytes column_of_numbers(size_t count, uint8_t separator, struct rng *rng)
{
    struct bytes text = NO_BYTES;
    for (size_t later = rng_below(rng, 20); count > 0; count--) {
        append_cell(&text, later, rng);
        bytes_append_byte(&text, separator);
    }
    return text;
}

START_TEST(numbers_of_every_shape)
{
    static const uint8_t separators[] = {',', ';', '\n', '-', '.', ' ', '0', '9', 0};
    unsigned parsed_count = 0;
    for (unsigned seed = 0; seed < 3000; seed++) {
        NOTE_CASE("seed %u", seed);
        struct rng rng = {seed};
        uint8_t separator = separators[seed % COUNT_OF(separators)];
        struct bytes text = column_of_numbers(rng_size(&rng, 7), separator, &rng);
        parsed_count += expect_numbers_round_trip(text, separator);
        expect_numbers_round_trip(bytes_head(text, 1 + rng_below(&rng, text.size)), ',');
        bytes_free(&text);
    }
    EXPECT(parsed_count > 2000);
}
END_TEST

START_TEST(numbers_at_the_limits)
{
    const struct bytes texts[] = {
        TEXT("999999999999999999,-999999999999999999,999999999999999999,0,"),
        TEXT("1,1000000000000000000,18446744073709551616,-9223372036854775808,123456789,"),
        TEXT("0.00000000000000001,9.99999999999999999,-9.99999999999999999,10,1,0,"),
        TEXT("-0,-0.0,0.0,00,-00,-01,0.50,.5,5.,-.5,--5,5-,5--5,5-05,+5,1e-05,1.5,2.25,"),
        TEXT("1.2.3.4.5.6.7.8.9.1.2.3.4.5.6.7.8.9,1.2.3.4.5.6.7.8.9.1.2.3.4.5.6.7.8.9.1,"),
        TEXT("9")};
    for (size_t i = 0; i < COUNT_OF(texts); i++) {
        NOTE_CASE("text %zu", i);
        EXPECT(expect_numbers_round_trip(texts[i], ','));
        for (size_t cut = 1; cut < texts[i].size; cut++) {
            expect_numbers_round_trip(bytes_head(texts[i], cut), ',');
            expect_numbers_round_trip(bytes_tail(texts[i], cut), ',');
        }
    }
    EXPECT(!expect_numbers_round_trip(TEXT("hardly 1 number in all of this,"), ','));
}
END_TEST

START_TEST(numbers_keep_to_their_capacity)
{
    struct bytes text = TEXT("10.25,10.5,10.75,11,007,");
    struct bytes whole = parse_numbers(text, ',', 100);
    EXPECT(whole.size > 0);
    for (size_t capacity = 1; capacity <= whole.size; capacity++) {
        struct bytes parsed = parse_numbers(text, ',', capacity);
        EXPECT_BYTES(parsed, capacity == whole.size ? whole : NO_BYTES);
        bytes_free(&parsed);
    }
    for (size_t size = 1; size < 2 * text.size; size++) {
        struct bytes printed = print_numbers(whole, size);
        EXPECT_BYTES(printed, size == text.size ? text : NO_BYTES);
        bytes_free(&printed);
    }
    bytes_free(&whole);
}
END_TEST

START_TEST(decimals_with_one_leading_digit_fit_their_own_size)
{
    struct bytes text = NO_BYTES;
    for (unsigned value = 100; value < 1000; value++) {
        char cell[16];
        snprintf(cell, sizeof cell, "%u.%02u,", value / 100, value % 100);
        bytes_append(&text, (struct bytes){(uint8_t *)cell, 5, 0});
    }

    struct bytes parsed = parse_numbers(text, ',', text.size - 1);
    EXPECT(parsed.size > 0);

    struct bytes printed = print_numbers(parsed, text.size);
    EXPECT_BYTES(printed, text);
    bytes_free(&printed);
    bytes_free(&parsed);
    bytes_free(&text);
}
END_TEST

START_TEST(forged_numbers)
{
    /* The separator, the scale, the point, the size of the shapes, the shapes and the values. */
    const struct {
        struct bytes parsed;
        size_t size;
        struct bytes text;
    } cases[] = {{TEXT(",\x02.\x09"
                       "1.0,2,000"
                       "\xF3\x01\x03\x04"),
                  14, TEXT("-1.2,-1.24,001")},
                 {TEXT(",\x11.\x01"
                       "2"
                       "\x02"),
                  19, TEXT("0.00000000000000001")},
                 {TEXT(",\x00.\x02"
                       "93"),
                  1, TEXT("3")},
                 {TEXT(",\x12.\x01"
                       "1"
                       "\x00"),
                  1, NO_BYTES},
                 {TEXT(",\x00.\x01"
                       "3"
                       "\x00"),
                  1, NO_BYTES},
                 {TEXT(",\x00.\x01"
                       "9"),
                  1, NO_BYTES},
                 {TEXT(",\x00.\x01"
                       "1"),
                  1, NO_BYTES},
                 {TEXT(",\x00.\x02"
                       "1"),
                  1, NO_BYTES},
                 {TEXT(",\x00.\x01"
                       "1"
                       "\x00\x00"),
                  1, NO_BYTES},
                 {TEXT(",\x00.\x13"
                       "0000000000000000000"
                       "\x00"),
                  19, NO_BYTES},
                 {TEXT(",\x00.\x01"
                       "0"
                       "\x80\x80\xA0\xF6\xF4\xAC\xDB\xE0\x1B"),
                  1, NO_BYTES},
                 {TEXT(",\x00.\x01"
                       "0"
                       "\xFE\xFF\x9F\xF6\xF4\xAC\xDB\xE0\x1B"),
                  1, TEXT("9")},
                 {TEXT(",\x00.\x01"
                       "0"
                       "\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF\x7F"),
                  1, NO_BYTES},
                 {TEXT(",\x00"), 1, NO_BYTES}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        NOTE_CASE("case %zu", i);
        struct bytes printed = print_numbers(cases[i].parsed, cases[i].size);
        EXPECT_BYTES(printed, cases[i].text);
        bytes_free(&printed);
    }
}
END_TEST

/* Recognisers */

static struct zpz_candidate recognise_before(struct bytes data, struct bytes slack,
                                             enum zpz_region_kind kind)
{
    struct zpz_candidate found = {0};
    struct bytes block = bytes_clone(data);
    bytes_append(&block, slack);
    bytes_append_zeros(&block, TRANSFORM_SLACK);

    struct zpz_scan scan = {
        .data = block.data, .size = data.size, .version = FORMAT_VERSION_NEWEST};
    if (zpz_region_transforms[kind]->recognise(&scan, &found) != RECOGNISED)
        found.end = 0;
    bytes_free(&block);
    return found;
}

/* Whether the table as a whole gives some probe of the kind's own data to that kind. */
static bool is_recognised_in(unsigned version, enum zpz_region_kind kind)
{
    struct bytes data = sample_to_fit(kind, 60000, 2);
    struct zpz_scan scan = {.size = data.size, .version = version};
    bool is_recognised = false;
    bytes_append_zeros(&data, TRANSFORM_SLACK);
    scan.data = data.data;
    for (; !is_recognised && scan.probe + PROBE_SIZE <= scan.size; scan.probe += PROBE_SIZE) {
        enum zpz_region_kind found = REGION_PLAIN;
        is_recognised =
            zpz_recognise_region(&scan, &(struct zpz_candidate){0}, &found) == RECOGNISED &&
            found == kind;
    }
    bytes_free(&data);
    return is_recognised;
}

/* A block with one region that is listed as nothing would be coded without its transform. */
START_TEST(each_row_is_listed_and_chosen_from_its_version_on)
{
    enum zpz_region_kind kind = (enum zpz_region_kind)_i;
    const struct zpz_region_transform *row = zpz_region_transforms[kind];
    EXPECT(row->name != NULL && row->listed_as != 0);
    EXPECT(row->first_version >= (kind > REGION_KEYS ? 3U : 2U));
    EXPECT(is_recognised_in(row->first_version, kind));
    EXPECT(!is_recognised_in(row->first_version - 1, kind));
}
END_TEST

/* What lies after a block is left from earlier ones, and so differs with the number of threads. */
START_TEST(a_word_is_not_completed_from_beyond_the_block)
{
    enum zpz_region_kind kind = _i == 0 ? REGION_KEYS : REGION_RECORDS;
    struct bytes word = kind == REGION_KEYS ? TEXT("\":") : TEXT("ustar");
    struct bytes data = sample_to_fit(kind, 20 * PROBE_SIZE, 2);
    if (kind == REGION_KEYS)
        memset(data.data + data.size - 2 * PROBE_SIZE, ' ', 2 * PROBE_SIZE);
    memcpy(data.data + data.size - (word.size - 1), word.data, word.size - 1);

    size_t end = recognise_before(data, NO_BYTES, kind).end;
    EXPECT(end > 0);
    EXPECT_EQ(recognise_before(data, bytes_tail(word, word.size - 1), kind).end, end);
    bytes_free(&data);
}
END_TEST

/* A region of one byte at a time would fill the table. */
START_TEST(code_with_few_calls_is_taken_a_probe_at_least)
{
    struct bytes code = NO_BYTES;
    while (code.size < 8000) {
        for (unsigned i = 0; i < 30; i++)
            bytes_append(&code, TEXT("\x48\x89\xC1"));
        bytes_append(&code, TEXT("\xE8...."));
        store_le32(code.data + code.size - 4, 20000 - (uint32_t)code.size);
    }
    EXPECT(recognise_before(code, NO_BYTES, REGION_X86).end >= PROBE_SIZE);
    bytes_free(&code);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, any_data_with_any_parameters, REGION_X86, REGION_KIND_COUNT);
    tcase_add_loop_test(tests, a_cut_at_every_place, REGION_X86, REGION_KIND_COUNT);
    tcase_add_loop_test(tests, branches_that_overlap, REGION_THUMB, REGION_RISCV + 1);
    tcase_add_loop_test(tests, a_copy_at_every_place, REGION_X86, REGION_KIND_COUNT);
    tcase_add_test(tests, operands_keep_their_places_across_a_copy);
    tcase_add_loop_test(tests, any_streams_are_safe_to_join, REGION_X86, REGION_KIND_COUNT);
    tcase_add_test(tests, numbers_of_every_shape);
    tcase_add_test(tests, numbers_at_the_limits);
    tcase_add_test(tests, numbers_keep_to_their_capacity);
    tcase_add_test(tests, decimals_with_one_leading_digit_fit_their_own_size);
    tcase_add_test(tests, forged_numbers);
    tcase_add_loop_test(tests, each_row_is_listed_and_chosen_from_its_version_on, REGION_X86,
                        REGION_KIND_COUNT);
    tcase_add_loop_test(tests, a_word_is_not_completed_from_beyond_the_block, 0, 2);
    tcase_add_test(tests, code_with_few_calls_is_taken_a_probe_at_least);
}
