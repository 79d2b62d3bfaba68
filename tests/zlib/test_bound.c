/* SPDX-License-Identifier: BSD-2-Clause */

/* compress() fits the buffer that zlib's manual once gave, and that programs still allocate. */

#include <string.h>

#include <zpz/zlib/zlib.h>

#include "../lib/support/suite.h"

static void expect_fits(struct bytes data, int level)
{
    struct bytes coded = bytes_new(data.size + data.size / 1000 + 12);
    uLongf size = coded.size;
    NOTE_CASE("%zu bytes at level %d", data.size, level);
    EXPECT(compress2(coded.data, &size, data.data, data.size, level) == Z_OK);
    expect_decodes_to(NULL, bytes_head(coded, size), data);
    bytes_free(&coded);
}

static void expect_sizes_fit(struct bytes data, int level)
{
    static const size_t edges[] = {1024, 16384, 65536, 131072, 262144, 1048576};
    for (size_t size = 0; size < 70000; size += 1 + size / 8)
        expect_fits(bytes_head(data, size), level);
    for (size_t i = 0; i < COUNT_OF(edges) && edges[i] < data.size; i++)
        for (size_t size = edges[i] - 1; size <= edges[i] + 1; size++)
            expect_fits(bytes_head(data, size), level);
}

START_TEST(noise_of_many_sizes)
{
    struct bytes data = sample(SAMPLE_RANDOM, _i <= 1 ? 1100000 : 270000, 1);
    expect_sizes_fit(data, _i);
    bytes_free(&data);
}
END_TEST

START_TEST(data_full_of_markers)
{
    static const uint8_t marker[] = {0x8F, 0xFA, 0xF0, 0xDA};
    static const size_t strides[] = {4, 300, 20000};
    for (size_t i = 0; i < COUNT_OF(strides); i++) {
        struct bytes data = sample(SAMPLE_RANDOM, 70000, 2);
        for (size_t at = strides[i] - sizeof marker; at + sizeof marker <= data.size;
             at += strides[i])
            memcpy(data.data + at, marker, sizeof marker);
        expect_sizes_fit(data, _i);
        bytes_free(&data);
    }
}
END_TEST

/* As more rows are blank, the image goes from growing to saving more than a second block costs. */
START_TEST(a_noisy_image_with_a_tail)
{
    static const size_t tails[] = {0, 64, 2000, 66000};
    struct bytes noise = sample(SAMPLE_RANDOM, 70000, 3);
    for (size_t i = 0; i < COUNT_OF(tails); i++) {
        for (size_t blank = 0; blank <= 512; blank += 16) {
            struct bytes data = NO_BYTES;
            bytes_append(&data, TEXT("P4\n64 100\n"));
            bytes_append_zeros(&data, blank);
            bytes_append(&data, bytes_head(noise, 800 - blank + tails[i]));
            expect_fits(data, _i);
            bytes_free(&data);
        }
    }
    bytes_free(&noise);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, noise_of_many_sizes, 0, 10);
    tcase_add_loop_test(tests, data_full_of_markers, 0, 10);
    tcase_add_loop_test(tests, a_noisy_image_with_a_tail, 0, 10);
}
