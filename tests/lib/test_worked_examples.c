/* SPDX-License-Identifier: BSD-2-Clause */

/* Textbook examples, through the code that compresses files. */

#include <string.h>

#include <zpz/coders.h>

#include "lzw/core_decoder.h"
#include "lzw/core_encoder.h"
#include "support/suite.h"

/* Spaces in the digits are ignored. */
static void expect_bits(const uint8_t *data, uint64_t count, const char *digits)
{
    size_t place = 0;
    for (; *digits != '\0'; digits++) {
        if (*digits != ' ') {
            EXPECT_EQ(data[place / 8] >> (7 - place % 8) & 1, *digits == '1');
            place++;
        }
    }
    EXPECT_EQ(count, place);
}

START_TEST(shannon_fano_and_huffman)
{
    uint32_t letters[256] = {['H'] = 1, ['E'] = 1, ['L'] = 2, ['O'] = 1};
    uint32_t percents[256] = {0, 10, 40, 6, 10, 4, 30};
    zpz_prefix_code code;
    uint8_t out[2];
    uint64_t bits = 0;

    EXPECT_STATUS(zpz_shannon_fano_code(&code, letters, 16), ZPZ_OK);
    EXPECT_STATUS(zpz_prefix_encode(&code, TEXT("HELLO").data, 5, out, 2, &bits), ZPZ_OK);
    EXPECT_EQ(bits, 10);

    EXPECT_STATUS(zpz_huffman_code(&code, percents, 16), ZPZ_OK);
    bits = 0;
    for (size_t symbol = 1; symbol <= 6; symbol++)
        bits += (uint64_t)percents[symbol] * code.lengths[symbol];
    EXPECT_EQ(bits, 220);
}
END_TEST

START_TEST(a_given_table)
{
    const zpz_prefix_code code = {{0, 3, 1, 10, 4, 11, 0}, {0, 3, 1, 5, 4, 5, 2}};
    const uint8_t message[] = {3, 1, 2, 2, 6};
    uint8_t out[2];
    uint8_t back[5];
    uint64_t bits = 0;
    EXPECT_STATUS(zpz_prefix_encode(&code, message, 5, out, 2, &bits), ZPZ_OK);
    expect_bits(out, bits, "010100111100");
    EXPECT_STATUS(zpz_prefix_decode(&code, out, 2, back, 5, &bits), ZPZ_OK);
    EXPECT(bits == 12 && memcmp(back, message, 5) == 0);
}
END_TEST

START_TEST(adaptive_huffman)
{
    const uint8_t message[] = {1, 1, 4, 3, 3, 4, 4};
    uint8_t out[4];
    uint8_t back[7];
    uint64_t bits = 0;
    EXPECT_STATUS(zpz_adaptive_huffman_encode(5, message, 7, out, 4, &bits), ZPZ_OK);
    expect_bits(out, bits, "0 00001 1 0 00100 00 00011 001 101 101");
    EXPECT_STATUS(zpz_adaptive_huffman_decode(5, out, 4, back, 7, NULL), ZPZ_OK);
    EXPECT(memcmp(back, message, 7) == 0);
}
END_TEST

/* Codes start 3 bits wide, and widen as the table reaches 8 entries. */
START_TEST(lzw)
{
    static const char *const entries[] = {"\1\2", "\2\1", "\1\2\2", "\2\1\2",
                                          "\2\3", "\3\1", "\1\2\1", "\1\2\2\1"};
    const struct zpz_lzw_dialect dialect = {LOW_FIRST, 2, 0, 4, 4, 0, false};
    const uint8_t codes[] = {1, 2, 4, 5, 2, 3, 4, 6, 1};
    struct bytes message = TEXT("\1\2\1\2\2\1\2\3\1\2\1\2\2\1");
    struct bytes memory = bytes_new(zpz_lzw_core_encoder_size(&dialect));
    struct zpz_lzw_core_decoder *decoder = (void *)memory.data;
    uint8_t out[100] = {0};
    uint8_t back[14];

    zpz_lzw_core_encoder_start((void *)memory.data, &dialect);
    size_t size = zpz_lzw_encode((void *)memory.data, message.data, message.size, out);
    size += zpz_lzw_encode_finish((void *)memory.data, out + size);
    for (size_t i = 0, position = 0; i < sizeof codes; position += i++ < 5 ? 3 : 4)
        EXPECT_EQ(bits_at(out, position, i < 5 ? 3 : 4, LOW_FIRST), codes[i]);

    struct zpz_io io = {.in = out, .in_size = size, .out = back, .out_size = sizeof back};
    zpz_lzw_core_decoder_start(decoder, &dialect, sizeof back);
    EXPECT_EQ(zpz_lzw_decode(decoder, &io), LZW_SIZE_REACHED);
    EXPECT(memcmp(back, message.data, sizeof back) == 0);
    for (size_t i = 0; i < COUNT_OF(entries); i++) {
        EXPECT_EQ(decoder->table[4 + i].length, strlen(entries[i]));
        EXPECT(memcmp(decoder->table[4 + i].tail, entries[i], strlen(entries[i])) == 0);
    }
    bytes_free(&memory);
}
END_TEST

static const struct {
    uint32_t percents[7];
    int terminator;
    size_t count;
    uint8_t message[5];
    double low;
    double high;
    double known_code;
} intervals[] = {
    {{20, 10, 20, 5, 30, 5, 10}, 6, 4, {2, 0, 4, 4}, 0.33184, 0.33220, 0.33203125},
    {{20, 20, 40, 20}, ZPZ_NO_TERMINATOR, 5, {0, 1, 2, 2, 3}, 0.06752, 0.0688, 0.06816},
    {{20, 30, 10, 20, 10, 10}, 5, 4, {1, 0, 2, 2}, 0.23354, 0.2336, 0.23355},
};

START_TEST(arithmetic)
{
    zpz_counts counts;
    uint8_t out[4] = {0};
    uint8_t back[5];
    size_t size = sizeof out;
    size_t count = sizeof back;

    EXPECT_STATUS(zpz_counts_init(&counts, 7, intervals[_i].percents, 0, 100), ZPZ_OK);
    EXPECT_STATUS(zpz_arithmetic_encode(&counts, intervals[_i].terminator, intervals[_i].message,
                                        intervals[_i].count, out, &size),
                  ZPZ_OK);
    double code = load_be32(out) / 4294967296.0;
    EXPECT(code >= intervals[_i].low && code < intervals[_i].high);
    EXPECT(_i != 0 || (size == 1 && out[0] == 0x55));

    store_be32(out, (uint32_t)(intervals[_i].known_code * 4294967296.0));
    EXPECT_STATUS(zpz_arithmetic_decode(&counts, intervals[_i].terminator, out, 4, back, &count),
                  ZPZ_OK);
    EXPECT(count == intervals[_i].count && memcmp(back, intervals[_i].message, count) == 0);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, shannon_fano_and_huffman);
    tcase_add_test(tests, a_given_table);
    tcase_add_test(tests, adaptive_huffman);
    tcase_add_test(tests, lzw);
    tcase_add_loop_test(tests, arithmetic, 0, COUNT_OF(intervals));
}
