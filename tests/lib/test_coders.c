/* SPDX-License-Identifier: BSD-2-Clause */

/* <zpz/coders.h> on seeded data, at the edges of its alphabets and buffers, and on bad tables. */

#include <zpz/coders.h>

#include "support/suite.h"

/* Seed 0 has one symbol, 1 has all 256, and 2 has Fibonacci counts. */
static struct bytes message_for(unsigned seed, uint32_t counts[256])
{
    struct rng rng = {seed};
    struct bytes data = seed < 3 ? NO_BYTES : sample(seed % SAMPLE_KINDS, rng_size(&rng, 13), seed);
    for (size_t i = 0; seed < 2 && i < 256; i++)
        bytes_append_byte(&data, (uint8_t)(i * seed));
    for (size_t symbol = 0, count = 1, last = 0; seed == 2 && symbol < 23; symbol++) {
        for (size_t i = 0; i < count; i++)
            bytes_append_byte(&data, (uint8_t)symbol);
        count += last;
        last = count - last;
    }
    for (size_t i = 0; i < data.size; i++)
        counts[data.data[i]]++;
    return data;
}

/* Without a code, by adaptive Huffman. Returns the number of bits. */
static uint64_t expect_bits_round_trip(const zpz_prefix_code *code, struct bytes data)
{
    uint64_t bits = 0;
    uint64_t used = 0;
    struct bytes back = bytes_new(data.size);
    EXPECT_STATUS(code ? zpz_prefix_encode(code, data.data, data.size, NULL, 0, &bits)
                       : zpz_adaptive_huffman_encode(8, data.data, data.size, NULL, 0, &bits),
                  ZPZ_E_LIMIT);
    for (size_t missing = 0; missing < 2; missing++) {
        struct bytes coded = bytes_new((size_t)(bits + 7) / 8 - missing);
        EXPECT_STATUS(
            code ? zpz_prefix_encode(code, data.data, data.size, coded.data, coded.size, NULL)
                 : zpz_adaptive_huffman_encode(8, data.data, data.size, coded.data, coded.size,
                                               NULL),
            missing ? ZPZ_E_LIMIT : ZPZ_OK);
        EXPECT_STATUS(
            code ? zpz_prefix_decode(code, coded.data, coded.size, back.data, back.size, &used)
                 : zpz_adaptive_huffman_decode(8, coded.data, coded.size, back.data, back.size,
                                               &used),
            missing ? ZPZ_E_TRUNCATED : ZPZ_OK);
        if (!missing) {
            EXPECT_BYTES(back, data);
            EXPECT_EQ(used, bits);
        }
        bytes_free(&coded);
    }
    bytes_free(&back);
    return bits;
}

static unsigned longest(const zpz_prefix_code *code)
{
    unsigned length = 0;
    for (size_t byte = 0; byte < 256; byte++)
        length = code->lengths[byte] > length ? code->lengths[byte] : length;
    return length;
}

START_TEST(prefix_codes_and_adaptive_huffman)
{
    for (unsigned seed = 0; seed < 100; seed++) {
        uint32_t counts[256] = {0};
        struct bytes data = message_for(seed, counts);
        uint64_t bits = 0;
        for (unsigned limit = 8; limit <= ZPZ_PREFIX_LENGTH_MAX; limit += 4) {
            NOTE_CASE("seed %u, limit %u", seed, limit);
            zpz_prefix_code huffman;
            zpz_prefix_code fano;
            EXPECT_STATUS(zpz_huffman_code(&huffman, counts, limit), ZPZ_OK);
            EXPECT_STATUS(zpz_shannon_fano_code(&fano, counts, limit), ZPZ_OK);
            EXPECT(longest(&huffman) <= limit && longest(&fano) <= limit);
            EXPECT(seed != 2 || longest(&huffman) == limit);
            bits = expect_bits_round_trip(&huffman, data);
            EXPECT_AT_MOST(bits, expect_bits_round_trip(&fano, data));
        }
        EXPECT_AT_MOST(expect_bits_round_trip(NULL, data), bits + 2 * data.size + 256 * 16);
        bytes_free(&data);
    }
}
END_TEST

START_TEST(arithmetic_coding)
{
    for (unsigned trial = 0; trial < 400; trial++) {
        NOTE_CASE("trial %u", trial);
        int terminator = trial & 1 ? 256 : ZPZ_NO_TERMINATOR;
        uint32_t first[257] = {[256] = trial & 1};
        struct bytes data = message_for(trial / 4, first);
        zpz_counts models[2];
        EXPECT_STATUS(trial & 2 ? zpz_counts_init(models, 257, NULL, 16, 1000)
                                : zpz_counts_init(models, 257, first, 0, ZPZ_COUNTS_TOTAL_MAX),
                      ZPZ_OK);
        models[1] = models[0];
        struct bytes room = bytes_new(2 * data.size + 10);
        struct bytes back = bytes_new(data.size + (trial & 1));
        EXPECT_STATUS(
            zpz_arithmetic_encode(models, terminator, data.data, data.size, room.data, &room.size),
            ZPZ_OK);
        struct bytes coded = bytes_clone(room);
        EXPECT_STATUS(zpz_arithmetic_decode(models + 1, terminator, coded.data, coded.size,
                                            back.data, &back.size),
                      ZPZ_OK);
        EXPECT_BYTES(back, data);
        bytes_free(&coded);
        bytes_free(&back);
        bytes_free(&room);
        bytes_free(&data);
    }
}
END_TEST

START_TEST(bad_tables_and_symbols_are_refused)
{
    const zpz_prefix_code bad[] = {{{0, 0}, {1, 1}},  {{0, 1}, {1, 2}},   {{2, 1}, {1, 1}},
                                   {{0, 0}, {1, 14}}, {{0, 1}, {14, 15}}, {{0, 1}, {1, 17}}};
    zpz_prefix_code code = {.lengths = {1, 1, 1}};
    uint32_t counts[256] = {1, 1, 1};
    uint8_t data[4] = {0xFF};
    size_t size = sizeof data;
    zpz_counts model;
    for (size_t i = 0; i < COUNT_OF(bad); i++) {
        EXPECT_STATUS(zpz_prefix_decode(&bad[i], data, 4, data, 0, NULL), ZPZ_E_DATA);
        EXPECT_STATUS(zpz_prefix_encode(&bad[i], data, 0, data, 4, NULL), ZPZ_E_USAGE);
    }
    EXPECT_STATUS(zpz_canonical_code(&code), ZPZ_E_DATA);
    EXPECT_STATUS(zpz_huffman_code(&code, counts, 1), ZPZ_E_USAGE);
    code = (zpz_prefix_code){.lengths = {1}};
    EXPECT_STATUS(zpz_prefix_decode(&code, data, 1, data + 1, 1, NULL), ZPZ_E_DATA);
    EXPECT_STATUS(zpz_prefix_encode(&code, data, 1, data + 1, 1, NULL), ZPZ_E_USAGE);
    EXPECT_STATUS(zpz_adaptive_huffman_encode(5, data, 1, data + 1, 1, NULL), ZPZ_E_USAGE);
    EXPECT_STATUS(zpz_counts_init(&model, 3, counts, 0, 2), ZPZ_E_USAGE);
    EXPECT_STATUS(zpz_counts_init(&model, 3, counts, 0, 3), ZPZ_OK);
    EXPECT_STATUS(zpz_arithmetic_encode(&model, 2, data, 1, data + 1, &size), ZPZ_E_USAGE);
    size = 2;
    EXPECT_STATUS(zpz_arithmetic_decode(&model, 2, NULL, 0, data, &size), ZPZ_E_LIMIT);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, prefix_codes_and_adaptive_huffman);
    tcase_add_test(tests, arithmetic_coding);
    tcase_add_test(tests, bad_tables_and_symbols_are_refused);
}
