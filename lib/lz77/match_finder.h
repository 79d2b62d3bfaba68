/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * The match finder of the optimal parser: for each length, the nearest match that it can find.
 *
 * A binary tree, as in LZMA, gives just that, but takes a cache miss at each level. Here three row
 * hashes take its place, with keys of growing length. A short key finds the near matches, and a
 * long key the far ones that a short key's row has dropped. All rows can be prefetched, and the
 * candidates are compared without a branch, so their cache misses overlap. The kernel defines
 * equal_bytes().
 */

#ifndef ZPZ_LZ77_MATCH_FINDER_H
#define ZPZ_LZ77_MATCH_FINDER_H

#include "lz77/optimal.h"
#include "lz77/row_hash.h"

/* A list has at most one match of each length up to COMPARED_SIZE, and a row of longer ones. */
#define MATCHES_MAX (COMPARED_SIZE + (1U << ROW_BITS))

struct candidate {
    uint32_t length;
    uint32_t distance;
};

struct match_list {
    struct candidate at[MATCHES_MAX + 1];
    unsigned count;
    uint32_t longest; /* Only a longer match is added. */
};

static ALWAYS_INLINE struct row_key finder_key(const struct match_finder *finder, unsigned table,
                                               const uint8_t *bytes)
{
    static const uint8_t key_sizes[ROW_TABLE_COUNT] = {4, 7, 16};
    unsigned size = key_sizes[table];
    uint64_t hash = hash_of(bytes, min_unsigned(size, 8));

    if (size > 8)
        hash = ((hash >> 29 | hash << 35) ^ load_le64(bytes + size - 8)) * HASH_FACTOR;
    return row_key_in(finder->tables[table], finder->row_bits[table], finder->tag_mask, hash);
}

static ALWAYS_INLINE uint32_t *triple_slot(const struct match_finder *finder, const uint8_t *bytes)
{
    return &finder->triples[hash_of(bytes, 3) >> (64 - finder->triple_bits)];
}

/* Hashes a position some time before its turn, and prefetches its rows. */
static ALWAYS_INLINE void look_ahead(struct match_finder *finder, const uint8_t *data,
                                     size_t position)
{
#pragma GCC unroll 3
    for (unsigned table = 0; table < ROW_TABLE_COUNT; table++) {
        struct row_key key = finder_key(finder, table, data + position);

        __builtin_prefetch(key.row);
        finder->keys[position % KEYS_AHEAD][table] = key;
    }
}

static inline void finder_move_to(struct match_finder *finder, const uint8_t *data, size_t position)
{
    finder->entered = position;
    for (size_t ahead = position; ahead < position + KEYS_AHEAD; ahead++)
        look_ahead(finder, data, ahead);
}

/*
 * Enters the positions before `end`, which must be below the finder's limit. The last table takes
 * only every second one, since the parser extends matches backward.
 */
static ALWAYS_INLINE void finder_enter(struct match_finder *finder, const uint8_t *data, size_t end)
{
    for (size_t position = finder->entered; position < end; position++) {
        const struct row_key *keys = finder->keys[position % KEYS_AHEAD];

        *triple_slot(finder, data + position) = (uint32_t)position;
#pragma GCC unroll 3
        for (unsigned table = 0; table < ROW_TABLE_COUNT; table++)
            if (table < ROW_TABLE_COUNT - 1 || position % 2 == 0)
                row_insert(keys[table].row, keys[table].tag | (uint32_t)position);
        look_ahead(finder, data, position + KEYS_AHEAD);
    }
    finder->entered = end;
}

/* Of a long match that is taken at once, only the two ends are entered. */
static inline void finder_pass_match(struct match_finder *finder, const uint8_t *data, size_t end,
                                     size_t kept)
{
    if (end - finder->entered > 2 * kept && end < finder->limit) {
        finder_enter(finder, data, finder->entered + kept);
        finder_move_to(finder, data, end - kept);
    }
}

static ALWAYS_INLINE void try_distance(struct match_list *list, const uint8_t *here,
                                       size_t distance)
{
    uint32_t length = equal_bytes(here, here - distance);

    list->at[list->count] = (struct candidate){length, (uint32_t)distance};
    list->count += length > list->longest;
    list->longest = max_unsigned(length, list->longest);
}

/* Tries the first two places, and returns the rest. For a missing one, distance 1 stands in. */
static ALWAYS_INLINE uint32_t try_places(struct match_list *list, const uint8_t *here,
                                         size_t position, struct row_key key, uint32_t places)
{
#pragma GCC unroll 2
    for (int i = 0; i < 2; i++, places &= places - 1) {
        size_t distance = position - (key.row[trailing_zeros(places | 1U << 15)] ^ key.tag);

        try_distance(list, here, ((distance - 1) & -(size_t)(places != 0)) + 1);
    }
    return places;
}

/* Tells the last table's candidates apart beyond what one comparison sees. */
static ALWAYS_INLINE void find_long_matches(const struct optimal_parser *parser, size_t position,
                                            struct match_list *list)
{
    struct row_key key = parser->finder.keys[position % KEYS_AHEAD][ROW_TABLE_COUNT - 1];
    uint32_t places = row_matches(key.row, key.tag, parser->finder.tag_mask);
    const uint8_t *here = parser->data + position;
    const uint8_t *end = parser->data + parser->size;
    struct candidate *last = &list->at[list->count - 1];

    last->length = (uint32_t)match_length(here, last->distance, end);
    for (; places != 0 && last->length < parser->effort.nice_length; places &= places - 1) {
        size_t distance = position - (key.row[trailing_zeros(places)] ^ key.tag);

        if (here[last->length] != *(here + last->length - distance))
            continue;

        size_t length = match_length(here, distance, end);

        if (length > last->length)
            *++last = (struct candidate){(uint32_t)length, (uint32_t)distance};
    }
    list->count = (unsigned)(last - list->at) + 1;
}

/* Positions must not go back from one call to the next. */
static ALWAYS_INLINE void find_matches(struct optimal_parser *parser, size_t position,
                                       struct match_list *list)
{
    struct match_finder *finder = &parser->finder;
    const uint8_t *here = parser->data + position;

    if (position >= finder->limit)
        return;
    finder_enter(finder, parser->data, position);
    try_distance(list, here, position - *triple_slot(finder, here));
#pragma GCC unroll 3
    for (unsigned table = 0; table < ROW_TABLE_COUNT; table++) {
        struct row_key key = finder->keys[position % KEYS_AHEAD][table];
        uint32_t places = row_matches(key.row, key.tag, finder->tag_mask);

        places = try_places(list, here, position, key, places);
        for (unsigned round = 1; round < parser->effort.depth && places != 0; round++)
            places = try_places(list, here, position, key, places);
    }
    if (list->longest == COMPARED_SIZE && list->count > 0)
        find_long_matches(parser, position, list);
}

#endif
