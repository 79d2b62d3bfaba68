/* SPDX-License-Identifier: BSD-2-Clause */

/* CRC-32C: known answers, and each kernel against a bitwise version. */

#include "support/crc32c.h"
#include "support/forge.h"
#include "support/suite.h"

/* Kernel 0 is the portable one; kernel 1 is the best that this processor has. */
static uint32_t crc_by(int kernel, uint32_t crc, struct bytes data)
{
    return zpz_crc32c_with(kernel == 0 ? 0 : zpz_cpu_features(), crc, data.data, data.size);
}

START_TEST(the_check_value)
{
    uint8_t digits[] = "123456789";
    const struct bytes data = {digits, 9, 0};
    EXPECT_EQ(crc_by(_i, 0, data), 0xE3069283);
    EXPECT_EQ(reference_crc32c(0, data), 0xE3069283);
    EXPECT_EQ(crc_by(_i, 0, NO_BYTES), 0);
}
END_TEST

/* Zeros, ones, rising and falling bytes, as iSCSI's specification has them. */
START_TEST(known_answers)
{
    static const struct {
        int first;
        int step;
        uint32_t crc;
    } cases[] = {
        {0, 0, 0x8A9136AA}, {255, 0, 0x62A8AB43}, {0, 1, 0x46DD794E}, {31, -1, 0x113FDB5C}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        uint8_t data[32];
        for (int place = 0; place < 32; place++)
            data[place] = (uint8_t)(cases[i].first + place * cases[i].step);
        EXPECT_EQ(crc_by(_i, 0, (struct bytes){data, sizeof data, 0}), cases[i].crc);
    }
}
END_TEST

START_TEST(every_short_length_at_every_alignment)
{
    for (size_t size = 0; size <= 300; size++) {
        struct bytes data = sample(SAMPLE_RANDOM, size, size);
        for (size_t skipped = 0; skipped < 16; skipped++) {
            NOTE_CASE("bytes %zu to %zu", skipped, size);
            struct bytes view = bytes_tail(data, skipped);
            EXPECT_EQ(crc_by(_i, 0, view), reference_crc32c(0, view));
        }
        bytes_free(&data);
    }
}
END_TEST

/* What follows the data, up to a multiple of 4 bytes, may be read but must not count. */
START_TEST(the_inline_form_agrees_at_each_size)
{
    for (size_t size = 0; size <= CRC_INLINE_SIZE_MAX + 1; size++) {
        NOTE_CASE("%zu bytes", size);
        struct bytes data = sample(SAMPLE_RANDOM, (size + 3) / 4 * 4, size);
        EXPECT_EQ(crc32c_inline(_i == 0 ? 0 : zpz_cpu_features(), 0x12345678, data.data, size),
                  reference_crc32c(0x12345678, bytes_head(data, size)));
        bytes_free(&data);
    }
}
END_TEST

/* A kernel may work on several long stretches at once. */
START_TEST(long_data_in_two_calls)
{
    struct bytes data = sample(SAMPLE_RANDOM, 200000, 1);
    uint32_t wanted = reference_crc32c(0, data);
    for (size_t power = 1; power <= data.size; power *= 2) {
        const size_t cuts[] = {power - 1,     power,     power + 1,
                               3 * power - 1, 3 * power, 3 * power + 1};
        for (size_t i = 0; i < COUNT_OF(cuts); i++) {
            NOTE_CASE("cut at %zu", cuts[i]);
            uint32_t crc = crc_by(_i, 0, bytes_head(data, cuts[i]));
            EXPECT_EQ(crc_by(_i, crc, bytes_tail(data, cuts[i])), wanted);
        }
    }
    bytes_free(&data);
}
END_TEST

START_TEST(two_crcs_combine)
{
    static const size_t sizes[] = {0, 1, 7, 8191, 8192, 8193, 16384, 3 * 8192 + 5, 199999, 200000};
    struct bytes data = sample(SAMPLE_RANDOM, 200000, 1);
    uint32_t wanted = reference_crc32c(0, data);
    for (size_t i = 0; i < COUNT_OF(sizes); i++) {
        size_t cut = data.size - sizes[i];
        EXPECT_EQ(zpz_crc32c_combine(crc_by(1, 0, bytes_head(data, cut)),
                                     crc_by(1, 0, bytes_tail(data, cut)), sizes[i]),
                  wanted);
    }
    bytes_free(&data);
}
END_TEST

void add_tests(TCase *tests)
{
    int kernels = zpz_cpu_features() == 0 ? 1 : 2;
    tcase_add_test(tests, two_crcs_combine);
    tcase_add_loop_test(tests, the_check_value, 0, kernels);
    tcase_add_loop_test(tests, known_answers, 0, kernels);
    tcase_add_loop_test(tests, every_short_length_at_every_alignment, 0, kernels);
    tcase_add_loop_test(tests, the_inline_form_agrees_at_each_size, 0, kernels);
    tcase_add_loop_test(tests, long_data_in_two_calls, 0, kernels);
}
