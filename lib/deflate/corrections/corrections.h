/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * The corrections: all that it takes to get from plain data back to a deflate stream's very bits.
 * They are one ZP message. Each function codes in both directions: an encoder's reads what it is
 * given, and a decoder's fills it in.
 */

#ifndef ZPZ_DEFLATE_CORRECTIONS_CORRECTIONS_H
#define ZPZ_DEFLATE_CORRECTIONS_CORRECTIONS_H

#include "deflate/prediction/predictor.h"
#include "deflate/syntax/png_filters.h"
#include "entropy/bit_coder.h"

/* So the work of setting up for a fragment is bounded for each byte. */
#define FRAGMENT_SIZE_MIN ((size_t)16)

/* A deflate stream, or as much of one as lies in a block. */
struct fragment {
    size_t gap;              /* The other bytes between the last fragment and this one. */
    size_t history;          /* The plain bytes from before it, which its matches may reach. */
    size_t size;             /* Of its plain data, with those. */
    unsigned first_bit;      /* Unless it is 0, the first byte is no part of the fragment. */
    uint64_t chunk_left;     /* Its bytes in its first PNG chunk, or NO_CHUNKS. */
    struct png_layout image; /* All zeros unless its filters are undone. */
    struct search_settings settings;
};

#define TOKEN_CLASSES  20
#define MISS_HISTORIES 5
#define LENGTH_CLASSES 10
#define RANK_CLASSES   3

struct token_model {
    uint16_t is_miss[MISS_HISTORIES][TOKEN_CLASSES];
    uint16_t is_literal[TOKEN_CLASSES];
    uint16_t is_other_length[TOKEN_CLASSES];
    uint16_t is_longer[TOKEN_CLASSES];
    struct number_model shorter_by[LENGTH_CLASSES];
    struct number_model longer_by[2];
    struct number_model rank[RANK_CLASSES];
    struct number_model distance;
};

struct lengths_model {
    uint16_t has_misses;
    uint16_t is_miss[2][CODEWORD_MAX + 1];
    uint16_t length[CODEWORD_MAX + 1][CODEWORD_MAX + 1];
};

struct header_model {
    uint16_t is_final[2];
    uint16_t type[3][4];
    struct lengths_model lengths[2]; /* Of the block's two codes, and of the header's own. */
    uint16_t has_other_runs;
    uint16_t is_other_run[4];
    uint16_t run_kind[4][4];
};

/* The fields that are coded as a change to an expected value. */
enum field {
    FIELD_GAP = SETTING_COUNT,
    FIELD_HISTORY,
    FIELD_SIZE,
    FIELD_FIRST_BIT,
    FIELD_CHUNK,
    FIELD_ROW_SIZE,
    FIELD_PIXEL_SIZE,
    FIELD_TOKEN_COUNT,
    FIELD_STORED_SIZE,
    FIELD_PADDING,
    FIELD_LIST_SIZE,
    FIELD_REPEAT,
    FIELD_COUNT
};

/* It starts as zeros, and holds no pointers, so that an encoder can go back to a copy of it. */
struct corrections_model {
    uint16_t has_fragment;
    uint16_t has_part[4];
    uint16_t has_header;
    uint16_t has_end;
    uint16_t takes_rest[2];
    uint16_t filter_type[FILTER_TYPE_COUNT][8];
    uint16_t is_changed[FIELD_COUNT];
    struct number_model fields[FIELD_COUNT];
    struct token_model tokens;
    struct header_model header;

    struct search_settings last_settings;
    size_t last_token_count;
    unsigned last_type;
    uint64_t misses; /* A bit for each of the last tokens, the latest lowest. */
};

struct zpz_corrections {
    struct bit_coder coder;
    struct corrections_model model;
    bool is_malformed; /* A decoder has met a value out of range. It goes on with a safe one. */

    /* An encoder can have the coding of a part's tokens given up, once it has missed too many. */
    size_t miss_count;
    size_t miss_limit;
};

/* Leaves the ZP coder to the caller. */
void zpz_start_corrections(struct zpz_corrections *corrections, bool decodes);

/* Codes whether the value is the expected one, and if not, the value. */
size_t zpz_code_field(struct zpz_corrections *corrections, unsigned field, size_t value,
                      size_t expected, size_t least, size_t most);

bool zpz_code_flag(struct zpz_corrections *corrections, uint16_t *context, bool flag);

/* The fragment's plain data has at most `plain_max` bytes. */
void zpz_code_fragment(struct zpz_corrections *corrections, struct fragment *fragment,
                       size_t plain_max);

/* The first byte of each row of the image. */
void zpz_code_filter_types(struct zpz_corrections *corrections, const struct fragment *fragment,
                           uint8_t *plain);

/* Codes whether another part follows this one, which has just been coded. */
bool zpz_code_has_part(struct zpz_corrections *corrections,
                       const struct zpz_deflate_predictor *predictor, const struct block_part *last,
                       bool has_part);

/* A decoder's part must be the fragment's last one as it was left, unless this is the first. */
void zpz_code_part(struct zpz_corrections *corrections, struct zpz_deflate_predictor *predictor,
                   struct block_part *part, bool is_first);

/* Used by zpz_code_part(). */
void zpz_code_tokens(struct zpz_corrections *corrections, struct zpz_deflate_predictor *predictor,
                     struct block_part *part, bool takes_rest);
void zpz_code_dynamic_header(struct zpz_corrections *corrections, const struct block_part *part);

#endif
