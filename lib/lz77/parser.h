/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * What the LZ77 parsers share (Ziv and Lempel, 1977). A parser turns data into sequences, each some
 * literals and then a match. It knows nothing of how they are coded.
 *
 * As in LZX and LZMA, the last three distances are kept in a move-to-front list, and a match that
 * repeats one of them names it by its place.
 */

#ifndef ZPZ_LZ77_PARSER_H
#define ZPZ_LZ77_PARSER_H

#include "methods/method.h"
#include "support/match.h"

#define REPEAT_COUNT 3U
#define MATCH_MIN    2U

#define HASH_FACTOR UINT64_C(0x9E3779B185EBCA87)

struct zpz_sequence {
    uint32_t literal_count;
    uint32_t length;
    uint32_t repeat; /* The place of the distance in the list, or REPEAT_COUNT for a new one. */
    uint32_t distance;
};

struct zpz_repeats {
    uint32_t at[REPEAT_COUNT];
};

#define FIRST_REPEATS ((struct zpz_repeats){{1, 1, 1}})

struct zpz_parser {
    const uint8_t *data; /* MATCH_SLACK bytes after it are readable. */
    size_t size;
    size_t anchor;   /* The first byte that no sequence holds yet. */
    size_t position; /* The next to be searched. */
    struct zpz_repeats repeats;
    struct zpz_search search;

    /* An entry of the hash table is a position, and above it a tag: more bits of the hash. */
    uint32_t *table;
    unsigned table_bits;
    uint32_t tag_mask;
    size_t hashed; /* The row hash has dealt with the positions before this. */

    /* For parse_with_dictionary(): a row hash of the data's start, which is only read. */
    uint32_t *dictionary_table;
    unsigned dictionary_bits;
};

/*
 * Finds up to `capacity` sequences whose matches start before `limit`, and returns their number.
 * With fewer, the limit has been reached. The bytes from the anchor on are then literals so far.
 */
typedef size_t zpz_parse(struct zpz_parser *parser, size_t limit, struct zpz_sequence *sequences,
                         size_t capacity);

#define ROW_BITS 4
#define ROW_SIZE (sizeof(uint32_t) << ROW_BITS)

/* Where a position goes in a row hash. */
struct row_key {
    uint32_t *row;
    uint32_t tag;
};

static inline uint32_t tag_mask_for(size_t capacity)
{
    return UINT32_MAX << ceil_log2((uint32_t)capacity);
}

/* An entry for every two bytes of a short input, and for every four to eight of a long one. */
static inline unsigned table_bits_for(size_t size)
{
    unsigned bits = ceil_log2((uint32_t)size);

    if (bits > 21)
        return min_unsigned(bits - 2, 22);
    return (unsigned)clamp_int((int)bits - 1, 7, 18);
}

/* Starts with an empty table of 2^table_bits entries, for data of at most `capacity` bytes. */
static inline void parser_set_table(struct zpz_parser *parser, uint32_t *table, unsigned table_bits,
                                    size_t capacity)
{
    parser->table = memset(table, 0, sizeof *table << table_bits);
    parser->table_bits = table_bits;
    parser->tag_mask = tag_mask_for(capacity);
    parser->hashed = 0;
}

static ALWAYS_INLINE uint64_t hash_of(const uint8_t *bytes, unsigned count)
{
    return (load_le64(bytes) << (64 - 8 * count)) * HASH_FACTOR;
}

/* The bits of a hash below those that choose its slot. No tag is that of an empty entry. */
static ALWAYS_INLINE uint32_t tag_of(uint64_t hash, unsigned slot_bits, uint32_t tag_mask)
{
    return ((uint32_t)(hash >> (33 - slot_bits)) | UINT32_C(1) << 31) & tag_mask;
}

/* Moves the repeat at this place, or else the new distance, to the front, and returns it. */
static ALWAYS_INLINE uint32_t take_repeat(struct zpz_repeats *repeats, uint32_t place,
                                          uint32_t new_distance)
{
    const uint32_t choices[] = {repeats->at[0], repeats->at[1], repeats->at[2], new_distance};

    repeats->at[2] = place > 1 ? choices[1] : choices[2];
    repeats->at[1] = place > 0 ? choices[0] : choices[1];
    return repeats->at[0] = choices[place];
}

/* Moves a distance to the front of the list, and returns the place that it had. */
static ALWAYS_INLINE uint32_t use_distance(struct zpz_repeats *repeats, uint32_t distance)
{
    uint32_t past_first = distance != repeats->at[0];
    uint32_t past_second = past_first & (distance != repeats->at[1]);
    uint32_t past_third = past_second & (distance != repeats->at[2]);

    repeats->at[2] = past_second ? repeats->at[1] : repeats->at[2];
    repeats->at[1] = past_first ? repeats->at[0] : repeats->at[1];
    repeats->at[0] = distance;
    return past_first + past_second + past_third;
}

struct match {
    size_t start;
    size_t length;
    size_t distance;
};

/* Extends a match backward, makes it a sequence, and moves past it. */
static ALWAYS_INLINE struct zpz_sequence take_match(struct zpz_parser *parser, struct match match)
{
    const uint8_t *data = parser->data;
    size_t anchor = parser->anchor;
    size_t end = match.start + match.length;
    size_t start = match.start;

    while (start > anchor && start > match.distance &&
           data[start - 1] == data[start - 1 - match.distance])
        start--;
    parser->anchor = parser->position = end;
    return (struct zpz_sequence){(uint32_t)(start - anchor), (uint32_t)(end - start),
                                 use_distance(&parser->repeats, (uint32_t)match.distance),
                                 (uint32_t)match.distance};
}

/* The longer nothing has matched, the more positions are passed over. */
static ALWAYS_INLINE size_t step_after_miss(const struct zpz_parser *parser)
{
    return 1 + ((parser->position - parser->anchor) >> 8);
}

#endif
