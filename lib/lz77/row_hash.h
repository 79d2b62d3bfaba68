/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * A match finder on a hash table with buckets, or rows, as in zstd's row hash.
 *
 * A row is one cache line: the last 16 positions with that hash, the latest first. One vector
 * comparison of their tags picks the candidates, so a search costs one cache miss where a hash
 * chain costs one for each link. The kernel defines row_matches() and row_insert().
 */

#ifndef ZPZ_LZ77_ROW_HASH_H
#define ZPZ_LZ77_ROW_HASH_H

#include "lz77/parser.h"

/* How many positions ahead a row is prefetched. */
#define ROW_LOOK_AHEAD 12

/* Of a longer match, only the two ends are entered. */
#define ENTERED_AT_EACH_END ((size_t)24)

/* In a table of 2^bits rows. */
static ALWAYS_INLINE struct row_key row_key_in(uint32_t *table, unsigned bits, uint32_t tag_mask,
                                               uint64_t hash)
{
    return (struct row_key){table + (hash >> (64 - bits) << ROW_BITS),
                            tag_of(hash, bits, tag_mask)};
}

static ALWAYS_INLINE struct row_key row_key_of(const struct zpz_parser *parser, size_t position)
{
    return row_key_in(parser->table, parser->table_bits - ROW_BITS, parser->tag_mask,
                      hash_of(parser->data + position, parser->search.hashed_bytes));
}

static ALWAYS_INLINE void enter_positions(struct zpz_parser *parser, size_t end)
{
    for (size_t position = parser->hashed; position < end; position++) {
        struct row_key key = row_key_of(parser, position);

        __builtin_prefetch(row_key_of(parser, position + ROW_LOOK_AHEAD).row);
        row_insert(key.row, key.tag | (uint32_t)position);
    }
    parser->hashed = end;
}

/* Passes over the middle of the long match that has just been taken. */
static ALWAYS_INLINE void enter_ends_of_match(struct zpz_parser *parser)
{
    if (UNLIKELY(parser->position - parser->hashed > 2 * ENTERED_AT_EACH_END)) {
        enter_positions(parser, parser->hashed + ENTERED_AT_EACH_END);
        parser->hashed = parser->position - ENTERED_AT_EACH_END;
    }
}

static ALWAYS_INLINE void search_row(const struct zpz_parser *parser, struct row_key key,
                                     struct match *best)
{
    const uint8_t *here = parser->data + best->start;
    const uint8_t *end = parser->data + parser->size;
    unsigned left = parser->search.candidates;

    for (uint32_t places = row_matches(key.row, key.tag, parser->tag_mask); places != 0 && left > 0;
         places &= places - 1, left--) {
        size_t distance = best->start - (key.row[trailing_zeros(places)] ^ key.tag);
        size_t length = match_length(here, distance, end);

        best->distance = length > best->length ? distance : best->distance;
        best->length = max_size(length, best->length);
    }
}

/* The longest match among the candidates. A whole key must lie at the position. */
static ALWAYS_INLINE struct match find_in_row(struct zpz_parser *parser, size_t position,
                                              bool has_dictionary)
{
    struct match best = {position, min_size(3, parser->search.hashed_bytes - 1U), 0};

    enter_positions(parser, position);
    search_row(parser, row_key_of(parser, position), &best);
    if (has_dictionary)
        search_row(parser,
                   row_key_in(parser->dictionary_table, parser->dictionary_bits - ROW_BITS,
                              parser->tag_mask,
                              hash_of(parser->data + position, parser->search.hashed_bytes)),
                   &best);
    return best;
}

static void enter_dictionary(struct zpz_parser *parser, size_t step)
{
    for (size_t position = 0; position + parser->search.hashed_bytes <= parser->size;
         position += step) {
        struct row_key key = row_key_of(parser, position);

        row_insert(key.row, key.tag | (uint32_t)position);
    }
}

#endif
