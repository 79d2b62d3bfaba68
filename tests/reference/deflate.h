/* SPDX-License-Identifier: BSD-2-Clause */
/* What the files for docs/spec/deflate.md share. */
#ifndef DEFLATE_H
#define DEFLATE_H

#include "decisions.h"

enum {
    HASHED_BYTES,
    HASH_BITS,
    MAX_INSERT,
    MAX_DISTANCE,
    MAX_SHORT_DISTANCE,
    MIN_LENGTH,
    GOOD_LENGTH,
    MAX_LAZY,
    NICE_LENGTH,
    MAX_CHAIN,
    SETTINGS
};
/* The names of fields go on from those of the settings. */
enum {
    GAP = SETTINGS,
    SIZE,
    HISTORY,
    FIRST_BIT,
    CHUNK,
    ROW_SIZE,
    PIXEL_SIZE,
    PADDING,
    TOKEN_COUNT,
    STORED_SIZE,
    LIST_SIZE,
    REPEAT,
    FIELDS
};
enum {
    FARTHEST = 32768,
    LONGEST_MATCH = 258,
    END_OF_BLOCK = 256,
    FIRST_SYMBOLS = 288, /* literals, the end and lengths */
    SECOND_SYMBOLS = 32, /* distances */
    BOTH_SYMBOLS = FIRST_SYMBOLS + SECOND_SYMBOLS,
    TOKEN_CLASSES = 20
};

struct corrections {
    struct zp zp;
    size_t last_settings[SETTINGS], last_count;
    unsigned last_type;
    uint64_t misses;

    struct context is_changed[FIELDS], has_fragment, has_part[4], filter_type[5][8];
    struct context takes_rest[2], has_header, has_end, is_final[2], type[3][4];
    struct context is_miss[5][TOKEN_CLASSES], is_literal[TOKEN_CLASSES];
    struct context is_other_length[TOKEN_CLASSES], is_longer[TOKEN_CLASSES];
    struct context has_misses[2], is_length_miss[2][2][16], code_length[2][16][16];
    struct context has_other_runs, is_other_run[4], run_kind[4][4];
    struct number_model field_model[FIELDS], longer_by[2], shorter_by[10], rank[3], distance;
};

struct token {
    size_t length, distance;
    uint8_t literal;
};

/* Bits, packed as in deflate, in bytes that are all 0 before. */
struct packed {
    uint8_t *bytes;
    size_t room;
    uint64_t count;
};

struct codewords {
    uint8_t lengths[FIRST_SYMBOLS];
    unsigned words[FIRST_SYMBOLS];
};

/* A length or a distance, as deflate spells it. */
struct spelling {
    unsigned symbol, extra, extra_bits;
};

struct fragment {
    uint8_t *data;
    size_t size, position;
    const size_t *settings;
    struct packed bits;

    /* Prediction. No position below `entered` can be entered any more. */
    uint32_t *link, *ordinal, *after_last; /* the last is by hash, and 0 for none */
    size_t entered, steps, waits_for;
    struct token waiting;

    /* The deflate block that the last part belongs to. */
    bool has_end, is_final;
    unsigned type;
    struct codewords first_code, second_code;
};

static inline size_t smaller(size_t a, size_t b)
{
    return a < b ? a : b;
}

static inline bool is_match(struct token token)
{
    return token.length > 1;
}

static inline size_t token_size(struct token token)
{
    return smaller(token.length, LONGEST_MATCH);
}

static inline struct token literal_at(const struct fragment *f, size_t at)
{
    return (struct token){1, 0, f->data[at]};
}

/* deflate.c */
size_t field(struct corrections *c, unsigned name, size_t expected, size_t least, size_t most);

/* deflate_bits.c */
void put_bits(struct packed *out, size_t value, unsigned count);
void pad(struct packed *out, size_t value);
void assign_codewords(struct codewords *code, const uint8_t *lengths, size_t count);
void use_lengths(struct fragment *f, const uint8_t lengths[BOTH_SYMBOLS]);
void use_fixed_codes(struct fragment *f);
void put_symbol(struct packed *out, const struct codewords *code, unsigned symbol);
struct spelling spell_first(struct token token);
struct spelling spell_second(struct token match);

/* deflate_png.c */
void filter_rows(struct corrections *c, struct fragment *f, size_t row_size, size_t pixel_size);

/* deflate_parts.c */
void rebuild_part(struct corrections *c, struct fragment *f, bool first);

/* deflate_tokens.c */
struct token read_token(struct corrections *c, struct fragment *f);

/* deflate_prediction.c: ranked() gives 0 if it finds nothing. */
void open_chains(struct fragment *f);
void close_chains(struct fragment *f);
void pass_token(struct fragment *f, struct token token);
struct token predict(struct fragment *f, struct token *longest);
size_t ranked(struct fragment *f, size_t length, int64_t rank);

/* deflate_header.c: `lengths` are those of both codes, joined. */
void read_code_lengths(struct corrections *c, const struct token *tokens, size_t count,
                       uint8_t lengths[BOTH_SYMBOLS]);
void rebuild_header(struct corrections *c, const uint8_t lengths[BOTH_SYMBOLS], struct packed *out);

/* deflate_huffman.c */
void predict_lengths(const size_t *counts, unsigned symbols, unsigned limit, uint8_t *lengths);

#endif
