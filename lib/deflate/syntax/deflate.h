/* SPDX-License-Identifier: BSD-2-Clause */

/* The elements of a deflate stream (RFC 1951), and its tables. */

#ifndef ZPZ_DEFLATE_SYNTAX_DEFLATE_H
#define ZPZ_DEFLATE_SYNTAX_DEFLATE_H

#include "support/system/compiler.h"

#define DEFLATE_WINDOW     ((size_t)32768)
#define DEFLATE_LENGTH_MIN 3U
#define DEFLATE_LENGTH_MAX 258U
#define STORED_SIZE_MAX    65535U

/* One numbering holds both alphabets: literals, the end of a block, lengths, and distances. */
#define END_OF_BLOCK   256U
#define FIRST_LENGTH   257U
#define LAST_LENGTH    285U
#define FIRST_DISTANCE 288U
#define LAST_DISTANCE  317U
#define DISTANCE_COUNT 32U
#define SYMBOL_COUNT   (FIRST_DISTANCE + DISTANCE_COUNT)
#define CODEWORD_MAX   15U

/* The alphabet in which a header gives the code lengths: 0 to 15, and three kinds of repeat. */
#define REPEAT_PREVIOUS  16U
#define REPEAT_ZERO      17U
#define REPEAT_ZERO_LONG 18U
#define RUN_SYMBOL_COUNT 19U
#define RUN_CODEWORD_MAX 7U

/* The framing between the data of two PNG chunks: a CRC, a length and a type. */
#define CHUNK_FRAMING_SIZE ((size_t)12)
#define CHUNK_LENGTH_AT    4
#define CHUNK_TYPE_AT      8
#define NO_CHUNKS          UINT64_MAX

/* Length 258 has a second spelling, symbol 284 with all extra bits set. This stands for it. */
#define LONG_SPELLING 259U

/* A match, or with a length of 1 a literal, whose byte takes the place of the distance. */
struct token {
    uint16_t length;
    uint16_t distance;
};

enum block_type {
    BLOCK_STORED,
    BLOCK_FIXED,
    BLOCK_DYNAMIC
};

/* A symbol of the header's alphabet, and the number of code lengths that it stands for. */
struct length_run {
    uint8_t symbol;
    uint8_t count;
};

/* All that a block's header says, in the very way that it says it. */
struct block_header {
    bool is_final;
    uint8_t type;

    /* Stored. */
    uint8_t padding;
    uint16_t stored_size;

    /* Dynamic. */
    uint16_t literal_count; /* Of the lengths that it lists for the first alphabet. */
    uint16_t distance_count;
    uint16_t run_length_count;
    uint16_t run_count;
    uint8_t run_lengths[RUN_SYMBOL_COUNT];
    struct length_run runs[SYMBOL_COUNT];
    uint8_t lengths[SYMBOL_COUNT];
};

#define PART_TOKENS_MAX ((size_t)65536)

/* A deflate block, or as much of a long or a cut one as is handled at once. */
struct block_part {
    bool has_header;
    bool has_end;
    struct block_header *header;
    struct token *tokens; /* The bytes of a stored block are literals. */
    size_t token_count;
    size_t plain_size;
};

/* A symbol, and the extra bits that follow its codeword. */
struct spelling {
    unsigned symbol;
    unsigned width;
    unsigned extra;
};

static inline bool is_literal(struct token token)
{
    return token.length == 1;
}

static inline bool are_same(struct token a, struct token b)
{
    return a.length == b.length && a.distance == b.distance;
}

static inline unsigned token_size(struct token token)
{
    return min_unsigned(token.length, DEFLATE_LENGTH_MAX);
}

/* Each doubling of a length has four symbols, and each doubling of a distance has two. */
static ALWAYS_INLINE struct spelling spell(unsigned first, unsigned value, unsigned shift)
{
    unsigned width = floor_log2(value >> shift | 1);

    return (struct spelling){first + (width << shift) + (value >> width), width,
                             value & ((1U << width) - 1)};
}

static ALWAYS_INLINE struct spelling spell_length(unsigned length)
{
    if (length == DEFLATE_LENGTH_MAX)
        return (struct spelling){LAST_LENGTH, 0, 0};
    return spell(FIRST_LENGTH, min_unsigned(length, DEFLATE_LENGTH_MAX) - DEFLATE_LENGTH_MIN, 2);
}

static ALWAYS_INLINE struct spelling spell_distance(unsigned distance)
{
    return spell(FIRST_DISTANCE, distance - 1, 1);
}

static inline unsigned least_repeat(unsigned symbol)
{
    return symbol == REPEAT_ZERO_LONG ? 11 : 3;
}

static inline unsigned repeat_width(unsigned symbol)
{
    return symbol == REPEAT_ZERO_LONG ? 7 : symbol == REPEAT_ZERO ? 3 : 2;
}

/* The symbol at a place in the header's list of code lengths. */
static inline unsigned listed_symbol(const struct block_header *header, unsigned place)
{
    return place < header->literal_count ? place : place - header->literal_count + FIRST_DISTANCE;
}

/* The order in which a header gives the lengths of its own code. */
extern const uint8_t zpz_deflate_run_order[RUN_SYMBOL_COUNT];

void zpz_deflate_fixed_lengths(uint8_t lengths[SYMBOL_COUNT]);

/* Whether a code is complete, or has no codeword but one of a single bit. zlib takes no other. */
bool zpz_deflate_code_is_valid(const uint8_t *lengths, unsigned count);

/* The canonical codewords of a valid code, with the first bit lowest. */
void zpz_deflate_codewords(const uint8_t *lengths, unsigned count, uint16_t *codewords);

#endif
