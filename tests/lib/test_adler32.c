/* SPDX-License-Identifier: BSD-2-Clause */

/* Adler-32, against the definition in RFC 1950. */

#include <string.h>

#include "support/suite.h"

static uint32_t reference_adler32(uint32_t adler, struct bytes data)
{
    uint32_t first = (adler & 0xFFFF) % 65521;
    uint32_t second = (adler >> 16) % 65521;
    for (size_t i = 0; i < data.size; i++) {
        first = (first + data.data[i]) % 65521;
        second = (second + first) % 65521;
    }
    return second << 16 | first;
}

static void expect_right_sums(struct bytes data)
{
    static const uint32_t starts[] = {1, 0, 0x12345678, 0xFFF0FFF0};
    for (size_t i = 0; i < COUNT_OF(starts); i++)
        EXPECT_EQ(zpz_adler32(starts[i], data.data, data.size), reference_adler32(starts[i], data));
}

/* Bytes of 255 give the largest sums. */
static void try_size(size_t size)
{
    NOTE_CASE("%zu bytes", size);
    struct bytes data = sample(SAMPLE_RANDOM, size, size);
    expect_right_sums(data);
    memset(data.data, 255, size);
    expect_right_sums(data);
    bytes_free(&data);
}

START_TEST(known_answers)
{
    EXPECT_EQ(zpz_adler32(1, NULL, 0), 1);
    EXPECT_EQ(zpz_adler32(1, TEXT("Wikipedia").data, 9), 0x11E60398);
}
END_TEST

START_TEST(every_short_size_and_a_long_one)
{
    for (size_t size = 1; size <= 600; size++)
        try_size(size);
    try_size(300001);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, known_answers);
    tcase_add_test(tests, every_short_size_and_a_long_one);
}
