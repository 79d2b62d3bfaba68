/* SPDX-License-Identifier: BSD-2-Clause */

/* Cuts where that most lowers the entropy of the bytes, as long as it lowers it by much. */

#include "blocksort/prepass/block_split.h"

#include <string.h>

#define CHUNKS_MAX    ((size_t)512)
#define CHUNK_MIN     (16 * KIB)
#define SAMPLE_STRIDE ((size_t)11)

/* What a cut must save for each byte of the shorter side, and of both, in 1/256 of a bit. */
#define GAIN_FOR_SHORTER 112
#define GAIN_FOR_BOTH    16

struct survey {
    uint32_t (*before)[256]; /* The counts of the samples before each chunk. */
    size_t chunk_size;
    size_t least_chunks; /* In a piece. */
    size_t *ends;
    size_t count;
    size_t cuts_left;
};

static int64_t cost_of(const struct survey *survey, size_t start, size_t end)
{
    uint32_t total = 0;
    int64_t cost = 0;

    for (unsigned byte = 0; byte < 256; byte++) {
        uint32_t count = survey->before[end][byte] - survey->before[start][byte];

        total += count;
        cost -= (int64_t)count * fine_log2(count + 1);
    }
    return cost + (int64_t)total * fine_log2(total + 1);
}

/* NOLINTNEXTLINE(misc-no-recursion): at most once for each piece. */
static void cut_range(struct survey *survey, size_t start, size_t end)
{
    size_t best = start;
    int64_t whole = cost_of(survey, start, end);
    int64_t best_gain = 0;

    for (size_t at = start + survey->least_chunks; at + survey->least_chunks <= end; at++) {
        int64_t gain = whole - cost_of(survey, start, at) - cost_of(survey, at, end);

        if (gain > best_gain) {
            best_gain = gain;
            best = at;
        }
    }

    uint64_t price =
        min_size(best - start, end - best) * GAIN_FOR_SHORTER + (end - start) * GAIN_FOR_BOTH;

    if (survey->cuts_left > 0 &&
        (uint64_t)best_gain > price * (survey->chunk_size / SAMPLE_STRIDE)) {
        survey->cuts_left--;
        cut_range(survey, start, best);
        cut_range(survey, best, end);
    } else {
        survey->ends[survey->count++] = end * survey->chunk_size;
    }
}

size_t zpz_split_block(const uint8_t *data, size_t size, uint8_t *scratch, size_t *ends)
{
    size_t chunk_size = (size / CHUNKS_MAX / CHUNK_MIN + 1) * CHUNK_MIN;
    size_t chunk_count = size / chunk_size;
    struct survey survey = {.chunk_size = chunk_size,
                            .least_chunks = (PIECE_SIZE_MIN + chunk_size - 1) / chunk_size,
                            .ends = ends,
                            .cuts_left = PIECES_MAX - 1};

    ends[0] = size;
    if (chunk_count < 2 * survey.least_chunks)
        return 1;
    survey.before = scratch_take(&scratch, (chunk_count + 1) * sizeof *survey.before);
    memset(survey.before, 0, sizeof *survey.before);
    for (size_t chunk = 0; chunk < chunk_count; chunk++, data += chunk_size) {
        uint32_t *counts =
            memcpy(survey.before[chunk + 1], survey.before[chunk], sizeof *survey.before);

        for (size_t at = 0; at < chunk_size; at += SAMPLE_STRIDE)
            counts[data[at]]++;
    }
    cut_range(&survey, 0, chunk_count);
    ends[survey.count - 1] = size;
    return survey.count;
}
