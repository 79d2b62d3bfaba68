/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Codes a flag for each token, which says whether the prediction missed. After a miss, a length is
 * coded by its difference from the longest match, and a distance by its rank. An encoder with an
 * optimal parse misses often, but mostly just cuts a match short.
 */

#include "deflate/corrections/corrections.h"

#define FAR_DISTANCE 1024U

/* 0 for a literal, and then 3, 4, 5 to 6, 7 to 10, and so on up to 258, which has its own. */
static unsigned length_class(struct token token)
{
    if (is_literal(token))
        return 0;
    return token.length == DEFLATE_LENGTH_MAX
               ? LENGTH_CLASSES - 1
               : 1 + min_unsigned(floor_log2(2U * token.length - 5), 7);
}

/* 0 for a literal, 1 for a literal ahead of a better match, and then two for each class of length.
 */
static ALWAYS_INLINE unsigned token_class(struct prediction prediction)
{
    if (is_literal(prediction.token))
        return !is_literal(prediction.longest);
    return 2 * length_class(prediction.token) + (prediction.token.distance > FAR_DISTANCE);
}

static ALWAYS_INLINE unsigned miss_history(uint64_t misses)
{
    return misses == 0 ? 0 : 1 + (unsigned)(misses & 3);
}

/* A literal counts as the longest match if there is none, with a length of 2. */
static uint64_t code_length(struct zpz_corrections *corrections, struct prediction prediction,
                            unsigned length)
{
    struct token_model *model = &corrections->model.tokens;
    unsigned class = token_class(prediction);
    unsigned longest = max_unsigned(prediction.longest.length, 2);
    bool has_match = !is_literal(prediction.longest);

    if (has_match && !zpz_code_flag(corrections, &model->is_other_length[class], length != longest))
        return longest;

    bool is_longer = longest <= DEFLATE_LENGTH_MIN ||
                     zpz_code_flag(corrections, &model->is_longer[class], length > longest);
    uint64_t difference =
        code_number(&corrections->coder,
                    is_longer ? &model->longer_by[has_match]
                              : &model->shorter_by[length_class(prediction.longest)],
                    is_longer ? length - longest : longest - length);

    return is_longer ? longest + difference : longest - difference;
}

/* Returns 0 for a rank that no match has. */
static uint64_t code_distance(struct zpz_corrections *corrections,
                              struct zpz_deflate_predictor *predictor, struct token longest,
                              struct token match)
{
    struct token_model *model = &corrections->model.tokens;
    bool decodes = corrections->coder.decodes;
    unsigned class = (unsigned)(match.length >= longest.length) + (match.length > longest.length);
    size_t rank = decodes ? 0 : zpz_predictor_rank_of(predictor, match);

    /* NO_RANK wraps around to 1. */
    rank = clamp_size(DEFLATE_WINDOW,
                      code_number(&corrections->coder, &model->rank[class], rank + 2)) -
           2;
    if (decodes)
        match.distance = (uint16_t)zpz_predictor_distance_at(predictor, token_size(match), rank);
    return rank == NO_RANK ? code_number(&corrections->coder, &model->distance, match.distance)
                           : match.distance;
}

static NEVER_INLINE struct token code_miss(struct zpz_corrections *corrections,
                                           struct zpz_deflate_predictor *predictor,
                                           struct prediction prediction, struct token token)
{
    struct token_model *model = &corrections->model.tokens;
    size_t at = predictor->position;
    struct token literal = {1, predictor->data[at]};

    corrections->miss_count++;
    if (!is_literal(prediction.token) &&
        zpz_code_flag(corrections, &model->is_literal[token_class(prediction)], is_literal(token)))
        return literal;

    uint64_t length = code_length(corrections, prediction, token.length);

    token.length = (uint16_t)length;
    if (length >= DEFLATE_LENGTH_MIN && length <= LONG_SPELLING &&
        token_size(token) <= predictor->size - at) {
        uint64_t distance = code_distance(corrections, predictor, prediction.longest, token);

        if (distance > 0 && distance <= min_size(at, DEFLATE_WINDOW))
            return (struct token){token.length, (uint16_t)distance};
    }
    corrections->is_malformed = true;
    return literal;
}

static ALWAYS_INLINE struct token code_token(struct zpz_corrections *corrections,
                                             struct zpz_deflate_predictor *predictor,
                                             struct token token)
{
    struct corrections_model *model = &corrections->model;
    struct prediction prediction = zpz_predict(predictor);
    uint16_t *context =
        &model->tokens.is_miss[miss_history(model->misses)][token_class(prediction)];
    bool is_miss = code_bit(&corrections->coder, context, !are_same(prediction.token, token));

    model->misses = 2 * model->misses + is_miss;
    return is_miss ? code_miss(corrections, predictor, prediction, token) : prediction.token;
}

void zpz_code_tokens(struct zpz_corrections *corrections, struct zpz_deflate_predictor *predictor,
                     struct block_part *part, bool takes_rest)
{
    size_t count_max = takes_rest ? PART_TOKENS_MAX : part->token_count;
    bool is_stored = part->header->type == BLOCK_STORED;
    size_t count = 0;

    for (; count < count_max && predictor->position < predictor->size; count++) {
        struct token *token = &part->tokens[count];

        *token = is_stored ? (struct token){1, predictor->data[predictor->position]}
                           : code_token(corrections, predictor, *token);
        zpz_predictor_pass(predictor, *token);
        if (corrections->miss_count > corrections->miss_limit)
            return;
    }
    if (takes_rest ? predictor->position < predictor->size : count < count_max)
        corrections->is_malformed = true;
    part->token_count = count;
}
