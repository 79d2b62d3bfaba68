/* SPDX-License-Identifier: BSD-2-Clause */

/* Predicts a deflate stream's tokens from its plain data, by searching as its encoder did. */

#ifndef ZPZ_DEFLATE_PREDICTION_PREDICTOR_H
#define ZPZ_DEFLATE_PREDICTION_PREDICTOR_H

#include "deflate/syntax/deflate.h"

/* How the encoder searched. Most are zlib's settings. */
enum setting {
    HASHED_BYTES,
    HASH_BITS,
    MAX_INSERT, /* The positions within a longer match are left out of the hash chains. */
    MAX_DISTANCE,
    MAX_SHORT_DISTANCE, /* For a match of three bytes. */
    MIN_LENGTH,
    GOOD_LENGTH, /* After a match this long, a quarter of the chain is searched. */
    MAX_LAZY,    /* A match this long is taken without a look at the next position. */
    NICE_LENGTH, /* A match this long ends the search. */
    MAX_CHAIN,
    SETTING_COUNT
};

struct search_settings {
    uint16_t values[SETTING_COUNT];
};

/* Those of zlib's default level, in the order above. */
#define ZLIB_SETTINGS ((struct search_settings){{3, 15, 258, 32505, 4096, 3, 8, 16, 128, 128}})

#define HASH_BITS_MAX 16U

/* It holds the window, and the positions that are entered ahead of the search. */
#define RING_SIZE ((size_t)65536)

struct zpz_deflate_predictor {
    struct search_settings settings;
    const uint8_t *data;
    size_t size;
    size_t position;
    size_t entered; /* The positions before this are in the chains, or have been left out. */
    uint64_t steps;

    size_t waiting_at; /* Where the match starts that a literal was predicted for. */
    struct token waiting;

    uint32_t base; /* What a head adds to its position. Lower heads are those of earlier data. */
    uint32_t heads[1U << HASH_BITS_MAX];
    uint16_t links[RING_SIZE];    /* The distance to the last position with the same hash, or 0. */
    uint32_t ordinals[RING_SIZE]; /* How many links lead on from there. */
};

struct prediction {
    struct token token;
    struct token longest; /* The match that was found here, or else the literal. */
};

#define NO_RANK SIZE_MAX

void zpz_predictor_init(struct zpz_deflate_predictor *predictor);

/* The data has MATCH_SLACK after it. Its first `history` bytes come before the first token. */
void zpz_predictor_start(struct zpz_deflate_predictor *predictor, struct search_settings settings,
                         const uint8_t *data, size_t history, size_t size);

/* For the token at the present position, which must be before the end. */
struct prediction zpz_predict(struct zpz_deflate_predictor *predictor);

/*
 * A match that was not predicted is named by its rank: the number of nearer ones that are as long.
 * Both follow a prediction. The first may give NO_RANK, and the second 0 for a rank that none has.
 */
size_t zpz_predictor_rank_of(struct zpz_deflate_predictor *predictor, struct token match);
unsigned zpz_predictor_distance_at(struct zpz_deflate_predictor *predictor, unsigned length,
                                   size_t rank);

/* Moves past the true token. */
void zpz_predictor_pass(struct zpz_deflate_predictor *predictor, struct token token);

#endif
