/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Divides the data into windows, and takes one span from each: for a series, from its middle.
 *
 * Spans at fixed places would seldom hold both ends of a far repeat. So strings are sampled by
 * winnowing (Schleimer, Wilkerson and Aiken, 2003): the span starts where the hash of the next
 * bytes is least. Two windows with the same content then often give the same span.
 */

#include "regions/sample.h"

#include "support/bytes.h"

/* A method needs about this much to show its strength. Short data gives a quarter at most. */
#define SAMPLE_SIZE_USUAL CAP(32 * KIB, 2 * KIB)
#define SAMPLE_SIZE_MIN   CAP(4 * KIB, KIB)

#define STRING_SPAN_SIZE CAP(KIB, 256)
#define SERIES_SPANS_MAX ((size_t)8)

static size_t size_of_sample(const struct zpz_choice *choice, size_t size)
{
    size_t least = min_size(max_size(size / 4, SAMPLE_SIZE_MIN), SAMPLE_SIZE_USUAL);

    return min_size(max_size(size / choice->sample_share, least), SAMPLE_SIZE_MAX);
}

static size_t span_count(enum zpz_continuity continuity, size_t sample_size)
{
    if (continuity == SAMPLE_STRINGS)
        return sample_size / STRING_SPAN_SIZE;
    return continuity == SAMPLE_SERIES ? min_size(sample_size / SAMPLE_SIZE_MIN, SERIES_SPANS_MAX)
                                       : 1;
}

static size_t least_hashed(const uint8_t *window, size_t size)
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
    return (size_t)(found - window);
}

struct zpz_sample zpz_take_sample(const struct zpz_block_task *task, uint8_t *data, size_t size,
                                  enum zpz_continuity continuity, size_t record_size)
{
    size_t wanted = size_of_sample(&task->settings.choice, size);

    if (size < 2 * wanted + BLOCK_SLACK)
        return (struct zpz_sample){data, size, task->out, 0};

    size_t count = span_count(continuity, wanted);
    size_t span_size = wanted / count / record_size * record_size;
    size_t window_size = size / count / record_size * record_size;
    struct zpz_sample sample = {.data = task->out, .size = count * span_size};

    for (size_t i = 0; i < count; i++) {
        const uint8_t *window = data + i * window_size;
        size_t start = continuity == SAMPLE_STRINGS  ? least_hashed(window, window_size - span_size)
                       : continuity == SAMPLE_SERIES ? (window_size - span_size) / 2
                                                     : 0;

        memcpy(sample.data + i * span_size, window + start / record_size * record_size, span_size);
    }
    sample.gap_size = min_size(size - (2 * sample.size + BLOCK_SLACK), GUARD_SIZE);
    sample.out = sample.data + sample.size + BLOCK_SLACK + sample.gap_size;
    poison(sample.out - sample.gap_size, sample.gap_size);
    return sample;
}
