/* SPDX-License-Identifier: BSD-2-Clause */

/* Takes a deflate stream apart into headers and tokens. It can stop and go on between any two. */

#ifndef ZPZ_DEFLATE_SYNTAX_PARSER_H
#define ZPZ_DEFLATE_SYNTAX_PARSER_H

#include "deflate/syntax/deflate.h"

#define LOOKUP_BITS 10U

/* A place in the input. The stream of a PNG file is cut into chunks, with framing between them. */
struct input_place {
    uint64_t bit;
    uint64_t chunk_end; /* In bytes, or NO_CHUNKS. The place may be there, but not past it. */
};

/* All that the parser needs to go on. It holds no pointers. */
struct parser_state {
    struct input_place place;
    bool is_in_block;
    size_t stored_left;
    size_t reach; /* The plain bytes so far, up to the window's size. */
    struct block_header header;
};

/* An entry is symbol << 4 | length, or 0 if no codeword that fits the table starts so. */
struct lookup_table {
    uint16_t entries[1U << LOOKUP_BITS];
    uint16_t codewords[FIRST_DISTANCE];
    uint16_t long_symbols[FIRST_DISTANCE]; /* Those that do not fit, as entries. */
    unsigned long_count;
};

struct zpz_deflate_parser {
    const uint8_t *data;
    size_t size;
    struct parser_state state;
    bool has_fixed_tables;
    struct lookup_table literals;
    struct lookup_table distances;
};

/* Why a part ends. */
enum parser_stop {
    STOP_NONE, /* Its block has ended, or the room for tokens. */
    STOP_FULL, /* The next token would pass the limit on plain bytes. */
    STOP_END,  /* Of the stream. */
    STOP_CUT,  /* The input ends within the next header or token. */
    STOP_BAD   /* What comes next is not deflate. */
};

/* The state of a stream that starts at this byte. A chunk that ends at 0 stands for none. */
static inline void start_stream(struct parser_state *state, size_t start, uint32_t chunk_end)
{
    state->place = (struct input_place){8 * (uint64_t)start, chunk_end > 0 ? chunk_end : NO_CHUNKS};
    state->is_in_block = false;
    state->reach = 0;
}

/* For input that has lost this many bytes at its start. */
static inline void move_back(struct input_place *place, uint64_t count)
{
    place->bit -= 8 * count;
    if (place->chunk_end != NO_CHUNKS)
        place->chunk_end -= count;
}

/* The first byte that has no bit before the place. */
static inline size_t byte_after(struct input_place place)
{
    return (size_t)((place.bit + 7) / 8);
}

/* Gives the parser its input, and has it go on from its state. It reads nothing past the size. */
void zpz_deflate_resume(struct zpz_deflate_parser *parser, const uint8_t *data, size_t size);

/* Parses up to the end of a block, into part->tokens. The part may come out empty. */
enum parser_stop zpz_deflate_parse(struct zpz_deflate_parser *parser, struct block_part *part,
                                   size_t token_max, size_t plain_max);

/* Writes a part's plain bytes after the earlier ones, and up to MATCH_SLACK more. */
void zpz_deflate_expand(const struct block_part *part, uint8_t *out);

#endif
