/* SPDX-License-Identifier: BSD-2-Clause */

/* The second model of `lpc`: wasted bits, and whole numbers that were saved as floats. */

#include <string.h>

#include "methods/lpc/sample_format.h"
#include "methods/method.h"
#include "support/forge.h"
#include "support/internals.h"
#include "support/suite.h"

#define FLOATS(width, exponent)                                                                    \
    {                                                                                              \
        width, false, true, exponent                                                               \
    }
#define INTEGERS(width, exponent)                                                                  \
    {                                                                                              \
        width, false, false, exponent                                                              \
    }

static const struct {
    struct scaling scaling;
    unsigned bits;
} formats[] = {{INTEGERS(3, 8), 16}, {INTEGERS(4, 16), 16}, {INTEGERS(4, 8), 24},
               {INTEGERS(2, 4), 12}, {INTEGERS(3, 4), 20},  {FLOATS(4, 0), 16},
               {FLOATS(4, -15), 16}, {FLOATS(4, -23), 24},  {FLOATS(8, -15), 16}};

static size_t lpc_size(struct bytes data)
{
    return expect_method_round_trip(ZPZ_METHOD_LPC, 6, data);
}

/* Gains */

START_TEST(scaled_sound_is_as_small_as_its_whole_numbers)
{
    struct scaling scaling = formats[_i].scaling;
    unsigned bits = formats[_i].bits;
    for (unsigned lead = 0; lead < 8; lead++) {
        NOTE_CASE("lead %u", lead);
        unsigned channels = 1 + lead % 3 * 2;
        struct bytes plain =
            scaled_sound((struct scaling)INTEGERS((bits + 7) / 8, 0), bits, channels, 9000);
        struct bytes data = sample(SAMPLE_RANDOM, 40 + lead, lead);
        scaling.is_big_endian = lead % 2 != lead / 4;

        struct bytes sound = scaled_sound(scaling, bits, channels, 9000);
        bytes_append(&data, sound);
        bytes_append(&data, TEXT("end"));
        EXPECT_AT_MOST(lpc_size(data), lpc_size(plain) * 105 / 100 + 100);
        bytes_free(&sound);
        bytes_free(&data);
        bytes_free(&plain);
    }
}
END_TEST

START_TEST(unsigned_samples_gain_as_much)
{
    struct bytes data = scaled_sound((struct scaling)INTEGERS(2, 4), 12, 2, 9000);
    size_t signed_size = lpc_size(data);
    for (size_t at = 1; at < data.size; at += 2)
        data.data[at] ^= 0x80;
    EXPECT_AT_MOST(lpc_size(data), signed_size * 103 / 100);
    bytes_free(&data);
}
END_TEST

START_TEST(the_default_finds_them_from_version_3)
{
    struct bytes data = scaled_sound(formats[_i].scaling, formats[_i].bits, 2, 40000);
    zpz_options options = full_header_options();
    struct bytes coded = encode(&options, data);
    options.format_version = 2;

    struct bytes older = encode(&options, data);
    EXPECT_AT_MOST(coded.size, lpc_size(data) * 103 / 100);
    EXPECT(coded.size < older.size);
    expect_decodes_to(NULL, coded, data);
    expect_decodes_to(NULL, older, data);
    bytes_free(&older);
    bytes_free(&coded);
    bytes_free(&data);
}
END_TEST

/* Limits */

/* The second pattern makes a NaN of a float, and the third makes -0 or a subnormal. */
START_TEST(inexact_samples_come_back)
{
    for (unsigned seed = 0; seed < 24; seed++) {
        NOTE_CASE("seed %u", seed);
        struct rng rng = {seed};
        unsigned width = formats[_i].scaling.width;
        struct bytes data = scaled_sound(formats[_i].scaling, formats[_i].bits, 1, 7000);
        for (size_t count = (size_t)3 << seed / 3; count > 0; count--) {
            uint8_t *inexact = data.data + width * rng_below(&rng, 7000);
            memset(inexact, seed % 3 == 0 ? rng_byte(&rng) : seed % 3 == 1 ? 0xFF : 0, width);
            inexact[count % 2 * (width - 1)] |= 0x80;
        }
        lpc_size(data);
        bytes_free(&data);
    }
}
END_TEST

/* From too few bytes to judge, past the least, with a tail of every size. */
START_TEST(every_size_near_the_least)
{
    struct bytes data = scaled_sound(formats[_i].scaling, formats[_i].bits, 1, 7000);
    for (size_t size = SPANS_SIZE - 1; size <= SPANS_SIZE + 8; size++)
        lpc_size(bytes_head(data, size));
    bytes_free(&data);
}
END_TEST

START_TEST(floats_at_the_limits_of_the_exponent)
{
    static const int exponents[] = {-65, -64, -63, 62, 63, 64};
    for (size_t i = 0; i < COUNT_OF(exponents); i++) {
        NOTE_CASE("exponent %d", exponents[i]);
        struct scaling scaling = FLOATS(4 * (unsigned)_i, exponents[i]);
        struct bytes data = scaled_sound(scaling, 16, 1, 4000);
        struct zpz_sample_format found;
        if (exponents[i] >= -64 && exponents[i] <= 63)
            EXPECT(zpz_find_sample_format(data.data, &found) && found.is_float &&
                   found.exponent == exponents[i]);
        append_scaled(&data, INT32_MIN, scaling);
        append_scaled(&data, INT32_MAX, scaling);
        append_scaled(&data, INT32_MAX - 127, scaling);
        scaling.exponent++;
        append_scaled(&data, INT32_MIN, scaling);
        lpc_size(data);
        bytes_free(&data);
    }
}
END_TEST

START_TEST(patches_keep_to_their_capacity)
{
    struct zpz_sample_format format = {.width = 2, .lead = 1, .exponent = 8};
    struct bytes data = bytes_new(2000);
    struct bytes numbers = bytes_new(data.size + BLOCK_SLACK);
    memset(data.data + 501, 1, 20);
    for (size_t capacity = 1; capacity < 80; capacity++) {
        struct bytes head = bytes_new(capacity);
        size_t size =
            zpz_unscale_samples(data.data, data.size, format, numbers.data, head.data, capacity);
        EXPECT(size == 0 ? capacity < 60 : size == 33 && size <= capacity);
        bytes_free(&head);
    }
    bytes_free(&numbers);
    bytes_free(&data);
}
END_TEST

/* Forgeries */

/* The head, and the first model's payload for the numbers. */
static struct bytes payload_with(struct bytes head, struct bytes numbers)
{
    struct bytes payload = bytes_clone(TEXT("\x01"));
    struct bytes inner = run_method(ZPZ_METHOD_LPC, ZPZ_ENCODE, 6, numbers, 1000, NULL);
    EXPECT(inner.size > 0 && inner.data[0] == 0);
    bytes_append(&payload, head);
    bytes_append(&payload, inner);
    bytes_free(&inner);
    return payload;
}

START_TEST(forged_formats_and_patches)
{
    /* For 100 zeros. The size of their whole numbers is 0 where the head is illegal. */
    /* clang-format off */
    const struct {
        struct bytes head;
        size_t numbers_size;
    } cases[] = {
        {TEXT("\x00\x40\0"), 100}, {TEXT("\x00\x3F\0"), 0},
        {TEXT("\x00\x47\0"), 100}, {TEXT("\x00\x48\0"), 0},
        {TEXT("\x43\x5F\0"), 100}, {TEXT("\x43\x60\0"), 0},
        {TEXT("\x04\x40\0"), 0},   {TEXT("\x07\x40\0"), 0},
        {TEXT("\x83\x00\0"), 100}, {TEXT("\x83\x7F\0"), 100}, {TEXT("\x83\x80\0"), 0},
        {TEXT("\x82\x40\0"), 0},   {TEXT("\x84\x40\0"), 0},   {TEXT("\x86\x40\0"), 0},
        {TEXT("\x1B\x40\0"), 96},  {TEXT("\x23\x40\0"), 0},   {TEXT("\xFF\x40\0"), 44},

        {TEXT("\x00\x40" "\1\x63\0" "\0"), 100},
        {TEXT("\x00\x40" "\1\x64\0" "\0"), 0},
        {TEXT("\x00\x40" "\2\x63\0\0" "\0"), 0},
        {TEXT("\x00\x40" "\1\x62\0" "\1\0\0" "\0"), 100},
        {TEXT("\x00\x40" "\1\x62\0" "\1\1\0" "\0"), 0},
        {TEXT("\x00\x40" "\1\xFF\xFF\xFF\xFF\xFF\xFF\xFF\xFF\x7F\0" "\0"), 0},
        {TEXT("\x00\x40" "\x64\0"), 0},
        {TEXT("\x00\x40" "\x80\0"), 0},
        {TEXT("\x00\x40\0" "\x01\x00\x40\0"), 0}};
    /* clang-format on */
    struct bytes zeros = bytes_new(100);
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        NOTE_CASE("case %zu", i);
        size_t size = cases[i].numbers_size;
        struct bytes payload =
            payload_with(cases[i].head, bytes_head(zeros, size > 0 ? size : 100));
        for (size_t end = 1; end <= payload.size; end++) {
            if (end > 1 + cases[i].head.size && end < payload.size)
                continue;

            struct bytes decoded =
                run_method(ZPZ_METHOD_LPC, ZPZ_DECODE, 6, bytes_head(payload, end), 100, NULL);
            EXPECT_BYTES(decoded, size > 0 && end == payload.size ? zeros : NO_BYTES);
            bytes_free(&decoded);
        }
        bytes_free(&payload);
    }
    bytes_free(&zeros);
}
END_TEST

START_TEST(there_is_at_least_one_sample)
{
    struct zpz_sample_format format;
    for (size_t size = 1; size <= 16; size++) {
        struct cursor head = {.data = (const uint8_t *)"\xFF\x40", .size = 3};
        EXPECT_EQ(zpz_read_sample_format(&head, size, &format), size >= 15);
    }
}
END_TEST

/* No encoder writes a number with more bits than the float has. */
START_TEST(floats_are_rounded_towards_zero)
{
    uint8_t data[] = {0xFF, 0xFF, 0xFF, 0x7F, 0x01, 0x00, 0x00, 0x80};
    zpz_scale_samples((struct cursor){.data = (const uint8_t *)"\xC3\x40", .size = 3}, data, 8);
    EXPECT_BYTES(((struct bytes){data, 8, 0}), TEXT("\x4E\xFF\xFF\xFF\xCE\xFF\xFF\xFF"));
}
END_TEST

static zpz_status verdict_in(unsigned version, zpz_method method, struct bytes payload,
                             struct bytes data)
{
    struct forge forge = {.version = version};
    forge_header(&forge, 28);
    forge_block(&forge, (unsigned)method, payload, data);

    struct bytes coded = forge_end(&forge);
    struct outcome outcome = run_stream(ZPZ_DECODE, NULL, coded, UNSPLIT, NULL);
    bytes_free(&outcome.output);
    bytes_free(&coded);
    return outcome.status;
}

START_TEST(the_model_needs_version_3_in_a_block_and_in_a_piece)
{
    zpz_method method = (zpz_method)_i;
    struct bytes data = scaled_sound((struct scaling)FLOATS(4, -15), 16, 2, 20000);
    struct bytes payload = run_method(method, ZPZ_ENCODE, 6, data, data.size, NULL);
    EXPECT_STATUS(verdict_in(3, method, payload, data), ZPZ_STREAM_END);
    EXPECT_STATUS(verdict_in(2, method, payload, data), ZPZ_E_UNSUPPORTED);
    bytes_free(&payload);
    bytes_free(&data);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, scaled_sound_is_as_small_as_its_whole_numbers, 0, COUNT_OF(formats));
    tcase_add_test(tests, unsigned_samples_gain_as_much);
    tcase_add_loop_test(tests, the_default_finds_them_from_version_3, 0, COUNT_OF(formats));
    tcase_add_loop_test(tests, inexact_samples_come_back, 0, COUNT_OF(formats));
    tcase_add_loop_test(tests, every_size_near_the_least, 0, COUNT_OF(formats));
    tcase_add_loop_test(tests, floats_at_the_limits_of_the_exponent, 1, 3);
    tcase_add_test(tests, patches_keep_to_their_capacity);
    tcase_add_test(tests, forged_formats_and_patches);
    tcase_add_test(tests, there_is_at_least_one_sample);
    tcase_add_test(tests, floats_are_rounded_towards_zero);
    tcase_add_loop_test(tests, the_model_needs_version_3_in_a_block_and_in_a_piece, ZPZ_METHOD_LPC,
                        ZPZ_METHOD_REGIONS + 1);
}
