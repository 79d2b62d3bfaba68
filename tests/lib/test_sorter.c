/* SPDX-License-Identifier: BSD-2-Clause */

/* The transform agrees with libdivsufsort's suffix array, on every path through the sorter. */

#include <divsufsort.h>
#include <stdlib.h>

#include "blocksort/sort.h"
#include "support/suite.h"

#define START_SHIFT 6

/* Returns false if the space was too small. */
static bool sorts_right(struct bytes text, size_t scratch_size)
{
    struct bytes padded = bytes_new(text.size + BWT_TEXT_SLACK);
    struct bytes scratch = bytes_new(scratch_size);
    saidx_t *suffixes = calloc(text.size, sizeof *suffixes);
    uint32_t *starts = calloc((text.size >> START_SHIFT) + 1, sizeof *starts);
    for (size_t i = 0; i < padded.size; i++)
        padded.data[i] = i < text.size ? text.data[i] : (uint8_t)(text.size * 85);
    for (size_t i = 0; i < scratch.size; i++)
        scratch.data[i] = (uint8_t)(i * text.size);
    const uint8_t *transform =
        zpz_bwt_forward(padded.data, text.size, scratch.data, scratch.size, START_SHIFT, starts);

    EXPECT(divsufsort(text.data, suffixes, (saidx_t)text.size) == 0);
    EXPECT(transform == NULL || transform[0] == text.data[text.size - 1]);
    for (size_t row = 0, place = 1; transform != NULL && row < text.size; row++) {
        size_t suffix = (size_t)suffixes[row];
        EXPECT(suffix == 0 || transform[place++] == text.data[suffix - 1]);
        EXPECT(suffix % (1 << START_SHIFT) != 0 || starts[suffix >> START_SHIFT] == row);
    }
    free(starts);
    free(suffixes);
    bytes_free(&scratch);
    bytes_free(&padded);
    return transform != NULL;
}

/* Consumes the text. */
static void expect_sorted(struct bytes text)
{
    if (!sorts_right(text, zpz_bwt_forward_scratch(text.size)))
        EXPECT(sorts_right(text, zpz_bwt_forward_scratch_for_any(text.size)));
    bytes_free(&text);
}

START_TEST(every_short_string_of_three_bytes)
{
    static const uint8_t alphabet[] = {0, 1, 255};
    for (size_t size = 1, count = 3; size <= 7; size++, count *= 3) {
        for (size_t number = 0; number < count; number++) {
            NOTE_CASE("string %zu of length %zu", number, size);
            struct bytes text = bytes_new(size);
            for (size_t i = 0, rest = number; i < size; i++, rest /= 3)
                text.data[i] = alphabet[rest % 3];
            expect_sorted(text);
        }
    }
}
END_TEST

START_TEST(samples_of_all_sizes)
{
    struct rng rng = {(uint64_t)_i};
    for (unsigned seed = 0; seed < 60; seed++) {
        NOTE_CASE("seed %u", seed);
        expect_sorted(sample((enum sample_kind)_i, rng_size(&rng, 18), seed));
    }
}
END_TEST

/* Few symbols give long phrases, many levels and slow refining; so do repeats. */
START_TEST(small_alphabets_and_repeats)
{
    for (unsigned seed = 0; seed < 300; seed++) {
        NOTE_CASE("seed %u", seed);
        struct rng rng = {seed};
        struct bytes text =
            sample(seed % 2 ? SAMPLE_RANDOM : SAMPLE_RUNS, rng_size(&rng, 16), seed);
        size_t alphabet = 1 + rng_size(&rng, 6);
        size_t period = rng_size(&rng, 17);
        for (size_t i = 0; i < text.size; i++)
            text.data[i] = i >= period && rng_below(&rng, 3000) != 0
                               ? text.data[i - period]
                               : (uint8_t)(text.data[i] % alphabet - seed % 3);
        expect_sorted(text);
    }
}
END_TEST

/* Every other byte is a valley, and nearly every phrase is new. */
static struct bytes zigzag(size_t size)
{
    struct bytes text = sample(SAMPLE_RANDOM, size, 1);
    for (size_t i = 0; i < size; i++)
        text.data[i] = (uint8_t)(text.data[i] % 64 + i % 2 * 128);
    return text;
}

START_TEST(a_text_that_needs_more_space_is_halved)
{
    struct bytes text = zigzag(700000);
    EXPECT(!sorts_right(text, zpz_bwt_forward_scratch(text.size)));
    EXPECT_AT_MOST(expect_round_trip(NULL, text), text.size * 7 / 8);
    expect_sorted(text);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, every_short_string_of_three_bytes);
    tcase_add_loop_test(tests, samples_of_all_sizes, 0, SAMPLE_KINDS);
    tcase_add_test(tests, small_alphabets_and_repeats);
    tcase_add_test(tests, a_text_that_needs_more_space_is_halved);
}
