/* SPDX-License-Identifier: BSD-2-Clause */

/* zpz_dictionary_train(). */

#include <stdlib.h>
#include <string.h>

#include "support/suite.h"

#define KIB ((size_t)1024)

/* Cuts the data into samples of one size. */
static struct bytes train(struct bytes data, size_t sample_size, size_t capacity)
{
    size_t count = data.size / sample_size;
    size_t *sizes = calloc(count, sizeof *sizes);
    struct bytes dictionary = bytes_new(capacity);
    EXPECT(sizes != NULL);
    for (size_t i = 0; i < count; i++)
        sizes[i] = sample_size;
    EXPECT_STATUS(
        zpz_dictionary_train(dictionary.data, &dictionary.size, data.data, sizes, count, NULL),
        ZPZ_OK);
    EXPECT(dictionary.size > 0 && dictionary.size <= capacity);
    free(sizes);
    return dictionary;
}

static void plant(struct bytes data, size_t start, size_t interval, struct bytes phrase)
{
    for (size_t at = start; at + phrase.size <= data.size; at += interval)
        memcpy(data.data + at, phrase.data, phrase.size);
}

START_TEST(what_is_common_is_kept_and_the_commonest_comes_last)
{
    struct bytes common = TEXT("a phrase that half of the samples hold");
    struct bytes rare = TEXT("ONE THAT IS IN JUST EVERY TENTH OF THEM");
    struct bytes data = sample(SAMPLE_RANDOM, 4 * KIB * 40, 1);
    plant(data, 100, 4 * KIB * 2, common);
    plant(data, 3000, 4 * KIB * 10, rare);

    struct bytes dictionary = train(data, 4 * KIB, 8 * KIB);
    size_t at = 0;
    EXPECT(bytes_contain(dictionary, rare));
    while (!bytes_start_with(bytes_tail(dictionary, at), rare))
        at++;
    EXPECT(bytes_contain(bytes_tail(dictionary, at), common));
    bytes_free(&dictionary);
    bytes_free(&data);
}
END_TEST

START_TEST(it_ends_in_a_whole_sample)
{
    struct bytes data = sample(SAMPLE_TEXT, 100 * KIB, 1);
    struct bytes dictionary = train(data, 200, 16 * KIB);
    struct bytes last = bytes_tail(dictionary, dictionary.size - 200);
    bool is_sample = false;
    for (size_t at = 0; at < data.size; at += 200)
        is_sample |= bytes_start_with(bytes_tail(data, at), last);
    EXPECT(is_sample);
    bytes_free(&dictionary);
    bytes_free(&data);
}
END_TEST

START_TEST(any_samples_and_capacity_give_the_same_result_twice)
{
    struct rng rng = {(uint64_t)_i};
    for (int round = 0; round < 12; round++) {
        size_t sample_size = 7 + rng_size(&rng, 14);
        size_t capacity = round == 0 ? 1 : rng_size(&rng, 16);
        struct bytes data = sample((enum sample_kind)_i, sample_size * (5 + rng_below(&rng, 9)), 1);
        struct bytes first = train(data, sample_size, capacity);
        struct bytes second = train(data, sample_size, capacity);
        EXPECT_BYTES(second, first);
        bytes_free(&second);
        bytes_free(&first);
        bytes_free(&data);
    }
}
END_TEST

START_TEST(identical_samples_are_kept_once)
{
    struct bytes one = sample(SAMPLE_RANDOM, 300, 1);
    struct bytes data = bytes_new(100 * one.size);
    plant(data, 0, one.size, one);

    struct bytes dictionary = train(data, one.size, 64 * KIB);
    EXPECT(bytes_contain(dictionary, one));
    EXPECT_AT_MOST(dictionary.size, 2 * one.size);
    bytes_free(&dictionary);
    bytes_free(&data);
    bytes_free(&one);
}
END_TEST

START_TEST(huge_samples_count_to_their_end_and_fill_no_more_than_is_of_use)
{
    struct bytes phrase = sample(SAMPLE_RANDOM, 600 * KIB, 1);
    struct bytes data = bytes_new(24 * KIB * KIB);
    plant(data, 17 * KIB * KIB, phrase.size, phrase);

    struct bytes dictionary = train(data, data.size, KIB * KIB);
    EXPECT_EQ(dictionary.size, 512 * KIB);
    bytes_free(&dictionary);
    bytes_free(&data);
    bytes_free(&phrase);
}
END_TEST

START_TEST(bad_arguments_are_explained)
{
    const uint8_t data[64] = {0};
    const size_t sizes[] = {8, 0, 8, 7, 8, 0, 8, 8, SIZE_MAX};
    const char *msg = NULL;
    uint8_t room[16];
    size_t size = 0;
    EXPECT_STATUS(zpz_dictionary_train(room, &size, data, sizes, 8, &msg), ZPZ_E_USAGE);
    EXPECT_MENTION(msg, "room");
    size = sizeof room;
    EXPECT_STATUS(zpz_dictionary_train(room, &size, data, sizes, 7, &msg), ZPZ_E_USAGE);
    EXPECT_MENTION(msg, "at least 5");
    EXPECT_STATUS(zpz_dictionary_train(room, &size, NULL, NULL, 0, &msg), ZPZ_E_USAGE);
    EXPECT_MENTION(msg, "too few");
    EXPECT_STATUS(zpz_dictionary_train(room, &size, data, sizes, 9, &msg), ZPZ_E_USAGE);
    EXPECT_MENTION(msg, "add up");
    EXPECT_STATUS(zpz_dictionary_train(NULL, &size, data, sizes, 8, NULL), ZPZ_E_USAGE);
    EXPECT_STATUS(zpz_dictionary_train(room, NULL, data, sizes, 8, NULL), ZPZ_E_USAGE);
    EXPECT_STATUS(zpz_dictionary_train(room, &size, NULL, sizes, 8, NULL), ZPZ_E_USAGE);
    EXPECT_STATUS(zpz_dictionary_train(room, &size, data, NULL, 8, NULL), ZPZ_E_USAGE);
    EXPECT_STATUS(zpz_dictionary_train(room, &size, data, sizes, 8, NULL), ZPZ_OK);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, what_is_common_is_kept_and_the_commonest_comes_last);
    tcase_add_test(tests, it_ends_in_a_whole_sample);
    tcase_add_loop_test(tests, any_samples_and_capacity_give_the_same_result_twice, 0,
                        SAMPLE_KINDS);
    tcase_add_test(tests, identical_samples_are_kept_once);
    tcase_add_test(tests, huge_samples_count_to_their_end_and_fill_no_more_than_is_of_use);
    tcase_add_test(tests, bad_arguments_are_explained);
}
