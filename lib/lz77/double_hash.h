/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * The fastest parser: greedy, with two hash tables of one position for each slot, as in zstd's
 * "double fast". One table is keyed by eight bytes and finds long matches; the other is keyed by
 * five. Unlike zstd's, each entry has a tag, so a false candidate costs no access to the data.
 */

#ifndef ZPZ_LZ77_DOUBLE_HASH_H
#define ZPZ_LZ77_DOUBLE_HASH_H

#include "lz77/parser.h"

#define LONG_KEY  8
#define SHORT_KEY 5

/* How much longer than a repeat a match at a new distance must be. */
#define REPEAT_BONUS 3

struct key_table {
    uint32_t *entries;
    unsigned bits;
    unsigned key_size;
    uint32_t tag_mask;
};

/* Enters a position, and returns the one that it replaces. With another tag, that is too large. */
static ALWAYS_INLINE size_t exchange(struct key_table table, const uint8_t *data, size_t position)
{
    uint64_t hash = hash_of(data + position, table.key_size);
    uint32_t tag = tag_of(hash, table.bits, table.tag_mask);
    uint32_t *entry = &table.entries[hash >> (64 - table.bits)];
    size_t earlier = *entry ^ tag;

    *entry = tag | (uint32_t)position;
    return earlier;
}

static ALWAYS_INLINE void prefetch_slot(struct key_table table, const uint8_t *key)
{
    __builtin_prefetch(&table.entries[hash_of(key, table.key_size) >> (64 - table.bits)]);
}

static ALWAYS_INLINE struct match measure(const struct zpz_parser *parser, size_t start,
                                          size_t distance)
{
    return (struct match){
        start, match_length(parser->data + start, distance, parser->data + parser->size), distance};
}

static ALWAYS_INLINE bool repeats_four(const uint8_t *here, size_t distance)
{
    return load_le32(here) == load_le32(here - distance);
}

/* Looks at the position and the one after it. Returns false if nothing matches. */
static ALWAYS_INLINE bool find_by_keys(const struct zpz_parser *parser, struct key_table by_long,
                                       struct key_table by_short, struct match *match)
{
    const uint8_t *data = parser->data;
    size_t at = parser->position;
    size_t long_candidate = exchange(by_long, data, at);
    size_t short_candidate = exchange(by_short, data, at);
    size_t candidate = long_candidate < at ? long_candidate : short_candidate;

    if (repeats_four(data + at + 1, parser->repeats.at[0]))
        *match = measure(parser, at + 1, parser->repeats.at[0]);
    else if (candidate < at)
        *match = measure(parser, at, at - candidate);
    else
        return false;

    /* One step of lazy matching, for long matches only. */
    size_t later = exchange(by_long, data, at + 1);

    if (later < at) {
        struct match other = measure(parser, at + 1, at + 1 - later);
        bool is_better = other.length > match->length + (match->start > at ? REPEAT_BONUS : 0);

        match->start = is_better ? other.start : match->start;
        match->distance = is_better ? other.distance : match->distance;
        match->length = is_better ? other.length : match->length;
    }
    return match->length >= 4;
}

static size_t parse_by_double_hash(struct zpz_parser *shared, size_t limit,
                                   struct zpz_sequence *sequences, size_t capacity)
{
    struct zpz_parser parser = *shared;
    const uint8_t *data = parser.data;
    const unsigned bits = parser.table_bits - 1;
    const struct key_table by_long = {parser.table, bits, LONG_KEY, parser.tag_mask};
    const struct key_table by_short = {parser.table + ((size_t)1 << bits), bits, SHORT_KEY,
                                       parser.tag_mask};
    const size_t last_key = parser.size - min_size(parser.size, LONG_KEY + 2);
    size_t count = 0;

    limit = min_size(limit, last_key);
    parser.position = max_size(parser.position, 1);
    while (parser.position < limit) {
        struct match match;

        if (!find_by_keys(&parser, by_long, by_short, &match)) {
            parser.position += step_after_miss(&parser);
            continue;
        }
        sequences[count++] = take_match(&parser, match);
        if (parser.position < last_key) {
            exchange(by_long, data, match.start + 2);
            exchange(by_short, data, match.start + 2);
            prefetch_slot(by_long, data + parser.position);
            prefetch_slot(by_short, data + parser.position);
            exchange(by_short, data, match.start + 1);
            exchange(by_long, data, parser.position - 2);
            exchange(by_long, data, parser.position - 1);
            exchange(by_short, data, parser.position - 2);
            exchange(by_short, data, parser.position - 1);
        }
        if (count == capacity)
            break;
    }
    *shared = parser;
    return count;
}

#endif
