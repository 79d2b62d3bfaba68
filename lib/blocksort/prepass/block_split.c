/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Block splitting by binary segmentation. A block is split where that most lowers the order-0
 * entropy of its bytes, if it lowers it by much, and then each side is tried again. The histograms
 * are sampled, and kept as prefix sums over chunks.
 *
 * The two gains below were set by trial on the Silesia corpus. They are no part of the format.
 */

#include "blocksort/prepass/block_split.h"

#include <string.h>

#include "support/caps.h"

#define CHUNKS_MAX    ((size_t)CAP(512, 64))
#define CHUNK_MIN     CAP(16 * KIB, 2 * KIB)
#define SAMPLE_STRIDE ((size_t)11)

/* What a split must save for each byte of the shorter side, and of both, in 1/256 of a bit. */
#define GAIN_FOR_SHORTER 112
#define GAIN_FOR_BOTH    16

struct splitter {
    uint32_t (*before)[256]; /* The counts of the samples before each chunk. */
    size_t chunk_size;
    size_t least_chunks; /* In a piece. */
    size_t *ends;
    size_t count;
    size_t splits_left;
};

static int64_t cost_of(const struct splitter *splitter, size_t start, size_t end)
{
    uint32_t total = 0;
    int64_t cost = 0;

    for (unsigned byte = 0; byte < 256; byte++) {
        uint32_t count = splitter->before[end][byte] - splitter->before[start][byte];

        total += count;
        cost -= (int64_t)count * fine_log2(count + 1);
    }
    return cost + (int64_t)total * fine_log2(total + 1);
}

/* NOLINTNEXTLINE(misc-no-recursion): at most once for each piece. */
static void split_range(struct splitter *splitter, size_t start, size_t end)
{
    size_t best = start;
    int64_t whole = cost_of(splitter, start, end);
    int64_t best_gain = 0;

    for (size_t at = start + splitter->least_chunks; at + splitter->least_chunks <= end; at++) {
        int64_t gain = whole - cost_of(splitter, start, at) - cost_of(splitter, at, end);

        if (gain > best_gain) {
            best_gain = gain;
            best = at;
        }
    }

    uint64_t price =
        min_size(best - start, end - best) * GAIN_FOR_SHORTER + (end - start) * GAIN_FOR_BOTH;

    if (splitter->splits_left > 0 &&
        (uint64_t)best_gain > price * (splitter->chunk_size / SAMPLE_STRIDE)) {
        splitter->splits_left--;
        split_range(splitter, start, best);
        split_range(splitter, best, end);
    } else {
        splitter->ends[splitter->count++] = end * splitter->chunk_size;
    }
}

size_t zpz_split_block(const uint8_t *data, size_t size, uint8_t *scratch, size_t *ends)
{
    struct zpz_scratch table = scratch_at(scratch);
    size_t chunk_size = (size / CHUNKS_MAX / CHUNK_MIN + 1) * CHUNK_MIN;
    size_t chunk_count = size / chunk_size;
    struct splitter splitter = {.chunk_size = chunk_size,
                                .least_chunks = (PIECE_SIZE_MIN + chunk_size - 1) / chunk_size,
                                .ends = ends,
                                .splits_left = PIECES_MAX - 1};

    ends[0] = size;
    if (chunk_count < 2 * splitter.least_chunks)
        return 1;
    splitter.before = scratch_add(&table, (chunk_count + 1) * sizeof *splitter.before);
    memset(splitter.before, 0, sizeof *splitter.before);
    for (size_t chunk = 0; chunk < chunk_count; chunk++, data += chunk_size) {
        uint32_t *counts =
            memcpy(splitter.before[chunk + 1], splitter.before[chunk], sizeof *splitter.before);

        for (size_t at = 0; at < chunk_size; at += SAMPLE_STRIDE)
            counts[data[at]]++;
    }
    split_range(&splitter, 0, chunk_count);
    scratch_clear(&table);
    ends[splitter.count - 1] = size;
    return splitter.count;
}
