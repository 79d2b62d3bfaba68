/* SPDX-License-Identifier: BSD-2-Clause */

/* Finds out with which settings a stream was made. Nothing here is a part of the format. */

#ifndef ZPZ_DEFLATE_PREDICTION_ESTIMATOR_H
#define ZPZ_DEFLATE_PREDICTION_ESTIMATOR_H

#include "deflate/prediction/predictor.h"

/* What a stream's tokens give away without any search. Start with zeros. */
struct token_traits {
    unsigned max_distance;
    unsigned max_short_distance;
    uint32_t short_lengths; /* A bit for each length below 32 that a match has. */
    size_t largest_part;    /* In tokens. */
};

/* Some plain data, and its first tokens. Those of stored blocks have a length of 0. */
struct token_sample {
    const uint8_t *data;
    size_t history;
    size_t size;
    const struct token *tokens;
    size_t count;
};

void zpz_note_traits(struct token_traits *traits, const struct block_part *part);

/* The settings that predict the sample best. The last stream's are among the candidates. */
struct search_settings zpz_estimate_settings(struct zpz_deflate_predictor *predictor,
                                             const struct token_sample *sample,
                                             struct token_traits traits,
                                             struct search_settings last);

#endif
