/* SPDX-License-Identifier: BSD-2-Clause */

/* Noise has even bytes, even pairs of bytes, and short strings that do not come again. */

#include "blocksort/prepass/incompressible.h"

#include "support/bytes.h"

#define GLANCE ((size_t)256)

/* The strings that follow this byte are the sample. */
#define ANCHOR 0x65

struct zpz_noise_judge zpz_noise_judge_start(size_t block_size, uint8_t **scratch)
{
    unsigned bits = ceil_log2((uint32_t)max_size(block_size / 256, 16));
    uint32_t *seen = scratch_take(scratch, sizeof *seen << bits);

    return (struct zpz_noise_judge){memset(seen, 0, sizeof *seen << bits), bits};
}

/* Whether two of the samples agree at most this much more often than chance, in percent. */
static bool is_even(const uint16_t counts[256], size_t total, unsigned tolerance)
{
    uint64_t agreeing = 0;

    for (unsigned value = 0; value < 256; value++)
        agreeing += (uint32_t)counts[value] * counts[value];
    return (agreeing - total) * 256 * 100 <= (uint64_t)total * total * (100 + tolerance);
}

/* An odd stride sees every column of a table. */
static bool bytes_are_even(const uint8_t *data, size_t size, size_t stride, unsigned tolerance)
{
    uint16_t singles[256] = {0};
    uint16_t pairs[256] = {0};
    size_t total = 0;

    for (size_t i = 0; i + 1 < size; i += stride, total++) {
        singles[data[i]]++;
        pairs[(data[i] & 0xF0) | data[i + 1] >> 4]++;
    }
    return is_even(singles, total, tolerance) && is_even(pairs, total, tolerance);
}

static bool strings_are_new(struct zpz_noise_judge *judge, const uint8_t *data, size_t size)
{
    const uint8_t *end = data + size - 4;
    size_t count = 0;
    size_t again = 0;

    while ((data = memchr(data, ANCHOR, (size_t)(end - data))) != NULL) {
        uint32_t string = load_le32(++data);
        uint32_t *slot = &judge->seen[string * 0x9E3779B1U >> (32 - judge->seen_bits)];

        again += *slot == string;
        *slot = string;
        count++;
    }
    return again <= count / 12;
}

bool zpz_is_noise(struct zpz_noise_judge *judge, const uint8_t *data, size_t size)
{
    return bytes_are_even(data, size, (size / GLANCE) | 1, 100) &&
           strings_are_new(judge, data, size) && bytes_are_even(data, size, 7, 20);
}
