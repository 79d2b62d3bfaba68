/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * A parser for data such as genomes, whose literals cost two bits and whose short repeats are
 * chance. It seeds and extends, as BLAST does: a match starts from a hash of 16 bytes, and is
 * taken up again at the same distance after each byte that differs. Only every fourth position is
 * entered, so the table reaches across a whole block.
 */

#ifndef ZPZ_LZ77_SPARSE_PARSER_H
#define ZPZ_LZ77_SPARSE_PARSER_H

#include "lz77/parser.h"

#define SEED_SIZE   ((size_t)16)
#define SEED_STRIDE ((size_t)4)

/* What pays for a match at the last distance, and at a new one. */
#define RESUMED_MATCH_MIN ((size_t)7)
#define NEW_MATCH_MIN     ((size_t)22)

/* The last distance is tried for so many bytes after its match. */
#define RESUME_REACH ((size_t)64)

#define SEED_LOOK_AHEAD ((size_t)32)

static ALWAYS_INLINE uint64_t seed_hash(const struct zpz_parser *parser, size_t position)
{
    const uint8_t *seed = parser->data + min_size(position, parser->size - SEED_SIZE);
    uint64_t first = load_le64(seed) * HASH_FACTOR;

    return ((first >> 32 | first << 32) + load_le64(seed + 8)) * HASH_FACTOR;
}

static ALWAYS_INLINE uint32_t *seed_entry(const struct zpz_parser *parser, uint64_t hash)
{
    return &parser->table[hash >> (64 - parser->table_bits)];
}

static ALWAYS_INLINE void enter_seeds(struct zpz_parser *parser)
{
    for (; parser->hashed < parser->position; parser->hashed += SEED_STRIDE) {
        uint64_t hash = seed_hash(parser, parser->hashed);

        *seed_entry(parser, hash) =
            tag_of(hash, parser->table_bits, parser->tag_mask) | (uint32_t)parser->hashed;
    }
}

/* Its length is 0 if there is none worth taking. */
static ALWAYS_INLINE struct match match_from_seed(const struct zpz_parser *parser)
{
    size_t at = parser->position;
    uint64_t hash = seed_hash(parser, at);
    size_t candidate =
        *seed_entry(parser, hash) ^ tag_of(hash, parser->table_bits, parser->tag_mask);

    __builtin_prefetch(seed_entry(parser, seed_hash(parser, at + SEED_LOOK_AHEAD)));
    if (LIKELY(candidate >= at))
        return (struct match){0};

    size_t length = match_length(parser->data + at, at - candidate, parser->data + parser->size);

    return (struct match){at, length < NEW_MATCH_MIN ? 0 : length, at - candidate};
}

static size_t parse_sparsely(struct zpz_parser *shared, size_t limit,
                             struct zpz_sequence *sequences, size_t capacity)
{
    struct zpz_parser parser = *shared;
    size_t count = 0;

    limit = min_size(limit, parser.size - min_size(parser.size, SEED_SIZE));
    parser.position = max_size(parser.position, 1);
    while (parser.position < limit && count < capacity) {
        enter_seeds(&parser);

        struct match match = match_from_seed(&parser);

        if (parser.position - parser.anchor < RESUME_REACH) {
            size_t distance = parser.repeats.at[0];
            size_t length =
                match_length(parser.data + parser.position, distance, parser.data + parser.size);

            if (length >= RESUMED_MATCH_MIN && length + NEW_MATCH_MIN > match.length)
                match = (struct match){parser.position, length, distance};
        }
        if (match.length > 0)
            sequences[count++] = take_match(&parser, match);
        else
            parser.position++;
    }
    *shared = parser;
    return count;
}

#endif
