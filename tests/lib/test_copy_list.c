/* SPDX-License-Identifier: BSD-2-Clause */

/* A coded copy list is exact, and a damaged one gives only valid copies. */

#include <string.h>

#include "support/copy_lists.h"
#include "support/suite.h"

#define GIB           (UINT64_C(1) << 30)
#define LIST_COUNT    ((size_t)3000)
#define LIST_POSITION (UINT64_C(1) << 50)

/* Sources of every kind, up to 16 GiB back. Returns the size of the block. */
static size_t make_list(struct zpz_copy *items, size_t count, uint64_t seed)
{
    struct rng rng = {seed};
    uint64_t next = LIST_POSITION - GIB;
    size_t size = 0;

    for (size_t i = 0; i < count; i++) {
        size_t kind = rng_below(&rng, 8);
        uint32_t literals = (uint32_t)rng_size(&rng, 8) - 1;

        items[i] = (struct zpz_copy){literals, (uint32_t)rng_size(&rng, 12), next};
        if (kind == 0)
            items[i].source = LIST_POSITION - GIB / 8 - rng_next(&rng) % (15 * GIB);
        else if (kind == 1)
            items[i].source += rng_below(&rng, 2000) - UINT64_C(1000);
        else if (kind < 5)
            items[i].source += items[i].literals;
        next = items[i].source + items[i].length;
        size += items[i].literals + items[i].length;
    }
    return size;
}

START_TEST(a_list_that_repeats_costs_little_more)
{
    static struct zpz_copy items[2 * LIST_COUNT];
    size_t size = make_list(items, LIST_COUNT, 1);

    memcpy(items + LIST_COUNT, items, sizeof items / 2);

    struct bytes once =
        expect_list_round_trip((struct zpz_copies){items, LIST_COUNT}, LIST_POSITION, size);
    struct bytes twice =
        expect_list_round_trip((struct zpz_copies){items, 2 * LIST_COUNT}, LIST_POSITION, 2 * size);

    EXPECT_AT_MOST(twice.size, once.size + once.size / 20);
    bytes_free(&once);
    bytes_free(&twice);
}
END_TEST

START_TEST(a_list_that_does_not_fit_says_so)
{
    struct zpz_copy items[20];
    struct zpz_copies copies = {items, COUNT_OF(items)};
    struct bytes coded =
        expect_list_round_trip(copies, LIST_POSITION, make_list(items, copies.count, 1));

    for (size_t capacity = 0; capacity < coded.size; capacity++) {
        struct bytes room = bytes_new(capacity);

        EXPECT(zpz_copy_list_encode(copies, LIST_POSITION, room.data, capacity) > capacity);
        bytes_free(&room);
    }
    bytes_free(&coded);
}
END_TEST

static bool decodes(struct zpz_copy copy, size_t size, size_t capacity)
{
    uint8_t coded[32];
    size_t coded_size =
        zpz_copy_list_encode((struct zpz_copies){&copy, 1}, 100, coded, sizeof coded);
    struct zpz_decoded_copies decoded = {.items = &copy, .capacity = capacity};

    return zpz_copy_list_decode(coded, coded_size, 100, size, &decoded);
}

START_TEST(a_copy_just_past_a_limit_is_refused)
{
    EXPECT(decodes((struct zpz_copy){10, 30, 80}, 40, 1));
    EXPECT(!decodes((struct zpz_copy){10, 30, 81}, 40, 1));
    EXPECT(!decodes((struct zpz_copy){10, 30, 80}, 39, 1));
    EXPECT(!decodes((struct zpz_copy){10, 30, 80}, 9, 1));
    EXPECT(!decodes((struct zpz_copy){10, 30, 80}, 40, 0));
    EXPECT(!decodes((struct zpz_copy){10, 30, UINT64_MAX - 9000}, 40, 1));
}
END_TEST

START_TEST(a_damaged_list_gives_only_valid_copies)
{
    static struct zpz_copy items[100];
    struct rng rng = {1};
    size_t size = make_list(items, 50, 1) * 2;

    memcpy(items + 50, items, sizeof items / 2);

    struct bytes coded =
        expect_list_round_trip((struct zpz_copies){items, 100}, LIST_POSITION, size);

    for (int round = 0; round < 3000; round++) {
        struct bytes damaged = bytes_clone(bytes_head(coded, coded.size - rng_below(&rng, 9)));
        struct zpz_decoded_copies decoded = {.items = items, .capacity = COUNT_OF(items)};
        uint64_t position = LIST_POSITION;
        uint64_t total = 0;

        uint8_t byte = rng_byte(&rng);

        damaged.data[damaged.size - min_size(rng_size(&rng, 9), damaged.size)] = byte;
        (void)zpz_copy_list_decode(damaged.data, damaged.size, position, size, &decoded);
        for (size_t i = 0; i < decoded.count; i++) {
            position += items[i].literals;
            total += (uint64_t)items[i].literals + items[i].length;
            EXPECT(items[i].length > 0 && items[i].source <= position - items[i].length);
        }
        EXPECT_AT_MOST(total, size);
        bytes_free(&damaged);
    }
    bytes_free(&coded);
}
END_TEST

void add_tests(TCase *tests)
{
    tcase_add_test(tests, a_list_that_repeats_costs_little_more);
    tcase_add_test(tests, a_list_that_does_not_fit_says_so);
    tcase_add_test(tests, a_copy_just_past_a_limit_is_refused);
    tcase_add_test(tests, a_damaged_list_gives_only_valid_copies);
}
