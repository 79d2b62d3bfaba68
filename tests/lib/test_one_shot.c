/* SPDX-License-Identifier: BSD-2-Clause */

/* The calls on whole buffers. */

#include <string.h>
#include <zpz/reader.h>

#include "support/suite.h"

static const size_t sizes[] = {0, 1, 300, 3 * SMALL_BLOCK};

/* Both trim the output to the size that the call reports. */
static zpz_status compress(struct bytes *output, struct bytes input, const zpz_options *options)
{
    zpz_status status = zpz_compress(output->data, &output->size, input.data, input.size, options);
    EXPECT_AT_MOST(output->size, output->capacity);
    return status;
}

static zpz_status decompress(struct bytes *output, struct bytes input, size_t *input_used,
                             const zpz_options *options)
{
    output->size = output->capacity;
    zpz_status status =
        zpz_decompress(output->data, &output->size, input.data, input.size, input_used, options);
    EXPECT_AT_MOST(output->size, output->capacity);
    return status;
}

START_TEST(they_agree_with_the_stream)
{
    zpz_options options = variant_options(_i);
    for (size_t i = 0; i < COUNT_OF(sizes); i++) {
        NOTE_CASE("%zu bytes", sizes[i]);
        struct bytes data = sample(SAMPLE_MIXED, sizes[i], i);
        struct bytes streamed = encode(&options, data);
        struct bytes coded = bytes_new(zpz_bound(data.size, &options));
        struct bytes decoded = bytes_new(data.size + i % 2);
        EXPECT_STATUS(compress(&coded, data, &options), ZPZ_OK);
        EXPECT_BYTES(coded, streamed);
        EXPECT_STATUS(decompress(&decoded, coded, NULL, NULL), ZPZ_OK);
        EXPECT_BYTES(decoded, data);
        bytes_free(&decoded);
        bytes_free(&coded);
        bytes_free(&streamed);
        bytes_free(&data);
    }
}
END_TEST

START_TEST(every_capacity_up_to_the_exact_one)
{
    struct bytes data = sample(SAMPLE_TEXT, 300, 1);
    struct bytes coded = encode(NULL, data);
    for (size_t capacity = 0; capacity <= data.size + 100; capacity++) {
        NOTE_CASE("capacity %zu", capacity);
        struct bytes space = bytes_new(capacity);
        EXPECT_STATUS(compress(&space, data, NULL), capacity < coded.size ? ZPZ_E_LIMIT : ZPZ_OK);
        EXPECT(bytes_start_with(coded, space));
        EXPECT_STATUS(decompress(&space, coded, NULL, NULL),
                      capacity < data.size ? ZPZ_E_LIMIT : ZPZ_OK);
        EXPECT(bytes_start_with(data, space));
        bytes_free(&space);
    }
    bytes_free(&coded);
    bytes_free(&data);
}
END_TEST

START_TEST(data_after_the_stream)
{
    struct bytes data = sample(SAMPLE_TEXT, sizes[_i], 2);
    struct bytes input = encode(NULL, data);
    struct bytes decoded = bytes_new(data.size);
    size_t coded_size = input.size;
    for (uint8_t extra = 0; extra <= 16; extra++) {
        NOTE_CASE("%d more bytes", extra);
        size_t used = 0;
        EXPECT_STATUS(decompress(&decoded, input, &used, NULL), ZPZ_OK);
        EXPECT_EQ(used, coded_size);
        EXPECT_BYTES(decoded, data);
        EXPECT_STATUS(decompress(&decoded, input, NULL, NULL), extra == 0 ? ZPZ_OK : ZPZ_E_FORMAT);
        bytes_append_byte(&input, extra);
    }
    bytes_free(&decoded);
    bytes_free(&input);
    bytes_free(&data);
}
END_TEST

START_TEST(joined_streams)
{
    zpz_options options = default_options();
    options.concatenated = 1;
    struct bytes data = sample(SAMPLE_TEXT, 600, 3);
    struct bytes input = encode(NULL, bytes_head(data, 250));
    struct bytes second = encode(NULL, bytes_tail(data, 250));
    bytes_append(&input, second);
    bytes_append_zeros(&input, 7);

    struct bytes decoded = bytes_new(data.size);
    size_t used = 0;
    EXPECT_STATUS(decompress(&decoded, input, &used, &options), ZPZ_OK);
    EXPECT_EQ(used, input.size);
    EXPECT_BYTES(decoded, data);
    bytes_free(&decoded);
    bytes_free(&second);
    bytes_free(&input);
    bytes_free(&data);
}
END_TEST

START_TEST(bad_input_keeps_its_error)
{
    zpz_options options = full_header_options();
    struct bytes data = sample(SAMPLE_TEXT, 1000, 4);
    struct bytes coded = encode(&options, data);
    struct bytes decoded = bytes_new(data.size);
    EXPECT_STATUS(decompress(&decoded, data, NULL, NULL), ZPZ_E_FORMAT);
    EXPECT_STATUS(decompress(&decoded, NO_BYTES, NULL, NULL), ZPZ_E_TRUNCATED);

    /* The output is full here, yet the fault is the input's. */
    struct bytes cut = bytes_head(coded, coded.size - 1);
    EXPECT_STATUS(decompress(&decoded, cut, NULL, NULL), ZPZ_E_TRUNCATED);
    EXPECT_BYTES(decoded, data);

    coded.data[coded.size / 2] ^= 1;
    EXPECT_STATUS(decompress(&decoded, coded, NULL, NULL), ZPZ_E_DATA);
    EXPECT_EQ(decoded.size, 0);
    bytes_free(&decoded);
    bytes_free(&coded);
    bytes_free(&data);
}
END_TEST

START_TEST(bad_arguments)
{
    static const uint8_t input[10] = {0};
    uint8_t output[200];
    size_t size = sizeof output;
    EXPECT_STATUS(zpz_compress(output, NULL, input, sizeof input, NULL), ZPZ_E_USAGE);
    EXPECT_STATUS(zpz_decompress(output, NULL, input, sizeof input, NULL, NULL), ZPZ_E_USAGE);
    EXPECT_STATUS(zpz_compress(NULL, &size, input, sizeof input, NULL), ZPZ_E_USAGE);
    size = sizeof output;
    EXPECT_STATUS(zpz_decompress(output, &size, NULL, sizeof input, NULL, NULL), ZPZ_E_USAGE);

    zpz_options options = default_options();
    options.level = ZPZ_LEVEL_MAX + 1;
    size = sizeof output;
    EXPECT_STATUS(zpz_compress(output, &size, input, sizeof input, &options), ZPZ_E_USAGE);
    EXPECT_EQ(size, 0);
}
END_TEST

static zpz_status decode_buffer(struct bytes coded, size_t capacity, const zpz_options *options,
                                const char **msg)
{
    struct bytes out = bytes_new(capacity);
    zpz_stream stream = {
        .next_in = coded.data, .avail_in = coded.size, .next_out = out.data, .avail_out = capacity};
    zpz_status status = zpz_code_buffer(&stream, ZPZ_DECODE, options);

    EXPECT(stream.state == NULL);
    *msg = stream.msg;
    bytes_free(&out);
    return status;
}

START_TEST(a_small_buffer_is_told_from_a_memory_limit)
{
    struct bytes data = sample(SAMPLE_TEXT, 100000, 1);
    struct bytes coded = encode(NULL, data);
    zpz_options options = default_options();
    const char *msg = NULL;

    EXPECT_STATUS(decode_buffer(coded, data.size, NULL, &msg), ZPZ_STREAM_END);
    EXPECT_STATUS(decode_buffer(coded, data.size - 1, NULL, &msg), ZPZ_NEED_OUTPUT);
    options.memory_limit = 100000;
    EXPECT_STATUS(decode_buffer(coded, data.size, &options, &msg), ZPZ_E_LIMIT);
    EXPECT_MENTION(msg, "memory");
    bytes_free(&coded);
    bytes_free(&data);
}
END_TEST

START_TEST(the_decoded_size_is_that_of_all_streams)
{
    struct bytes data = sample(SAMPLE_TEXT, sizes[_i], 1);
    zpz_options options = default_options();
    options.block_size = SMALL_BLOCK;
    struct bytes first = encode(NULL, TEXT("first"));
    struct bytes second = encode(&options, data);
    struct bytes coded = bytes_clone(first);
    uint64_t size = 0;

    bytes_append(&coded, second);
    EXPECT_STATUS(zpz_decoded_size(coded.data, coded.size, &size, NULL), ZPZ_OK);
    EXPECT_EQ(size, 5 + data.size);
    for (size_t cut = 1; cut < 7; cut++) {
        struct bytes start = bytes_clone(bytes_head(coded, coded.size - cut));
        const char *msg = NULL;

        EXPECT(zpz_decoded_size(start.data, start.size, &size, &msg) < 0 && msg != NULL);
        bytes_free(&start);
    }
    EXPECT_STATUS(zpz_decoded_size(NULL, 1, &size, NULL), ZPZ_E_USAGE);
    EXPECT_STATUS(zpz_decoded_size(coded.data, coded.size, NULL, NULL), ZPZ_E_USAGE);
    bytes_free(&coded);
    bytes_free(&second);
    bytes_free(&first);
    bytes_free(&data);
}
END_TEST

START_TEST(a_reader_reads_from_memory)
{
    struct bytes data = sample(SAMPLE_TEXT, 3 * SMALL_BLOCK, 1);
    zpz_options options = default_options();
    options.block_size = SMALL_BLOCK;
    struct bytes coded = encode(&options, data);
    zpz_reader reader = {0};
    uint8_t last[10];
    size_t count = 0;

    EXPECT_STATUS(zpz_reader_open_memory(&reader, coded.data, coded.size, NULL), ZPZ_OK);
    zpz_reader_seek(&reader, data.size - sizeof last);
    EXPECT_STATUS(zpz_reader_read(&reader, last, sizeof last, &count), ZPZ_OK);
    EXPECT(memcmp(last, data.data + data.size - sizeof last, sizeof last) == 0);
    zpz_reader_close(&reader);
    bytes_free(&coded);
    bytes_free(&data);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, they_agree_with_the_stream, 0, variant_count());
    tcase_add_test(tests, every_capacity_up_to_the_exact_one);
    tcase_add_loop_test(tests, data_after_the_stream, 0, (int)COUNT_OF(sizes));
    tcase_add_test(tests, joined_streams);
    tcase_add_test(tests, bad_input_keeps_its_error);
    tcase_add_test(tests, bad_arguments);
    tcase_add_test(tests, a_small_buffer_is_told_from_a_memory_limit);
    tcase_add_loop_test(tests, the_decoded_size_is_that_of_all_streams, 0, (int)COUNT_OF(sizes));
    tcase_add_test(tests, a_reader_reads_from_memory);
}
