/* SPDX-License-Identifier: BSD-2-Clause */

/* The kernels and the pre-passes of the bwt method. */

#include <string.h>

#include "blocksort/bwt_method.h"
#include "blocksort/qlfc/class_fit.h"
#include "blocksort/qlfc/qlfc.h"
#include "support/source.h"
#include "support/suite.h"
#include "support/system/cpu.h"
#include "transforms/filters.h"

#define DECODING (-1)

/* Runs the method with only these CPU features. An empty result is a refusal. */
static struct bytes run_method(struct bytes input, size_t size, int model, unsigned cpu_features)
{
    bool encoding = model != DECODING;
    struct bytes in = bytes_new(input.size + BLOCK_SLACK);
    struct bytes out = bytes_new(size + BLOCK_SLACK);
    struct bytes scratch =
        bytes_new((encoding ? zpz_bwt_method.encode_scratch : zpz_bwt_method.decode_scratch)(size));
    struct zpz_block_task task = {.in = memcpy(in.data, input.data, input.size),
                                  .in_size = input.size,
                                  .out = out.data,
                                  .out_size = size,
                                  .scratch = memset(scratch.data, (int)cpu_features, scratch.size),
                                  .scratch_size = scratch.size,
                                  .settings = {.qlfc_models = {(uint8_t)model}, .transforms = true},
                                  .cpu_features = cpu_features};
    out.size = encoding ? zpz_bwt_method.encode(&task) : size * zpz_bwt_method.decode(&task);
    out.size = encoding && out.size >= size ? 0 : out.size;
    bytes_free(&scratch);
    bytes_free(&in);
    return out;
}

/* Long runs in the BWT, but no long repeat in the data. */
static struct bytes numbered_lines(size_t count)
{
    struct bytes data = NO_BYTES;
    for (size_t i = 0; i < count; i++) {
        char line[32];
        int length = snprintf(line, sizeof line, "line %zu\n", i * 7919 % 100003);
        bytes_append(&data, (struct bytes){(uint8_t *)line, (size_t)length, 0});
    }
    return data;
}

START_TEST(every_kernel_gives_the_portable_bytes)
{
    struct rng rng = {(uint64_t)_i};
    /* With only the portable kernel, this is no more than a round trip. */
    unsigned seeds = zpz_cpu_features() != 0 ? 12 : 2;
    for (unsigned seed = 0; seed < seeds; seed++) {
        NOTE_CASE("seed %u", seed);
        struct bytes data = seed == 0 ? numbered_lines(10000)
                                      : sample(seed % 2 ? SAMPLE_MIXED : SAMPLE_TEXT,
                                               3000 + rng_size(&rng, 17), seed);
        struct bytes portable = run_method(data, data.size, _i, 0);
        struct bytes native = run_method(data, data.size, _i, zpz_cpu_features());
        EXPECT_BYTES(native, portable);
        EXPECT(portable.size > 0 ? portable.data[0] % 16 == _i : seed % 2 != 0);
        for (unsigned trial = 0; trial < 4 && portable.size > 0; trial++) {
            struct bytes plain = run_method(portable, data.size, DECODING, 0);
            struct bytes fast = run_method(portable, data.size, DECODING, zpz_cpu_features());
            EXPECT_BYTES(fast, plain);
            if (trial == 0)
                EXPECT_BYTES(plain, data);
            portable.data[rng_below(&rng, portable.size)] = rng_byte(&rng);
            bytes_free(&plain);
            bytes_free(&fast);
        }
        bytes_free(&native);
        bytes_free(&portable);
        bytes_free(&data);
    }
}
END_TEST

/* The first has a single run, and the last the longest runs that the pre-pass lets through. */
START_TEST(the_slice_model_codes_few_runs_and_every_rank)
{
    struct bytes inputs[] = {bytes_new(100), sample(SAMPLE_RANDOM, 3000, 1), bytes_new(200000)};
    memset(inputs[0].data, 'a', inputs[0].size);
    memset(inputs[1].data + 1000, 0, 180);
    for (size_t i = 0; i < inputs[2].size; i++)
        inputs[2].data[i] = i % 100 < 98 ? 0 : (uint8_t)(i * i / 97);
    bytes_append(&inputs[1], bytes_head(inputs[2], 3000));
    for (size_t i = 0; i < COUNT_OF(inputs); i++) {
        struct bytes coded = run_method(inputs[i], inputs[i].size, _i, zpz_cpu_features());
        EXPECT(coded.size > 0);
        struct bytes decoded = run_method(coded, inputs[i].size, DECODING, 0);
        EXPECT_BYTES(decoded, inputs[i]);
        bytes_free(&decoded);
        bytes_free(&coded);
        bytes_free(&inputs[i]);
    }
}
END_TEST

START_TEST(a_class_ends_where_the_ranks_do)
{
    uint8_t ranks[4000];
    uint8_t low_bits[16];
    unsigned end = 1;
    for (size_t i = 0; i < sizeof ranks; i++)
        ranks[i] = (uint8_t)(1 + i % (size_t)_i);
    zpz_fit_rank_classes(ranks, sizeof ranks, low_bits);
    for (size_t class = 0; class < 16 && end <= (unsigned)_i; class ++)
        end += 1U << low_bits[class];
    EXPECT_EQ(end, (unsigned)_i + 1);
}
END_TEST

static zpz_options bwt_options(void)
{
    zpz_options options = default_options();
    options.method = ZPZ_METHOD_BWT;
    return options;
}

static size_t sorted_size(struct bytes data)
{
    zpz_options options = bwt_options();
    return expect_round_trip(&options, data);
}

/* Calls to a few targets, between other bytes. */
static struct bytes machine_code(bool is_arm, size_t size)
{
    struct bytes code = sample(SAMPLE_TEXT, size, 1);
    struct rng rng = {1};
    for (size_t at = 0; at + 8 <= size; at += 8 + 4 * rng_below(&rng, 3)) {
        uint32_t offset = (uint32_t)(rng_below(&rng, 50) * 4000 - at);
        uint32_t word = is_arm ? 0x94000000 | (offset >> 2 & 0x3FFFFFF) : offset;
        code.data[at + 3] = 0xE8;
        for (size_t i = 0; i < 4; i++)
            code.data[at + (is_arm ? 0 : 4) + i] = (uint8_t)(word >> (8 * i));
    }
    return code;
}

START_TEST(filters_are_chosen_by_the_data)
{
    struct bytes code = machine_code(_i, 100000);
    struct bytes noise = sample(SAMPLE_RANDOM, 100000, 2);
    unsigned calls = FILTER_BCJ_X86 | FILTER_BCJ_ARM64;
    EXPECT_EQ(zpz_choose_filters(code.data, code.size) & calls,
              _i ? FILTER_BCJ_ARM64 : FILTER_BCJ_X86);
    EXPECT_EQ(zpz_choose_filters(noise.data, noise.size), 0);

    /* Spans cut the code at odd places. */
    memset(code.data + 5001, 0, 2002);
    memcpy(code.data + 50003, code.data + 20001, 9000);
    EXPECT_AT_MOST(sorted_size(code), code.size / 2);
    bytes_free(&noise);
    bytes_free(&code);
}
END_TEST

START_TEST(filters_undo_on_any_bytes)
{
    static const uint8_t likely[] = {0xE8, 0xE8, 0x00, 0xFF, 0x94, 0x97, 'a', 'Z'};
    for (unsigned seed = 0; seed < 2000; seed++) {
        NOTE_CASE("seed %u", seed);
        struct rng rng = {seed};
        struct bytes data = sample(SAMPLE_RANDOM, 1 + seed % 50, seed);
        size_t place = rng_size(&rng, 28);
        for (size_t i = 0; i < data.size; i++)
            data.data[i] = rng_below(&rng, 4) == 0 ? data.data[i] : likely[data.data[i] % 8];
        struct bytes copy = bytes_clone(data);
        zpz_apply_filters(seed & FILTERS_ALL, copy.data, copy.size, place);
        zpz_undo_filters(seed & FILTERS_ALL, copy.data, copy.size, place);
        EXPECT_BYTES(copy, data);
        bytes_free(&copy);
        bytes_free(&data);
    }
}
END_TEST

START_TEST(noise_is_stored_once_and_text_around_it_is_sorted)
{
    struct bytes noise = sample(SAMPLE_RANDOM, 300000, 3);
    struct bytes text = sample(SAMPLE_TEXT, 100000, 3);
    struct bytes data = NO_BYTES;
    size_t text_alone = sorted_size(text);
    for (size_t i = 0; i < 2; i++) {
        bytes_append(&data, bytes_range(text, 50000 * i, 50000 * (i + 1)));
        bytes_append(&data, bytes_head(noise, 100000));
    }
    EXPECT_AT_MOST(sorted_size(data), 100000 + text_alone + 3000);

    /* Even bytes, but from a small vocabulary. */
    for (size_t at = 0; at + 12 <= data.size; at += 12)
        memcpy(data.data + at,
               noise.data + 12 * (size_t)(noise.data[at] + noise.data[at + 1] % 4 * 256), 12);
    EXPECT_AT_MOST(sorted_size(data), data.size / 3);
    bytes_free(&data);
    bytes_free(&text);
    bytes_free(&noise);
}
END_TEST

static uint64_t block_count(struct bytes data)
{
    zpz_options options = bwt_options();
    struct memory_file file = {.content = encode(&options, data)};
    zpz_source source = memory_source(&file);
    zpz_reader reader = {0};
    expect_decodes_to(NULL, file.content, data);
    EXPECT_STATUS(zpz_reader_open(&reader, &source, NULL), ZPZ_OK);
    zpz_reader_close(&reader);
    bytes_free(&file.content);
    return reader.block_count;
}

START_TEST(a_block_ends_where_the_content_changes)
{
    struct bytes data = sample(SAMPLE_TEXT, 400000, 4);
    struct bytes other = numbered_lines(30000);
    EXPECT_EQ(block_count(data), 1);
    bytes_append(&data, other);
    EXPECT_EQ(block_count(data), 2);
    bytes_free(&other);
    bytes_free(&data);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_loop_test(tests, every_kernel_gives_the_portable_bytes, 0, QLFC_MODEL_COUNT);
    tcase_add_loop_test(tests, the_slice_model_codes_few_runs_and_every_rank,
                        QLFC_FIRST_SLICE_MODEL, QLFC_MODEL_COUNT);
    tcase_add_loop_test(tests, a_class_ends_where_the_ranks_do, 38, 43);
    tcase_add_loop_test(tests, filters_are_chosen_by_the_data, 0, 2);
    tcase_add_test(tests, filters_undo_on_any_bytes);
    tcase_add_test(tests, noise_is_stored_once_and_text_around_it_is_sorted);
    tcase_add_test(tests, a_block_ends_where_the_content_changes);
}
