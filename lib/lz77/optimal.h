/* SPDX-License-Identifier: BSD-2-Clause */

/* The state of the optimal parser, and the layout of its scratch space. */

#ifndef ZPZ_LZ77_OPTIMAL_H
#define ZPZ_LZ77_OPTIMAL_H

#include "lz77/parser.h"

#define ROW_TABLE_COUNT 3U
#define KEYS_AHEAD      8U

/* The finder compares so many bytes at once. No key is longer. */
#define COMPARED_SIZE 32U

/* A chunk is the data that the parser weighs at once. */
#define CHUNK_MAX CAP(1024U, 96U)

#define PRICED_LENGTH_MAX 255U

/* Prices are in sixteenths of a bit. */
#define PRICE_BITS 4

/* The runs that lead to a position have no literal, one, and more. */
#define RUN_COUNT 3U

/* An arrival is a path's price, and below it the length of its last match and the run before. */
#define ARRIVAL_PRICE_SHIFT  11
#define ARRIVAL_LENGTH_SHIFT 3
#define ARRIVALS_AT_ONCE     8U
#define NO_ARRIVAL           UINT32_MAX

struct match_finder {
    uint32_t *triples; /* The last position of each three bytes. */
    uint32_t *tables[ROW_TABLE_COUNT];
    unsigned triple_bits;
    unsigned row_bits[ROW_TABLE_COUNT];
    uint32_t tag_mask;
    struct row_key keys[KEYS_AHEAD][ROW_TABLE_COUNT]; /* Of the next positions to be entered. */
    size_t entered;                                   /* The next such position. */
    size_t limit; /* From here on, a comparison would take in bytes from past the end. */
};

/* What a path leaves behind at the end of a match, for the prices of all that follows. */
struct match_state {
    struct zpz_repeats repeats;
    uint32_t history; /* A bit for each match, the last lowest: whether its distance was new. */
};

#define FIRST_MATCH_STATE ((struct match_state){FIRST_REPEATS, 0})

static ALWAYS_INLINE uint32_t next_history(uint32_t history, uint32_t repeat)
{
    return 2 * history + (repeat == REPEAT_COUNT);
}

/* The end of a path, from which the next step is priced or coded. Its position is never 0. */
struct path {
    const uint8_t *data;
    size_t position;
    uint32_t literal_count; /* Since the last match. */
    const struct match_state *state;
};

/* The byte with which the last match would go on. */
static ALWAYS_INLINE unsigned expected_byte(struct path path)
{
    return path.data[path.position - path.state->repeats.at[0]];
}

static inline uint32_t price_of_odds(uint32_t count, uint32_t total)
{
    return (fine_log2(total) - fine_log2(count) + (128U >> PRICE_BITS)) >> (8 - PRICE_BITS);
}

/* For each length, its price and itself, placed as in an arrival. A vector may overhang an end. */
struct length_prices {
    uint32_t padded[ARRIVALS_AT_ONCE + PRICED_LENGTH_MAX + 1 + ARRIVALS_AT_ONCE];
};

static ALWAYS_INLINE void set_length_price(struct length_prices *prices, uint32_t length,
                                           uint32_t price)
{
    prices->padded[ARRIVALS_AT_ONCE + length] =
        price << ARRIVAL_PRICE_SHIFT | length << ARRIVAL_LENGTH_SHIFT;
}

struct match_price {
    uint32_t base;
    const struct length_prices *lengths;
};

/* A match that the parser offers at a range of lengths. */
struct offer {
    uint32_t base; /* An arrival, but for what its length adds. */
    int32_t least;
    int32_t most;
    uint32_t distance;
};

struct node {
    struct match_state state;      /* After the arrival here. */
    int16_t run_starts[RUN_COUNT]; /* Negative for a run that began before the chunk. */
    uint32_t best_run; /* The cheapest, as an arrival of length 0; NO_ARRIVAL if not known. */
};

struct optimal_parser {
    const uint8_t *data;
    size_t size;
    size_t position;        /* Where the next chunk starts. */
    uint32_t literal_count; /* Just before that. */
    struct match_state state;
    struct zpz_effort effort;
    struct match_finder finder;

    /* For each position of a chunk. A distance is that of the arrival's match. */
    uint32_t *arrivals;
    uint32_t *distances;
    struct node *nodes;

    struct zpz_sequence *sequences;
};

static inline size_t chunk_size_max(size_t size)
{
    return min_size(size, CHUNK_MAX);
}

/* The last match may start at the chunk's end. */
static inline size_t chunk_sequences_max(size_t size)
{
    return chunk_size_max(size) / MATCH_MIN + 1;
}

static inline size_t arrivals_size(size_t size)
{
    return (chunk_size_max(size) + PRICED_LENGTH_MAX + ARRIVALS_AT_ONCE) * sizeof(uint32_t);
}

/* The tables have an entry for every eighth, second and fourth byte, and more for short data. */
static inline unsigned finder_row_bits(size_t size, unsigned table)
{
    int bits = (int)floor_log2((uint32_t)max_size(size + size / 8, 1)) - 4;
    const int wanted[ROW_TABLE_COUNT] = {clamp_int(bits - 3, 0, 16), bits - 1, bits - 2};

    return (unsigned)clamp_int(wanted[table], clamp_int(bits - 1, 1, 11), 22);
}

static inline void lay_out_parser(struct optimal_parser *parser, size_t size,
                                  struct zpz_scratch *scratch)
{
    struct match_finder *finder = &parser->finder;

    finder->triple_bits = finder_row_bits(min_size(size, 32 * KIB), 0) + 4;
    finder->triples = scratch_add(scratch, sizeof(uint32_t) << finder->triple_bits);
    for (unsigned table = 0; table < ROW_TABLE_COUNT; table++) {
        finder->row_bits[table] = finder_row_bits(size, table);
        finder->tables[table] = scratch_add(scratch, ROW_SIZE << finder->row_bits[table]);
    }
    parser->arrivals = scratch_add(scratch, arrivals_size(size));
    parser->distances = scratch_add(scratch, arrivals_size(size));
    parser->nodes = scratch_add(scratch, (chunk_size_max(size) + 1) * sizeof(struct node));
    parser->sequences =
        scratch_add(scratch, chunk_sequences_max(size) * sizeof(struct zpz_sequence));
}

/* For a parser that is laid out. It leaves the first byte alone, so that every other has a past. */
static inline void start_optimal_parser(struct optimal_parser *parser, const uint8_t *data,
                                        size_t size, struct zpz_effort effort)
{
    struct match_finder *finder = &parser->finder;

    parser->data = data;
    parser->size = size;
    parser->position = 1;
    parser->literal_count = 0;
    parser->state = FIRST_MATCH_STATE;
    parser->effort = effort;
    finder->tag_mask = tag_mask_for(size);
    finder->entered = 0;
    finder->limit = size - min_size(size, COMPARED_SIZE);
    memset(finder->triples, 0, sizeof(uint32_t) << finder->triple_bits);
    for (unsigned table = 0; table < ROW_TABLE_COUNT; table++)
        memset(finder->tables[table], 0, ROW_SIZE << finder->row_bits[table]);
    memset(parser->arrivals, 0xFF, arrivals_size(size));
    memset(parser->distances, 0, arrivals_size(size));
}

#endif
