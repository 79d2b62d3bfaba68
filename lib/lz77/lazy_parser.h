/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Lazy matching, as in zlib: a match is taken only if none that starts a byte or two later saves
 * more. What a match saves is estimated from its length and the width of its distance.
 */

#ifndef ZPZ_LZ77_LAZY_PARSER_H
#define ZPZ_LZ77_LAZY_PARSER_H

#include "lz77/row_hash.h"

/* Rough costs in bits. They were set by trial, and are no part of the format. */
#define LITERAL_COST   6
#define NEW_MATCH_COST 9
#define REPEAT_COST    6
#define DELAY_COST     4

/* No later match is sought for one of this length. */
#define LONG_ENOUGH 48

struct rated_match {
    struct match match;
    int saving;
};

static ALWAYS_INLINE int literal_cost(size_t count)
{
    return LITERAL_COST * (int)count;
}

static ALWAYS_INLINE void try_repeat(const struct zpz_parser *parser, size_t position,
                                     unsigned repeat, struct rated_match *best)
{
    const uint8_t *here = parser->data + position;
    size_t distance = parser->repeats.at[repeat];

    if ((load_le32(here) ^ load_le32(here - distance)) << 8 != 0 || parser->size - position < 3)
        return;

    size_t length = match_length(here, distance, parser->data + parser->size);
    int saving = literal_cost(length) - REPEAT_COST - (int)repeat;

    if (saving > best->saving)
        *best = (struct rated_match){{position, length, distance}, saving};
}

/* The saving is 0 if there is no match worth taking. */
static ALWAYS_INLINE struct rated_match best_match_at(struct zpz_parser *parser, size_t position,
                                                      unsigned repeat_count, bool has_dictionary)
{
    struct rated_match best = {.saving = 0};

    if (position + parser->search.hashed_bytes <= parser->size) {
        best.match = find_in_row(parser, position, has_dictionary);
        best.saving = literal_cost(best.match.length) - NEW_MATCH_COST -
                      (int)floor_log2((uint32_t)best.match.distance | 1);
        best.saving = best.match.distance == 0 || best.saving < 0 ? 0 : best.saving;
    }
#pragma GCC unroll 3
    for (unsigned repeat = 0; repeat < repeat_count; repeat++)
        try_repeat(parser, position, repeat, &best);
    return best;
}

static ALWAYS_INLINE size_t parse_rows(struct zpz_parser *shared, size_t limit,
                                       struct zpz_sequence *sequences, size_t capacity,
                                       bool has_dictionary)
{
    struct zpz_parser parser = *shared;
    size_t count = 0;

    parser.position = max_size(parser.position, 1);
    while (parser.position < limit && count < capacity) {
        struct rated_match best =
            best_match_at(&parser, parser.position, REPEAT_COUNT, has_dictionary);

        if (best.saving == 0) {
            /* Positions that are passed over are not entered either. */
            size_t step = step_after_miss(&parser);

            if (step > 1 && parser.position + step + 8 < parser.size) {
                enter_positions(&parser, parser.position + 1);
                parser.hashed = parser.position + step;
            }
            parser.position += step;
            continue;
        }
        for (size_t at = parser.position + 1; at <= best.match.start + parser.search.lazy_steps &&
                                              at < limit && best.match.length < LONG_ENOUGH;
             at++) {
            struct rated_match later = best_match_at(&parser, at, 1, has_dictionary);

            if (later.saving > best.saving + DELAY_COST * (int)(at - best.match.start) - 3)
                best = later;
        }
        sequences[count++] = take_match(&parser, best.match);

        /* What has matched once in a short message will match in the same place again. */
        if (has_dictionary)
            parser.hashed = parser.position;
        else
            enter_ends_of_match(&parser);
    }
    *shared = parser;
    return count;
}

static size_t parse_lazily(struct zpz_parser *parser, size_t limit, struct zpz_sequence *sequences,
                           size_t capacity)
{
    return parse_rows(parser, limit, sequences, capacity, false);
}

static size_t parse_with_dictionary(struct zpz_parser *parser, size_t limit,
                                    struct zpz_sequence *sequences, size_t capacity)
{
    return parse_rows(parser, limit, sequences, capacity, true);
}

#endif
