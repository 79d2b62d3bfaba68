/* SPDX-License-Identifier: BSD-2-Clause */

/* Skippable records, which only the forge writes. */

#include "support/forge.h"
#include "support/source.h"
#include "support/suite.h"

#define DATA         TEXT("abcdef")
#define BLOCK_SIZE   ((size_t)3)
#define WITH_MARKERS TEXT("x\x8F\xFA\xF0\xDA\x8F\xFA\xF0\xDA")

/* Bit n of `places` puts two skippable records after n blocks. */
static struct bytes forge_with(struct forge forge, size_t block_count, unsigned places)
{
    forge_header(&forge, 10);
    for (size_t i = 0; i <= block_count; i++) {
        struct bytes block = bytes_range(DATA, i * BLOCK_SIZE, (i + 1) * BLOCK_SIZE);
        if (places >> i & 1) {
            forge_skippable(&forge, INT64_MAX, WITH_MARKERS);
            forge_skippable(&forge, 0, NO_BYTES);
        }
        if (i < block_count)
            forge_block(&forge, ZPZ_METHOD_STORED, block, block);
    }
    if (block_count > 1)
        forge_index(&forge);
    return forge_end(&forge);
}

START_TEST(in_every_place)
{
    size_t block_count = (size_t)_i;
    struct bytes data = bytes_head(DATA, block_count * BLOCK_SIZE);
    for (unsigned places = 1; places < 2U << block_count; places++) {
        struct bytes coded = forge_with((struct forge){0}, block_count, places);
        expect_decodes_to(NULL, coded, data);
        expect_prefixes_truncated(NULL, coded, data);
        expect_flips_rejected(NULL, coded, data, 1);
        expect_reader_gives(coded, data, 1, block_count);

        /* This makes the reader walk forward. */
        struct bytes frame = encode(NULL, NO_BYTES);
        bytes_append(&coded, frame);
        expect_reader_gives(coded, data, 2, block_count);
        bytes_free(&frame);
        bytes_free(&coded);
    }
}
END_TEST

START_TEST(lies)
{
    static const struct {
        struct forge forge;
        zpz_status error;
        const char *word;
    } cases[] = {
        {{.version = 1}, ZPZ_E_UNSUPPORTED, "newer"},
        {{.never_escape = true}, ZPZ_E_DATA, "marker"},
        {{.lie = {FIELD_KIND, 0, LIE_XOR, 0x20}}, ZPZ_E_DATA, "kind"},
        {{.lie = {FIELD_KIND, 0, LIE_XOR, 0x80}}, ZPZ_E_DATA, "kind"},
        {{.lie = {FIELD_OFFSET, 0, LIE_ADD, 1}}, ZPZ_E_DATA, "missing"},
        {{.lie = {FIELD_DECODED_SIZE, 1, LIE_PAD, 1}}, ZPZ_E_DATA, "damaged"},
        {{.lie = {FIELD_CODED_SIZE, 0, LIE_SET, (1 << 28) + 1}}, ZPZ_E_DATA, "range"},
        {{.lie = {FIELD_CODED_SIZE, 0, LIE_SET, 1 << 28}}, ZPZ_E_DATA, "marker"},
        {{.lie = {FIELD_CODED_SIZE, 0, LIE_SET, 0}}, ZPZ_E_DATA, "range"},
        {{.lie = {FIELD_FIRST_ESCAPE, 0, LIE_SET, 6}}, ZPZ_E_DATA, "range"},
        {{.lie = {FIELD_BLOCK_CRC, 1, LIE_XOR, 1}}, ZPZ_E_DATA, "checksum"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        NOTE_CASE("case %zu", i);
        struct bytes coded = forge_with(cases[i].forge, 2, 1);
        EXPECT_MENTION(expect_error(NULL, coded, cases[i].error, NO_BYTES), cases[i].word);
        bytes_free(&coded);
    }
}
END_TEST

/* Before and after an index record that is full, or the last. */
START_TEST(not_after_an_index_piece)
{
    bool is_after = _i % 2 != 0;
    struct bytes data = bytes_new(_i < 2 ? 2 : INDEX_ENTRIES);
    struct forge forge = {0};
    forge_header(&forge, 10);
    for (size_t i = 0; i < data.size; i++)
        forge_block(&forge, ZPZ_METHOD_STORED, TEXT("\0"), TEXT("\0"));
    forge_skippable(&forge, 1, TEXT("x"));
    forge_index(&forge);
    if (is_after)
        forge_skippable(&forge, 1, TEXT("x"));
    struct bytes coded = forge_end(&forge);
    if (is_after) {
        EXPECT_MENTION(expect_error(NULL, coded, ZPZ_E_DATA, data), "index record");
        EXPECT_STATUS(reader_verdict(coded), ZPZ_E_DATA);
    } else {
        expect_reader_gives(coded, data, 1, data.size);
    }
    bytes_free(&coded);
    bytes_free(&data);
}
END_TEST

START_TEST(it_ends_a_chain)
{
    struct forge forge = {0};
    forge_header(&forge, 10);
    forge_block(&forge, 0xA0 | ZPZ_METHOD_ZP, DATA, DATA);
    forge_skippable(&forge, 1, NO_BYTES);
    bytes_append(&forge.coded, TEXT("\1\1x"));
    struct bytes coded = forge_end(&forge);
    EXPECT_MENTION(expect_error(NULL, coded, ZPZ_E_DATA, DATA), "marker is damaged");
    bytes_free(&coded);
}
END_TEST

START_TEST(a_large_one_takes_no_memory)
{
    struct bytes payload = sample(SAMPLE_RANDOM, 200000, 1);
    struct allocator allocator = {0};
    struct forge forge = {0};
    forge_header(&forge, 10);
    forge_skippable(&forge, 1, payload);
    struct bytes coded = forge_end(&forge);
    struct outcome outcome = run_stream(ZPZ_DECODE, NULL, coded, RANDOM_SPLITS(1), &allocator);
    EXPECT_STATUS(outcome.status, ZPZ_STREAM_END);
    EXPECT_EQ(allocator.requests, 1);
    bytes_free(&outcome.output);
    bytes_free(&coded);
    bytes_free(&payload);
}
END_TEST

static void expect_all_recovered(struct bytes damaged)
{
    struct driver decoder;
    uint64_t place = 0;
    driver_start(&decoder, ZPZ_DECODE, NULL, UNSPLIT);
    zpz_stream *stream = &decoder.stream;
    EXPECT(driver_process(&decoder, damaged) < 0);
    stream->next_in = damaged.data + stream->total_in;
    stream->avail_in = damaged.size - (size_t)stream->total_in;
    EXPECT_STATUS(zpz_resync(stream, &place), ZPZ_OK);
    EXPECT(stream->msg == NULL);
    EXPECT_EQ(place, decoder.output.size);
    EXPECT_STATUS(driver_process(&decoder, bytes_tail(damaged, (size_t)stream->total_in)),
                  ZPZ_STREAM_END);
    EXPECT_BYTES(decoder.output, DATA);
    driver_end(&decoder);
}

START_TEST(damage_in_one_loses_no_data)
{
    struct bytes plain = forge_with((struct forge){0}, 2, 0);
    struct bytes coded = forge_with((struct forge){0}, 2, 7);
    struct bytes block_start = bytes_range(plain, HEADER_SIZE, HEADER_SIZE + 5);
    for (size_t at = HEADER_SIZE; !bytes_start_with(bytes_tail(coded, at), block_start); at++) {
        NOTE_CASE("byte %zu", at);
        struct bytes shorter = NO_BYTES;
        bytes_append(&shorter, bytes_head(coded, at));
        bytes_append(&shorter, bytes_tail(coded, at + 1));
        expect_all_recovered(shorter);
        bytes_free(&shorter);
        coded.data[at] ^= 0x10;
        expect_all_recovered(coded);
        coded.data[at] ^= 0x10;
    }
    bytes_free(&coded);
    bytes_free(&plain);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, in_every_place, 0, 3);
    tcase_add_test(tests, lies);
    tcase_add_loop_test(tests, not_after_an_index_piece, 0, 4);
    tcase_add_test(tests, it_ends_a_chain);
    tcase_add_test(tests, a_large_one_takes_no_memory);
    tcase_add_test(tests, damage_in_one_loses_no_data);
}
