/* SPDX-License-Identifier: BSD-2-Clause */

/* Three tables from one list of contexts, which tools/train_lz77.c makes. */

#include "lz77/token_model.h"

#define LIST(...) {__VA_ARGS__},

#define CONTEXT(cdf, codewords) LIST cdf
static const zpz_cdf first_cdfs[] = {
#include "lz77/contexts.inc"
};
#undef CONTEXT

_Static_assert(COUNT_OF(first_cdfs) == CONTEXT_COUNT, "the list is out of date");

#define CONTEXT(cdf, codewords) LIST codewords
const uint8_t zpz_fixed_codewords[CONTEXT_COUNT][16] = {
#include "lz77/contexts.inc"
};
#undef CONTEXT

/* A codeword fills the range of entries that start with it. */
#define LENGTH(word) (31 - __builtin_clz(word))
#define START(word, next)                                                                          \
    ((((word) + (next)) << (FIXED_CODE_BITS - LENGTH(word))) - (1 << FIXED_CODE_BITS))
#define RANGE(symbol, word) [START(word, 0)... START(word, 1) - 1] = (16 * (symbol) + LENGTH(word))

#define RANGES(a, b, c, d, e, f, g, h, i, j, k, l, m, n, o, p)                                     \
    {RANGE(0, a),  RANGE(1, b),  RANGE(2, c),  RANGE(3, d), RANGE(4, e),  RANGE(5, f),             \
     RANGE(6, g),  RANGE(7, h),  RANGE(8, i),  RANGE(9, j), RANGE(10, k), RANGE(11, l),            \
     RANGE(12, m), RANGE(13, n), RANGE(14, o), RANGE(15, p)},

#define CONTEXT(cdf, codewords) RANGES codewords
const uint8_t zpz_fixed_symbols[CONTEXT_COUNT][1 << FIXED_CODE_BITS] = {
#include "lz77/contexts.inc"
};

void zpz_token_model_start(struct zpz_token_model *model, bool adaptive)
{
    model->repeats = FIRST_REPEATS;
    model->sequence_count = 0;
    if (adaptive)
        memcpy(model->cdfs, first_cdfs, sizeof first_cdfs);
}
