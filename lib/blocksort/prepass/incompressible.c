/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Three tests for randomness, the cheapest first: the collision rate of a few bytes and pairs of
 * bytes, whether a sample of four-byte strings has occurred before, and the collision rate of many
 * bytes.
 */

#include "blocksort/prepass/incompressible.h"

#include "support/bytes.h"

#define QUICK_SAMPLE_COUNT ((size_t)256)

/* The strings that follow this byte are the sample. */
#define ANCHOR 0x65

struct zpz_randomness_test zpz_randomness_test_start(size_t block_size, uint8_t **scratch)
{
    unsigned bits = ceil_log2((uint32_t)max_size(block_size / 256, 16));
    uint32_t *seen = scratch_take(scratch, sizeof *seen << bits);

    return (struct zpz_randomness_test){memset(seen, 0, sizeof *seen << bits), bits};
}

/* Whether two of the samples agree at most this much more often than chance, in percent. */
static bool is_uniform(const uint16_t counts[256], size_t total, unsigned tolerance)
{
    uint64_t collisions = 0;

    for (unsigned value = 0; value < 256; value++)
        collisions += (uint32_t)counts[value] * counts[value];
    return (collisions - total) * 256 * 100 <= (uint64_t)total * total * (100 + tolerance);
}

/* An odd stride sees every column of a table. */
static bool bytes_are_uniform(const uint8_t *data, size_t size, size_t stride, unsigned tolerance)
{
    uint16_t singles[256] = {0};
    uint16_t pairs[256] = {0};
    size_t total = 0;

    for (size_t i = 0; i + 1 < size; i += stride, total++) {
        singles[data[i]]++;
        pairs[(data[i] & 0xF0) | data[i + 1] >> 4]++;
    }
    return is_uniform(singles, total, tolerance) && is_uniform(pairs, total, tolerance);
}

static bool strings_are_new(struct zpz_randomness_test *test, const uint8_t *data, size_t size)
{
    const uint8_t *end = data + size - 4;
    size_t count = 0;
    size_t again = 0;

    while ((data = memchr(data, ANCHOR, (size_t)(end - data))) != NULL) {
        uint32_t string = load_le32(++data);
        uint32_t *slot = &test->seen[string * 0x9E3779B1U >> (32 - test->seen_bits)];

        again += *slot == string;
        *slot = string;
        count++;
    }
    return again <= count / 12;
}

bool zpz_is_incompressible(struct zpz_randomness_test *test, const uint8_t *data, size_t size)
{
    return bytes_are_uniform(data, size, (size / QUICK_SAMPLE_COUNT) | 1, 100) &&
           strings_are_new(test, data, size) && bytes_are_uniform(data, size, 7, 20);
}
