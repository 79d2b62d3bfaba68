/* SPDX-License-Identifier: BSD-2-Clause */

/* The BWT agrees with libdivsufsort's suffix array, on every path through the sorter. */

#include <divsufsort.h>
#include <stdlib.h>
#include <string.h>

#include "blocksort/forward_bwt.h"
#include "blocksort/sais/lms_hash.h"
#include "blocksort/sais/prefix_doubling.h"
#include "blocksort/sais/sais.h"
#include "support/suite.h"

#define SAMPLE_SHIFT 6

/* Returns false if the space was too small. */
static bool sorts_right(struct bytes text, size_t scratch_size)
{
    struct bytes padded = bytes_new(text.size + BWT_TEXT_SLACK);
    struct bytes scratch = bytes_new(scratch_size);
    saidx_t *suffixes = calloc(text.size, sizeof *suffixes);
    uint32_t *starts = calloc((text.size >> SAMPLE_SHIFT) + 1, sizeof *starts);
    for (size_t i = 0; i < padded.size; i++)
        padded.data[i] = i < text.size ? text.data[i] : (uint8_t)(text.size * 85);
    for (size_t i = 0; i < scratch.size; i++)
        scratch.data[i] = (uint8_t)(i * text.size);
    const uint8_t *transform = zpz_bwt_forward(padded.data, text.size, scratch.data, scratch.size,
                                               SAMPLE_SHIFT, starts, NULL);

    EXPECT(divsufsort(text.data, suffixes, (saidx_t)text.size) == 0);
    EXPECT(transform == NULL || transform[0] == text.data[text.size - 1]);
    for (size_t row = 0, place = 1; transform != NULL && row < text.size; row++) {
        size_t suffix = (size_t)suffixes[row];
        EXPECT(suffix == 0 || transform[place++] == text.data[suffix - 1]);
        EXPECT(suffix % (1 << SAMPLE_SHIFT) != 0 || starts[suffix >> SAMPLE_SHIFT] == row);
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

/* Few symbols give long substrings, many levels and slow doubling; so do repeats. */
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

/* Every other byte is an LMS position, and nearly every substring is new. */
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

/* Naming by hashing */

/* How many substrings hashing tells apart, or 0 if it gives up. */
static size_t distinct_by_hashing(struct bytes text)
{
    struct bytes padded = bytes_new(text.size + BWT_TEXT_SLACK);
    struct bytes scratch = bytes_new(64 * KIB + 4 * text.size);
    uint32_t *lms = calloc(text.size, sizeof *lms);
    memcpy(padded.data, text.data, text.size);
    size_t count =
        list_lms_positions((struct symbols){padded.data, false}, text.size, lms + text.size);
    size_t names = zpz_name_lms_by_hashing(padded.data, text.size, lms + text.size - count, count,
                                           scratch.data, scratch.size);
    free(lms);
    bytes_free(&scratch);
    bytes_free(&padded);
    return names;
}

/*
 * With the 0 that starts the next, each of these is a substring. The first two were found by a
 * search for two with the same tag_of_long().
 */
enum {
    USUAL,
    SAME_TAG,
    OTHER_TAG
};
static const uint8_t substrings[][15] = {
    [USUAL] = {0, 1, 2, 8, 32, 40, 64, 65, 199, 195, 150, 129, 55, 41, 12},
    [SAME_TAG] = {0, 45, 57, 58, 66, 98, 100, 135, 237, 230, 185, 168, 140, 120, 80},
    [OTHER_TAG] = {0, 45, 57, 58, 66, 98, 100, 135, 237, 230, 185, 168, 140, 120, 81},
};

/* USUAL over and over, with the other substring at about one place in `rarity`. */
static struct bytes two_substrings(size_t other, size_t rarity)
{
    struct bytes text = NO_BYTES;
    struct rng rng = {1};
    for (size_t i = 0; i < 2000; i++) {
        const uint8_t *substring =
            substrings[i > 1 && rng_below(&rng, rarity) == 0 ? other : USUAL];
        bytes_append(&text, (struct bytes){(uint8_t *)substring, sizeof substrings[0], 0});
    }
    return text;
}

/* The text's last substring is always one more. */
START_TEST(substrings_with_one_hash_are_told_apart)
{
    struct bytes text = two_substrings(SAME_TAG, 50);
    EXPECT_EQ(distinct_by_hashing(text), 3);
    expect_sorted(text);
}
END_TEST

/* This also shows that the first two substrings still collide. */
START_TEST(hashing_gives_up_on_many_collisions)
{
    struct bytes harmless = two_substrings(OTHER_TAG, 2);
    struct bytes costly = two_substrings(SAME_TAG, 2);
    EXPECT_EQ(distinct_by_hashing(harmless), 3);
    EXPECT_EQ(distinct_by_hashing(costly), 0);
    expect_sorted(costly);
    expect_sorted(harmless);
}
END_TEST

START_TEST(hashing_gives_up_on_many_distinct_substrings)
{
    struct bytes text = sample(SAMPLE_RANDOM, 20000, 1);
    EXPECT_EQ(distinct_by_hashing(text), 0);
    expect_sorted(text);
}
END_TEST

/* Strings of names */

struct names {
    size_t size;
    size_t alphabet;
    size_t period;    /* The symbols repeat from here on. */
    size_t commonest; /* So many symbols in a hundred are 0. */
    size_t space;     /* In words. */
    bool refines;
};

static const struct names strings_of_names[] = {
    {20000, 5000, 20000, 0, 60002, true},
    {20000, 5000, 20000, 0, 45000, false},  /* No room for the ranks. */
    {20000, 5000, 20000, 30, 60002, false}, /* No room for the largest group. */
    {20000, 5000, 10000, 0, 60002, false},  /* The groups do not shrink. */
    {20000, 1000, 2000, 0, 22002, false},   /* Induction has no room to keep its buckets' starts. */
    {400000, 150000, 200000, 0, 1200002, false}, /* More symbols than CACHED_ALPHABET. */
};

/* Every symbol occurs. */
static void fill_names(uint32_t *text, struct names names)
{
    struct rng rng = {names.size};
    for (size_t i = 0; i < names.period; i++) {
        size_t symbol = i;
        if (i >= names.alphabet)
            symbol = rng_below(&rng, 100) < names.commonest ? 0 : rng_below(&rng, names.alphabet);
        size_t place = rng_below(&rng, i + 1);
        text[i] = text[place];
        text[place] = (uint32_t)symbol;
    }
    for (size_t i = names.period; i < names.size; i++)
        text[i] = text[i - names.period];
}

/* Suffixes are in order if their first symbols are, and where those agree, the rest. */
static void expect_suffix_array(const uint32_t *text, size_t size, const uint32_t *suffixes)
{
    size_t *ranks = calloc(size + 1, sizeof *ranks);
    for (size_t row = 0; row < size; row++) {
        EXPECT(suffixes[row] < size && ranks[suffixes[row]] == 0);
        ranks[suffixes[row]] = row + 1;
    }
    for (size_t row = 1; row < size; row++) {
        uint32_t a = suffixes[row - 1];
        uint32_t b = suffixes[row];
        EXPECT(text[a] < text[b] || (text[a] == text[b] && ranks[a + 1] < ranks[b + 1]));
    }
    free(ranks);
}

START_TEST(induction_takes_over_where_doubling_gives_up)
{
    struct names names = strings_of_names[_i];
    uint32_t *words = calloc(names.space + names.size + 2 * SORT_MARGIN, sizeof *words);
    uint32_t *space = words + SORT_MARGIN;
    uint32_t *text = space + names.space;
    fill_names(text, names);
    EXPECT_EQ(
        zpz_sort_suffixes_by_doubling(text, names.size, names.alphabet, space, names.space, NULL),
        names.refines);
    EXPECT(zpz_sort_suffixes(text, names.size, names.alphabet, space, names.space, NULL));
    expect_suffix_array(text, names.size, space);
    free(words);
}
END_TEST

/* Threads sway whether doubling is tried and whether it succeeds, so it must never be needed. */
START_TEST(induction_fits_wherever_doubling_can_start)
{
    for (size_t alphabet = 1; alphabet < 400; alphabet++) {
        NOTE_CASE("%zu symbols", alphabet);
        struct names names = {400, alphabet, 400, 0, 2 * 400 + 1 + alphabet, false};
        uint32_t *words = calloc(names.space + names.size + 2 * SORT_MARGIN, sizeof *words);
        uint32_t *space = words + SORT_MARGIN;
        uint32_t *text = space + names.space;
        fill_names(text, names);
        EXPECT(
            !zpz_sort_suffixes_by_doubling(text, names.size, alphabet, space, names.space, NULL));
        EXPECT(zpz_sort_suffixes(text, names.size, alphabet, space, names.space, NULL));
        expect_suffix_array(text, names.size, space);
        free(words);
    }
}
END_TEST

/* The first level fits, but its substrings are nearly all distinct. */
START_TEST(a_deeper_level_finds_the_space_too_small)
{
    struct names names = {20000, 100, 20000, 0, 20202, false};
    uint32_t *words = calloc(names.space + names.size + 2 * SORT_MARGIN, sizeof *words);
    uint32_t *space = words + SORT_MARGIN;
    fill_names(space + names.space, names);
    EXPECT(!zpz_sort_suffixes(space + names.space, names.size, names.alphabet, space, names.space,
                              NULL));
    free(words);
}
END_TEST

/* From bytes: the noise makes the names many, and its copy defeats doubling. */
START_TEST(noise_twice_is_sorted_by_induction_alone)
{
    struct bytes text = sample(SAMPLE_RANDOM, 1000000, 1);
    memcpy(text.data + text.size / 2, text.data, text.size / 2);
    expect_sorted(text);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, every_short_string_of_three_bytes);
    tcase_add_loop_test(tests, samples_of_all_sizes, 0, SAMPLE_KINDS);
    tcase_add_test(tests, small_alphabets_and_repeats);
    tcase_add_test(tests, a_text_that_needs_more_space_is_halved);
    tcase_add_test(tests, substrings_with_one_hash_are_told_apart);
    tcase_add_test(tests, hashing_gives_up_on_many_collisions);
    tcase_add_test(tests, hashing_gives_up_on_many_distinct_substrings);
    tcase_add_loop_test(tests, induction_takes_over_where_doubling_gives_up, 0,
                        COUNT_OF(strings_of_names));
    tcase_add_test(tests, induction_fits_wherever_doubling_can_start);
    tcase_add_test(tests, a_deeper_level_finds_the_space_too_small);
    tcase_add_test(tests, noise_twice_is_sorted_by_induction_alone);
}
