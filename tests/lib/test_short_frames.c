/* SPDX-License-Identifier: BSD-2-Clause */

/* Short frames: their bytes, when they are written, and every way of reading them. */

#include <string.h>

#include "support/forge.h"
#include "support/source.h"
#include "support/suite.h"

#define FRAME_DATA_MAX ((size_t)65536)
#define FRAMING_MAX    12

#define DICTIONARY TEXT("the words that every message here is likely to have")

static bool is_short_frame(struct bytes coded)
{
    return coded.size >= 2 && coded.data[0] == 0x8F && coded.data[1] < 0x40;
}

static zpz_options joining_options(void)
{
    zpz_options options = default_options();
    options.concatenated = 1;
    return options;
}

static void expect_frame(struct bytes data, struct bytes head, struct bytes payload)
{
    struct bytes coded = encode(NULL, data);
    struct bytes forged = forge_frame(head, payload, data);
    EXPECT_BYTES(coded, forged);
    expect_decodes_to(NULL, forged, data);
    expect_prefixes_truncated(NULL, forged, data);
    expect_flips_rejected(NULL, forged, NO_BYTES, 1);
    bytes_free(&forged);
    bytes_free(&coded);
}

START_TEST(the_bytes_are_those_of_the_specification)
{
    expect_frame(NO_BYTES, TEXT("\x8F\x01\x00"), NO_BYTES);
    expect_frame(TEXT("h"), TEXT("\x8F\x01\x01"), TEXT("h"));
    expect_frame(TEXT("h\x8F\xFA\xF0\xDA"), TEXT("\x8F\x1E\x05\x01"), TEXT("h\0\0\0\0"));
    expect_decodes_to(NULL, TEXT("\x8F\x01\x02hi\xEE\xCC\x80\xB7"), TEXT("hi"));
}
END_TEST

START_TEST(the_promises_of_a_stream_hold)
{
    zpz_options options = variant_options(_i);
    struct bytes data = sample_for(options.method, 600, 1);
    struct bytes coded = encode(&options, data);
    EXPECT(is_short_frame(coded));
    EXPECT(options.method == ZPZ_METHOD_AUTO || coded.data[1] == options.method);
    EXPECT(zpz_detect(coded.data, ZPZ_DETECT_SIZE) == ZPZ_FORMAT_ZPZ);
    expect_prefixes_truncated(&options, coded, NO_BYTES);
    expect_flips_rejected(&options, coded, NO_BYTES, 3);
    expect_stop_before(&options, data, TEXT("\0\x8F"));
    expect_exact_output_suffices(&options, data);
    options.verify = _i % 2;
    options.threads = 1 + _i % 3;
    expect_same_bytes(&options, data, BYTEWISE);
    for (zpz_direction direction = ZPZ_ENCODE; direction <= ZPZ_DECODE; direction++) {
        expect_copies_agree(&options, direction, data);
        expect_reset_starts_over(&options, direction, data);
        expect_end_frees_all(&options, direction, data);
        expect_refusals_handled(&options, direction, data);
        expect_estimate_holds(&options, direction, data);
        expect_memory_limit_holds(&options, direction, data);
        expect_output_limit_holds(&options, direction, data);
    }
    bytes_free(&coded);
    bytes_free(&data);
}
END_TEST

START_TEST(the_choice_follows_the_size_and_not_the_buffers)
{
    static const size_t block_sizes[] = {SMALL_BLOCK, FRAME_DATA_MAX, 2 * FRAME_DATA_MAX};
    zpz_options options = default_options();
    size_t most = _i == 0 ? SMALL_BLOCK : FRAME_DATA_MAX;
    options.block_size = block_sizes[_i];
    for (size_t size = most - 1; size <= most + 1; size++) {
        struct bytes data = sample(SAMPLE_RANDOM, size, 2);
        struct bytes coded = encode(&options, data);
        struct driver encoder;
        EXPECT(is_short_frame(coded) == (size <= most));
        EXPECT(size > most || coded.size <= size + FRAMING_MAX);
        expect_same_bytes(&options, data, RANDOM_SPLITS(size));

        driver_start(&encoder, ZPZ_ENCODE, &options, UNSPLIT);
        EXPECT_STATUS(driver_process(&encoder, data), ZPZ_NEED_INPUT);
        EXPECT_STATUS(driver_flush(&encoder, NO_BYTES, ZPZ_WAIT), ZPZ_OK);
        EXPECT_STATUS(driver_flush(&encoder, NO_BYTES, ZPZ_FINISH), ZPZ_STREAM_END);
        EXPECT_BYTES(encoder.output, coded);
        driver_end(&encoder);
        bytes_free(&coded);
        bytes_free(&data);
    }
}
END_TEST

START_TEST(a_flush_or_an_option_gives_the_full_header)
{
    zpz_options options = default_options();
    struct driver encoder;
    options.full_header = _i == 0;
    options.format_version = _i == 1;
    driver_start(&encoder, ZPZ_ENCODE, &options, UNSPLIT);
    if (_i >= 2)
        driver_flush(&encoder, bytes_head(TEXT("a"), (size_t)_i % 2), _i < 4 ? ZPZ_SYNC : ZPZ_FULL);
    EXPECT_STATUS(driver_flush(&encoder, TEXT("b"), ZPZ_FINISH), ZPZ_STREAM_END);
    EXPECT(bytes_start_with(encoder.output, TEXT("\x8F\xFA\xF0\xDA\0")));
    driver_end(&encoder);
}
END_TEST

START_TEST(a_coded_payload_with_a_marker_is_stored)
{
    zpz_options options = small_blocks(ZPZ_METHOD_RLE);
    struct bytes data = bytes_new(500);
    memcpy(data.data + 200, marker, sizeof marker);
    struct bytes coded = encode(&options, data);
    EXPECT(bytes_start_with(coded, TEXT("\x8F\x1E\xF4\x03\xC8\x01")));
    expect_decodes_to(NULL, coded, data);
    bytes_free(&coded);
    bytes_free(&data);
}
END_TEST

static struct bytes encode_primed(zpz_options options, struct bytes data)
{
    struct driver encoder;
    options.verify = 1;
    driver_start(&encoder, ZPZ_ENCODE, &options, UNSPLIT);
    EXPECT_STATUS(zpz_set_dictionary(&encoder.stream, DICTIONARY.data, DICTIONARY.size), ZPZ_OK);
    EXPECT_STATUS(driver_flush(&encoder, data, ZPZ_FINISH), ZPZ_STREAM_END);
    zpz_end(&encoder.stream);
    return encoder.output;
}

static void expect_primed_decoding(struct bytes coded, struct bytes data)
{
    struct driver decoder;
    driver_start(&decoder, ZPZ_DECODE, NULL, BYTEWISE);
    zpz_stream *stream = &decoder.stream;
    EXPECT_STATUS(driver_process(&decoder, coded), ZPZ_E_DICTIONARY);
    EXPECT_EQ(zpz_dictionary_id(stream), zpz_adler32(1, DICTIONARY.data, DICTIONARY.size));
    EXPECT_STATUS(zpz_set_dictionary(stream, DICTIONARY.data, 3), ZPZ_E_DICTIONARY);
    for (int round = 0; round < 2; round++) {
        EXPECT_STATUS(zpz_set_dictionary(stream, DICTIONARY.data, DICTIONARY.size), ZPZ_OK);
        EXPECT_STATUS(driver_process(&decoder, bytes_tail(coded, (size_t)stream->total_in)),
                      ZPZ_STREAM_END);
        EXPECT_BYTES(decoder.output, data);
        driver_reset(&decoder);
    }
    driver_end(&decoder);
}

START_TEST(with_a_dictionary)
{
    zpz_options options = variant_options(_i);
    struct bytes inputs[] = {NO_BYTES, bytes_clone(DICTIONARY), sample(SAMPLE_RANDOM, 300, 3),
                             sample_for(options.method, 600, 3), sample_image(8, 3, 3)};
    for (size_t i = 0; i < COUNT_OF(inputs); i++) {
        NOTE_CASE("input %zu", i);
        struct bytes coded = encode_primed(options, inputs[i]);
        EXPECT(is_short_frame(coded));
        EXPECT_AT_MOST(coded.size, inputs[i].size + FRAMING_MAX + 4);
        expect_primed_decoding(coded, inputs[i]);
        bytes_free(&coded);
        bytes_free(&inputs[i]);
    }
}
END_TEST

START_TEST(the_dictionary_primes_the_model)
{
    static const zpz_method methods[] = {ZPZ_METHOD_AUTO, ZPZ_METHOD_ZP, ZPZ_METHOD_BILEVEL};
    struct bytes coded = encode_primed(small_blocks(methods[_i]), DICTIONARY);
    EXPECT_AT_MOST(coded.size, DICTIONARY.size * 3 / 4);
    bytes_free(&coded);
}
END_TEST

START_TEST(bad_heads)
{
    const struct {
        struct bytes head;
        zpz_status error;
    } cases[] = {
        {TEXT("\x8F\x00\x01"), ZPZ_E_FORMAT},
        {TEXT("\x8F\x1D\x05\x01"), ZPZ_E_FORMAT},
        {TEXT("\x8F\x1F\x05\x01"), ZPZ_E_FORMAT},
        {TEXT("\x8F\x41\x01"), ZPZ_E_FORMAT},
        {TEXT("\x8F\x1C\x05\x01"), ZPZ_E_UNSUPPORTED},
        {TEXT("\x8F\x01\x81\x00"), ZPZ_E_DATA},
        {TEXT("\x8F\x01\x81\x80\x04"), ZPZ_E_DATA},
        {TEXT("\x8F\x01\x80\x80\x80\x01"), ZPZ_E_DATA},
        {TEXT("\x8F\x04\x00\x00"), ZPZ_E_DATA},
        {TEXT("\x8F\x04\x01\x01"), ZPZ_E_DATA},
        {TEXT("\x8F\x04\x05\x00"), ZPZ_E_DATA},
        {TEXT("\x8F\x04\x05\x05"), ZPZ_E_DATA},
        {TEXT("\x8F\x04\x81\x01\x81\x01"), ZPZ_E_DATA},
        {TEXT("\x8F\x1E\x03\x00"), ZPZ_E_DATA},
        {TEXT("\x8F\x1E\x05\x02"), ZPZ_E_DATA},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        NOTE_CASE("case %zu", i);
        struct bytes coded = forge_frame(cases[i].head, TEXT("h"), TEXT("h"));
        expect_error(NULL, coded, cases[i].error, NO_BYTES);
        EXPECT(zpz_detect(coded.data, coded.size) == ZPZ_FORMAT_UNKNOWN);
        bytes_free(&coded);
    }
    EXPECT(zpz_detect(TEXT("\x8F\x04\x80\x80\x04").data, 5) == ZPZ_FORMAT_ZPZ);
    EXPECT(zpz_detect(TEXT("\x8F\x04\x80\x80").data, 4) == ZPZ_FORMAT_UNKNOWN);
}
END_TEST

START_TEST(a_payload_may_hold_no_marker)
{
    struct bytes data = TEXT("h\x8F\xFA\xF0\xDA");
    struct bytes coded = forge_frame(TEXT("\x8F\x01\x05"), data, data);
    EXPECT_MENTION(expect_error(NULL, coded, ZPZ_E_DATA, NO_BYTES), "marker");
    bytes_free(&coded);
}
END_TEST

struct file {
    struct bytes coded;
    struct bytes data;
    size_t block_count;
};

/* The kinds: an empty frame, a frame, and a stream of three blocks in version 1 or 2. */
static void add_member(struct file *file, unsigned kind, size_t padding)
{
    static const size_t sizes[] = {0, 300, 2500, 2500};
    zpz_options options = small_blocks(ZPZ_METHOD_STORED);
    options.format_version = kind == 2;
    struct bytes data = sample(SAMPLE_TEXT, sizes[kind], file->coded.size);
    struct bytes coded = encode(&options, data);
    bytes_append(&file->coded, coded);
    bytes_append_zeros(&file->coded, padding);
    bytes_append(&file->data, data);
    file->block_count += (data.size + SMALL_BLOCK - 1) / SMALL_BLOCK;
    bytes_free(&coded);
    bytes_free(&data);
}

START_TEST(every_order_of_frames_and_streams)
{
    zpz_options options = joining_options();
    for (unsigned order = 0; order < 256; order++) {
        NOTE_CASE("order %u", order);
        struct file file = {0};
        for (unsigned i = 0; i < 4; i++)
            add_member(&file, order >> 2 * i & 3, (order + i) % 3 == 0 ? 20 * order : 0);
        options.threads = 1 + (int)order % 2;
        expect_decodes_to(&options, file.coded, file.data);
        expect_reader_gives(file.coded, file.data, 4, file.block_count);
        bytes_append_byte(&file.coded, 1);
        EXPECT_STATUS(reader_verdict(file.coded), ZPZ_E_TRUNCATED);
        bytes_free(&file.coded);
        bytes_free(&file.data);
    }
}
END_TEST

START_TEST(a_crc_that_ends_in_zero_is_no_padding)
{
    struct bytes data = bytes_new(2);
    struct bytes coded = encode(NULL, data);
    while (coded.data[coded.size - 1] != 0) {
        data.data[1] = (uint8_t)(data.data[1] + (++data.data[0] == 0));
        bytes_free(&coded);
        coded = encode(NULL, data);
    }
    expect_reader_gives(coded, data, 1, 1);
    for (size_t size = 1; size < coded.size; size++)
        EXPECT_STATUS(reader_verdict(bytes_head(coded, size)), ZPZ_E_TRUNCATED);
    bytes_free(&coded);
    bytes_free(&data);
}
END_TEST

/* Three frames and a stream, with damage in the second frame's payload or in its head. */
START_TEST(resync)
{
    bool in_head = _i % 2 != 0;
    zpz_options options = joining_options();
    struct file file = {0};
    struct driver decoder;
    uint64_t place = 0;
    for (unsigned i = 0; i < 4; i++)
        add_member(&file, i < 3 ? 1 : 3, 0);
    file.coded.data[in_head ? 308 : 400] ^= 1;
    options.threads = 1 + _i / 2;
    driver_start(&decoder, ZPZ_DECODE, &options, UNSPLIT);
    zpz_stream *stream = &decoder.stream;
    EXPECT_STATUS(driver_flush(&decoder, file.coded, ZPZ_SYNC),
                  in_head ? ZPZ_E_FORMAT : ZPZ_E_DATA);
    EXPECT_BYTES(decoder.output, bytes_head(file.data, 300));

    stream->next_in = file.coded.data + stream->total_in;
    stream->avail_in = file.coded.size - (size_t)stream->total_in;
    EXPECT_STATUS(zpz_resync(stream, &place), ZPZ_OK);
    EXPECT_MENTION(stream->msg, "may have moved");
    EXPECT_EQ(place, in_head ? 300 : 600);
    EXPECT_STATUS(
        driver_flush(&decoder, bytes_tail(file.coded, (size_t)stream->total_in), ZPZ_FINISH),
        ZPZ_STREAM_END);
    EXPECT_BYTES(bytes_tail(decoder.output, 300), bytes_tail(file.data, in_head ? 900 : 600));
    driver_end(&decoder);
    bytes_free(&file.coded);
    bytes_free(&file.data);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, the_bytes_are_those_of_the_specification);
    tcase_add_loop_test(tests, the_promises_of_a_stream_hold, 0, variant_count());
    tcase_add_loop_test(tests, the_choice_follows_the_size_and_not_the_buffers, 0, 3);
    tcase_add_loop_test(tests, a_flush_or_an_option_gives_the_full_header, 0, 6);
    tcase_add_test(tests, a_coded_payload_with_a_marker_is_stored);
    tcase_add_loop_test(tests, with_a_dictionary, 0, variant_count());
    tcase_add_loop_test(tests, the_dictionary_primes_the_model, 0, 3);
    tcase_add_test(tests, bad_heads);
    tcase_add_test(tests, a_payload_may_hold_no_marker);
    tcase_add_test(tests, every_order_of_frames_and_streams);
    tcase_add_test(tests, a_crc_that_ends_in_zero_is_no_padding);
    tcase_add_loop_test(tests, resync, 0, 4);
}
