/* SPDX-License-Identifier: BSD-2-Clause */

/* The model of short_tokens.h: what it knows before any data, and what it has learned. */

#ifndef ZPZ_LZ77_TOKEN_MODEL_H
#define ZPZ_LZ77_TOKEN_MODEL_H

#include "lz77/parser.h"

#define BYTE_CLASS_COUNT 8

/* A number's symbols from 10 to 13 are followed by a second one. */
#define NUMBER_GROUP_COUNT 4

/* Each context has a distribution over 16 symbols. These are the first of each kind. */
enum token_context {
    /* Of a literal: by the class of the byte before, and then by the high nibble too. */
    CONTEXT_HIGH_NIBBLE = 0,
    CONTEXT_LOW_NIBBLE = CONTEXT_HIGH_NIBBLE + BYTE_CLASS_COUNT,

    /* At the start of a block, after a repeat, and after a new distance. */
    CONTEXT_LITERAL_COUNT = CONTEXT_LOW_NIBBLE + 16 * BYTE_CLASS_COUNT,
    CONTEXT_LITERAL_COUNT_GROUP = CONTEXT_LITERAL_COUNT + 3,

    /* After literals, after a match, and at the start of a block. */
    CONTEXT_DISTANCE = CONTEXT_LITERAL_COUNT_GROUP + NUMBER_GROUP_COUNT,

    /* For a repeat, and for far, middling and near distances. */
    CONTEXT_LENGTH = CONTEXT_DISTANCE + 3,
    CONTEXT_LENGTH_GROUP = CONTEXT_LENGTH + 4,

    /* Those of numbers and distances come twice. The second set is for a block with a history. */
    CONTEXT_SET_SIZE = CONTEXT_LENGTH_GROUP + NUMBER_GROUP_COUNT - CONTEXT_LITERAL_COUNT,
    CONTEXT_COUNT = CONTEXT_LITERAL_COUNT + 2 * CONTEXT_SET_SIZE
};

/* After this much data, there are far fewer literals, and matches are longer. */
#define HISTORY_SIZE_MIN 4096

/* For each symbol, the share of those before it, out of 32,768. */
typedef int16_t zpz_cdf[16];

/* It holds no pointers. The fixed codes use only the repeats. */
struct zpz_token_model {
    struct zpz_repeats repeats;
    uint32_t sequence_count;
    zpz_cdf cdfs[CONTEXT_COUNT];
};

void zpz_token_model_start(struct zpz_token_model *model, bool adaptive);

#define FIXED_CODE_BITS 7

/* A sequence without literals has five symbols and a distance, which must fit in 56 bits. */
#define FIXED_CODES_WINDOW_MAX ((size_t)1 << (56 - 5 * FIXED_CODE_BITS))

/* Each symbol's codeword, with a 1 in front of it. */
extern const uint8_t zpz_fixed_codewords[CONTEXT_COUNT][16];

/* For the next FIXED_CODE_BITS bits: 16 times the symbol, plus the length of its codeword. */
extern const uint8_t zpz_fixed_symbols[CONTEXT_COUNT][1 << FIXED_CODE_BITS];

#endif
