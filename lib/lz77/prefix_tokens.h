/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Codes sequences in separate streams of bytes, each with a prefix code of its own.
 *
 * A token byte holds a sequence's short literal count, short length and repeat together, as in LZ4
 * and Kraken, so one symbol captures how they go together. A section of sequences is decoded in
 * passes: first each stream, four symbols side by side; then all distances; then the copying, whose
 * loop reads no bits and has almost no branch. docs/spec/lz77.md has the layout.
 *
 * Sections with contexts, those of `lz77-opt`, give the first literal of each run a stream of its
 * own. Either stream of literals may hold differences from the bytes at the last distance.
 */

#ifndef ZPZ_LZ77_PREFIX_TOKENS_H
#define ZPZ_LZ77_PREFIX_TOKENS_H

#include "entropy/prefix_stream.h"
#include "lz77/parser.h"

#define SECTION_SEQUENCES_MAX ((size_t)16384)
#define SECTION_LITERALS_MAX  ((size_t)65536)

/* The greatest value of a token's field says that the rest is in a stream. */
#define LONG_LITERAL_COUNT 3U
#define LONG_LENGTH        15U
#define LENGTH_SHIFT       2
#define REPEAT_SHIFT       6

/* In those streams, this byte is followed by a varint. */
#define LONG_REST 255U

/* A distance's code is the width of its high bits, above its low bits. Those show alignment. */
#define DISTANCE_LOW_BITS 3
#define DISTANCE_BIAS     ((1U << DISTANCE_LOW_BITS) - 1)

static ALWAYS_INLINE unsigned distance_width(uint32_t distance)
{
    return floor_log2(distance + DISTANCE_BIAS) - DISTANCE_LOW_BITS;
}

static ALWAYS_INLINE uint8_t distance_code(uint32_t distance)
{
    return (uint8_t)(distance_width(distance) << DISTANCE_LOW_BITS |
                     ((distance + DISTANCE_BIAS) & DISTANCE_BIAS));
}

enum section_stream {
    STREAM_LITERALS,
    STREAM_TOKENS,
    STREAM_LITERAL_COUNTS,
    STREAM_LENGTHS,
    STREAM_DISTANCES,
    STREAM_FIRST_LITERALS, /* Only with contexts. */
    STREAM_COUNT
};

/* A section with contexts starts with these flags: which streams hold differences. */
#define FIRST_DIFFERENCES 1U
#define OTHER_DIFFERENCES 2U

static ALWAYS_INLINE unsigned stream_count_of(bool has_contexts)
{
    return has_contexts ? STREAM_COUNT : STREAM_FIRST_LITERALS;
}

struct section {
    uint8_t *streams[STREAM_COUNT];
    size_t sizes[STREAM_COUNT];
    uint32_t *distances; /* Decoding: the new ones. Encoding: room for their extra bits. */
    struct zpz_code_history codes[STREAM_COUNT];
};

/* The most bytes that a stream can have in a block of this size. */
static inline size_t stream_capacity(enum section_stream stream, size_t block_size)
{
    if (stream == STREAM_LITERALS)
        return min_size(block_size, SECTION_LITERALS_MAX);
    if (stream == STREAM_FIRST_LITERALS)
        return min_size(block_size / MATCH_MIN, SECTION_SEQUENCES_MAX) + 1;
    if (stream == STREAM_TOKENS || stream == STREAM_DISTANCES)
        return min_size(block_size / MATCH_MIN, SECTION_SEQUENCES_MAX);
    return min_size(block_size / MATCH_MIN, 2 * SECTION_SEQUENCES_MAX);
}

/* Copies and reads that have no branch run this far past a stream. */
#define STREAM_SLACK (2 * MATCH_SLACK)

/* In a damaged section, each token can move a byte past the end of its counts and its lengths. */
static inline size_t stream_room(enum section_stream stream, size_t block_size)
{
    bool has_rests = stream == STREAM_LITERAL_COUNTS || stream == STREAM_LENGTHS;

    return stream_capacity(stream, block_size) + STREAM_SLACK +
           (has_rests ? stream_capacity(STREAM_TOKENS, block_size) : 0);
}

static inline void lay_out_section(struct section *section, size_t block_size, bool has_contexts,
                                   struct zpz_scratch *scratch)
{
    section->distances = scratch_add(
        scratch, stream_capacity(STREAM_DISTANCES, block_size) * sizeof(uint32_t) + STREAM_SLACK);
    for (enum section_stream stream = 0; stream < stream_count_of(has_contexts); stream++)
        section->streams[stream] = scratch_add(scratch, stream_room(stream, block_size));
}

static inline size_t section_scratch(size_t block_size, bool has_contexts)
{
    struct zpz_scratch scratch = {0};
    struct section section;

    lay_out_section(&section, block_size, has_contexts, &scratch);
    return scratch.size;
}

static inline void section_start(struct section *section, size_t block_size, bool has_contexts,
                                 uint8_t *scratch)
{
    struct zpz_scratch parts = scratch_at(scratch);

    *section = (struct section){0};
    lay_out_section(section, block_size, has_contexts, &parts);
}

#endif
