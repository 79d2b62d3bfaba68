/* SPDX-License-Identifier: BSD-2-Clause */

/* Streams that break one rule of docs/spec/container.md while all their checks hold. */

#include <inttypes.h>
#include <string.h>

#include "container/format/methods.h"
#include "support/forge.h"
#include "support/source.h"
#include "support/suite.h"

#define SHIFT       10
#define BLOCK       ((size_t)200)
#define BLOCK_COUNT 3U

#define KIND_RAW   0x20U
#define KIND_CHAIN 0x80U

/* The second block holds two markers, and so two links. */
static struct bytes marked_data(void)
{
    struct bytes data = sample(SAMPLE_TEXT, BLOCK_COUNT * BLOCK, 1);
    memcpy(data.data + BLOCK + 50, marker, sizeof marker);
    memcpy(data.data + BLOCK + 150, marker, sizeof marker);
    return data;
}

static struct bytes tell(struct lie lie, struct bytes data)
{
    NOTE_CASE("field %d, occurrence %u, lie %d, value 0x%" PRIx64, (int)lie.field, lie.occurrence,
              (int)lie.kind, lie.value);
    return forge_stored(&(struct forge){.lie = lie}, SHIFT, data, BLOCK);
}

static const char *expect_lie_gives(struct lie lie, zpz_status error, size_t good_blocks)
{
    struct bytes data = marked_data();
    struct bytes coded = tell(lie, data);
    const char *message = expect_error(NULL, coded, error, bytes_head(data, good_blocks * BLOCK));
    if (lie.field == FIELD_VERSION || lie.field == FIELD_DESCRIPTOR)
        EXPECT_STATUS(reader_verdict(coded), error);
    bytes_free(&coded);
    bytes_free(&data);
    return message;
}

START_TEST(another_version_needs_a_newer_zpz)
{
    for (unsigned version = 0; version <= 255; version++) {
        struct lie lie = {FIELD_VERSION, 0, LIE_SET, version};
        if (version == 0 || version > NEWEST_VERSION)
            EXPECT_MENTION(expect_lie_gives(lie, ZPZ_E_UNSUPPORTED, 0), "newer");
    }
}
END_TEST

START_TEST(every_bad_descriptor)
{
    for (unsigned descriptor = 0; descriptor <= 255; descriptor++) {
        struct lie lie = {FIELD_DESCRIPTOR, 0, LIE_SET, descriptor};
        unsigned shift = descriptor & 0x1F;
        if (descriptor >= 0x80)
            EXPECT_MENTION(expect_lie_gives(lie, ZPZ_E_UNSUPPORTED, 0), "newer");
        else if (shift < 10 || shift > 28 || descriptor != shift)
            expect_lie_gives(lie, ZPZ_E_DATA, 0);
    }
}
END_TEST

START_TEST(an_unknown_method_needs_a_newer_zpz)
{
    struct bytes data = sample(SAMPLE_TEXT, BLOCK, 2);
    for (unsigned method = 1; method <= METHOD_VALUE_MAX; method++) {
        if (zpz_method_of(method) != NULL)
            continue;
        NOTE_CASE("method %u", method);
        struct bytes coded = forge_single(method, bytes_head(data, 50), data);
        EXPECT_MENTION(expect_error(NULL, coded, ZPZ_E_UNSUPPORTED, NO_BYTES), "newer");
        bytes_free(&coded);
    }
    bytes_free(&data);
}
END_TEST

static const struct {
    struct lie lie;
    size_t good_blocks;
} damaging_lies[] = {
    {{FIELD_KIND, 1, LIE_XOR, KIND_RAW}, 1},
    {{FIELD_KIND, 1, LIE_XOR, KIND_CHAIN}, 1},
    {{FIELD_KIND, 1, LIE_XOR, KIND_RAW | KIND_CHAIN}, 1},
    {{FIELD_KIND, 0, LIE_SET, ZPZ_METHOD_BWT}, 0},
    {{FIELD_KIND, 0, LIE_SET, ZPZ_METHOD_BWT | KIND_RAW}, 0},
    {{FIELD_KIND, 0, LIE_SET, ZPZ_METHOD_BWT | KIND_RAW | KIND_CHAIN}, 0},
    {{FIELD_KIND, BLOCK_COUNT, LIE_XOR, KIND_RAW}, BLOCK_COUNT},
    {{FIELD_KIND, BLOCK_COUNT, LIE_XOR, KIND_CHAIN}, BLOCK_COUNT},
    {{FIELD_OFFSET, 0, LIE_SET, 1}, 0},
    {{FIELD_OFFSET, 2, LIE_SET, INT64_MAX}, 2},
    {{FIELD_DECODED_SIZE, 1, LIE_SET, 0}, 1},
    {{FIELD_DECODED_SIZE, 1, LIE_SET, ZPZ_BLOCK_SIZE_MAX + 1}, 1},
    {{FIELD_CODED_SIZE, 1, LIE_SET, 0}, 1},
    {{FIELD_CODED_SIZE, 1, LIE_SET, BLOCK + 1}, 1},
    {{FIELD_CODED_SIZE, BLOCK_COUNT, LIE_SET, 18442}, BLOCK_COUNT},
    {{FIELD_FIRST_ESCAPE, 0, LIE_SET, BLOCK - 3}, 1},
    {{FIELD_LINK, 0, LIE_SET, 3}, 1},
    {{FIELD_LINK, 1, LIE_SET, 47}, 1},
    {{FIELD_LINK, 1, LIE_SET, 0x7F7F7F7F}, 1},
    {{FIELD_LINK, 0, LIE_XOR, 0x80}, 1},
    {{FIELD_LINK, 1, LIE_XOR, 0x80000000}, 1},
    {{FIELD_CHECK, 0, LIE_XOR, 0x8000}, 0},
    {{FIELD_CHECK, 1, LIE_XOR, 0x8000}, 0},
    {{FIELD_CHECK, BLOCK_COUNT + 2, LIE_XOR, 0x8000}, BLOCK_COUNT},
    {{FIELD_END_KIND, 0, LIE_XOR, 0x80}, BLOCK_COUNT},
    {{FIELD_LAST_INDEX, 0, LIE_SET, 0}, BLOCK_COUNT},
};

START_TEST(a_field_out_of_range_is_damage)
{
    for (size_t i = 0; i < COUNT_OF(damaging_lies); i++)
        expect_lie_gives(damaging_lies[i].lie, ZPZ_E_DATA, damaging_lies[i].good_blocks);
}
END_TEST

/* Whether a reader, which looks at no block, has what it needs to see through the lie. */
static bool reader_can_tell(struct lie lie)
{
    switch (lie.field) {
    case FIELD_KIND:
    case FIELD_OFFSET:
    case FIELD_DECODED_SIZE:
    case FIELD_CODED_SIZE:
    case FIELD_BLOCK_CRC:
        return lie.occurrence == BLOCK_COUNT;
    case FIELD_CHECK:
        return lie.occurrence == 0 || lie.occurrence > BLOCK_COUNT;
    case FIELD_ENTRY_POSITION:
    case FIELD_ENTRY_OFFSET:
        return lie.occurrence == 0 || lie.kind == LIE_PAD || lie.value == 0 ||
               (lie.value > UINT16_MAX && lie.value < UINT64_MAX);
    case FIELD_FIRST_ESCAPE:
    case FIELD_LINK:
    case FIELD_STREAM_CRC:
        return false;
    default:
        return true;
    }
}

static void expect_lie_seen_through(struct lie lie, struct bytes data, struct bytes honest)
{
    struct bytes coded = tell(lie, data);
    if (!bytes_start_with(coded, honest)) {
        expect_rejected(NULL, coded, data);
        zpz_status verdict = reader_verdict(coded);
        EXPECT(verdict < 0 || !reader_can_tell(lie));
    }
    bytes_free(&coded);
}

/* The large steps are those that a field kept in too narrow a type would lose. */
START_TEST(no_field_may_differ_from_the_truth)
{
    static const struct {
        enum lie_kind kind;
        uint64_t value;
    } ways[] = {
        {LIE_SET, 0},         {LIE_SET, UINT32_MAX},
        {LIE_SET, INT64_MAX}, {LIE_SET, UINT64_MAX - 1},
        {LIE_ADD, 1},         {LIE_ADD, UINT64_MAX},
        {LIE_ADD, 1U << 16},  {LIE_ADD, UINT64_C(1) << 32},
        {LIE_ADD, 1U << 31},  {LIE_ADD, UINT64_C(1) << 63},
        {LIE_XOR, 0x20},      {LIE_XOR, 0x40},
        {LIE_PAD, 1},         {LIE_PAD, 9},
    };
    enum field field = (enum field)_i;
    struct bytes data = marked_data();
    struct forge truthful = {0};
    struct bytes honest = forge_stored(&truthful, SHIFT, data, BLOCK);
    expect_decodes_to(NULL, honest, data);
    EXPECT(truthful.occurrences[field] > 0);

    for (unsigned occurrence = 0; occurrence < truthful.occurrences[field]; occurrence++) {
        for (size_t i = 0; i < COUNT_OF(ways); i++) {
            struct lie lie = {field, occurrence, ways[i].kind, ways[i].value};
            expect_lie_seen_through(lie, data, honest);
        }
    }
    bytes_free(&honest);
    bytes_free(&data);
}
END_TEST

/*
 * A layout spells a stream's records after the header: b is a block, B is a full index record's
 * worth of them, 0 is an empty block, i an index record, h another header and z a zero byte.
 */
static struct bytes forge_layout(const char *layout, struct bytes data)
{
    struct forge forge = {0};
    forge_header(&forge, SHIFT);
    for (; *layout != '\0'; layout++) {
        size_t blocks = *layout == 'B' ? INDEX_ENTRIES : *layout == 'b';
        for (size_t i = 0; i < blocks; i++) {
            struct bytes byte = bytes_head(bytes_tail(data, (size_t)forge.offset), 1);
            forge_block(&forge, ZPZ_METHOD_STORED, byte, byte);
        }
        if (*layout == '0')
            forge_block(&forge, ZPZ_METHOD_STORED, NO_BYTES, NO_BYTES);
        if (*layout == 'i')
            forge_index(&forge);
        if (*layout == 'h')
            forge_header(&forge, SHIFT);
        if (*layout == 'z')
            bytes_append_zeros(&forge.coded, 1);
    }
    return forge_end(&forge);
}

START_TEST(records_out_of_place)
{
    static const struct {
        const char *layout;
        size_t good_size;
    } cases[] = {
        {"i", 0},    {"bi", 1},     {"bb", 2},     {"bbii", 2},   {"bbibi", 2}, {"bbib", 2},
        {"B", 1024}, {"Bbi", 1024}, {"Bib", 1025}, {"Bii", 1024}, {"0", 0},     {"b0i", 1},
        {"h", 0},    {"bh", 1},     {"z", 0},      {"bzbi", 1},   {"bbiz", 2},
    };
    struct bytes data = sample(SAMPLE_RANDOM, 2000, 3);
    struct bytes sound = forge_layout("Bibi", data);
    expect_decodes_to(NULL, sound, bytes_head(data, 1025));
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        NOTE_CASE("layout %s", cases[i].layout);
        struct bytes coded = forge_layout(cases[i].layout, data);
        expect_error(NULL, coded, ZPZ_E_DATA, bytes_head(data, cases[i].good_size));
        zpz_status verdict = reader_verdict(coded);
        EXPECT(verdict == ZPZ_OK || verdict == ZPZ_E_DATA || verdict == ZPZ_E_TRUNCATED);
        bytes_free(&coded);
    }
    bytes_free(&sound);
    bytes_free(&data);
}
END_TEST

/* Among them, an index record that names itself and one that hides the index record before. */
START_TEST(a_broken_chain_of_index_records)
{
    const size_t size = INDEX_ENTRIES + 2;
    struct bytes data = bytes_new(size);
    struct forge truthful = {0};
    struct bytes honest = forge_stored(&truthful, SHIFT, data, 1);
    const uint64_t claims[] = {0, HEADER_SIZE, truthful.last_index, honest.size, INT64_MAX};
    for (size_t i = 0; i < COUNT_OF(claims); i++) {
        NOTE_CASE("previous index record at %" PRIu64, claims[i]);
        struct forge forge = {.lie = {FIELD_PREVIOUS_INDEX, 1, LIE_SET, claims[i]}};
        struct bytes coded = forge_stored(&forge, SHIFT, data, 1);
        expect_error(NULL, coded, ZPZ_E_DATA, data);
        EXPECT_STATUS(reader_verdict(coded), ZPZ_E_DATA);
        bytes_free(&coded);
    }
    bytes_free(&honest);
    bytes_free(&data);
}
END_TEST

START_TEST(a_block_larger_than_the_header_allows)
{
    struct bytes data = bytes_new((1 << SHIFT) + 1);
    struct bytes fitting = forge_stored(&(struct forge){0}, SHIFT, data, data.size - 1);
    struct bytes oversized = forge_stored(&(struct forge){0}, SHIFT, data, data.size);
    expect_decodes_to(NULL, fitting, data);
    expect_error(NULL, oversized, ZPZ_E_DATA, NO_BYTES);
    bytes_free(&oversized);
    bytes_free(&fitting);
    bytes_free(&data);
}
END_TEST

START_TEST(a_marker_left_in_a_payload)
{
    struct bytes data = marked_data();
    struct bytes coded = forge_stored(&(struct forge){.never_escape = true}, SHIFT, data, BLOCK);
    expect_error(NULL, coded, ZPZ_E_DATA, bytes_head(data, BLOCK));
    bytes_free(&coded);
    bytes_free(&data);
}
END_TEST

START_TEST(a_chained_block_with_no_chain)
{
    struct bytes data = sample(SAMPLE_TEXT, BLOCK, 4);
    for (unsigned first = 0; first <= 255; first++) {
        NOTE_CASE("first byte 0x%02x", first);
        struct forge forge = {0};
        forge_header(&forge, SHIFT);
        forge_block(&forge, ZPZ_METHOD_STORED, data, data);
        bytes_append_byte(&forge.coded, (uint8_t)first);
        append_varint(&forge.coded, BLOCK);
        append_varint(&forge.coded, BLOCK);
        bytes_append(&forge.coded, data);
        struct bytes coded = forge_end(&forge);
        expect_error(NULL, coded, ZPZ_E_DATA, data);
        bytes_free(&coded);
    }
    bytes_free(&data);
}
END_TEST

/* Decodes a short stream whose one block claims to hold the largest size. Returns the peak. */
static uint64_t peak_on_huge_claim(const zpz_options *options, size_t kept, zpz_status error)
{
    struct bytes data = bytes_new(BLOCK);
    struct forge forge = {.lie = {FIELD_DECODED_SIZE, 0, LIE_SET, ZPZ_BLOCK_SIZE_MAX}};
    forge_header(&forge, 28);
    forge_block(&forge, ZPZ_METHOD_BWT, data, data);
    struct bytes coded = forge_end(&forge);

    struct allocator allocator = {0};
    struct outcome outcome =
        run_stream(ZPZ_DECODE, options, bytes_head(coded, kept), UNSPLIT, &allocator);
    EXPECT_STATUS(outcome.status, error);
    EXPECT_EQ(outcome.output.size, 0);
    bytes_free(&coded);
    bytes_free(&data);
    return allocator.peak_bytes;
}

START_TEST(a_huge_claim_is_not_paid_for_in_advance)
{
    const uint64_t little = 1 << 20;
    zpz_options options = default_options();
    EXPECT_AT_MOST(peak_on_huge_claim(&options, BLOCK / 2, ZPZ_E_TRUNCATED), little);
    options.memory_limit = 100 * little;
    EXPECT_AT_MOST(peak_on_huge_claim(&options, SIZE_MAX, ZPZ_E_LIMIT), little);
    options = default_options();
    options.output_limit = 1000;
    EXPECT_AT_MOST(peak_on_huge_claim(&options, SIZE_MAX, ZPZ_E_LIMIT), little);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, another_version_needs_a_newer_zpz);
    tcase_add_test(tests, every_bad_descriptor);
    tcase_add_test(tests, an_unknown_method_needs_a_newer_zpz);
    tcase_add_test(tests, a_field_out_of_range_is_damage);
    tcase_add_loop_test(tests, no_field_may_differ_from_the_truth, FIELD_CHECK, FIELD_WINDOW);
    tcase_add_test(tests, records_out_of_place);
    tcase_add_test(tests, a_broken_chain_of_index_records);
    tcase_add_test(tests, a_block_larger_than_the_header_allows);
    tcase_add_test(tests, a_marker_left_in_a_payload);
    tcase_add_test(tests, a_chained_block_with_no_chain);
    tcase_add_test(tests, a_huge_claim_is_not_paid_for_in_advance);
}
