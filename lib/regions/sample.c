/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Samples by winnowing (Schleimer, Wilkerson and Aiken, 2003), with windows that do not overlap.
 * Each window gives the span that starts where the hash of the next bytes is least. Spans at fixed
 * places would seldom hold both ends of a far repeat. These are picked by their content, so they
 * often do, and a sample has about as many repeats as the whole.
 */

#include "regions/sample.h"

#include "support/bytes.h"

/* A method needs about this much to show its strength. Short data gives a quarter at most. */
#define SAMPLE_SIZE_USUAL CAP(32 * KIB, 2 * KIB)
#define SAMPLE_SIZE_MIN   CAP(4 * KIB, KIB)

#define SPAN_SIZE CAP(KIB, 256)

size_t zpz_sample_size(const struct zpz_choice *choice, size_t size)
{
    size_t least = min_size(max_size(size / 4, SAMPLE_SIZE_MIN), SAMPLE_SIZE_USUAL);

    return min_size(min_size(max_size(size / choice->sample_share, least), SAMPLE_SIZE_MAX), size);
}

static const uint8_t *least_hashed(const uint8_t *window, size_t size)
{
    const uint8_t *found = window;
    uint64_t least = UINT64_MAX;

#pragma GCC unroll 8
    for (const uint8_t *at = window; at < window + size; at++) {
        /* Zeros must not hash to the least of all. */
        uint64_t hash = (load_le64(at) + 3 * load_le64(at + 8) + 1) * UINT64_C(0x9E3779B97F4A7C15);

        if (UNLIKELY(hash < least)) {
            least = hash;
            found = at;
        }
    }
    return found;
}

size_t zpz_gather_sample(const uint8_t *data, size_t size, uint8_t *sample, size_t sample_size)
{
    size_t count = sample_size / SPAN_SIZE;
    size_t window_size = size / count;

    for (size_t i = 0; i < count; i++)
        memcpy(sample + i * SPAN_SIZE,
               least_hashed(data + i * window_size, window_size - SPAN_SIZE), SPAN_SIZE);
    return count * SPAN_SIZE;
}
