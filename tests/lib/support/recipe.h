/* SPDX-License-Identifier: BSD-2-Clause */

/* Writes the corrections of docs/spec/deflate.md field by field, whether they are legal or not. */

#ifndef TESTS_RECIPE_H
#define TESTS_RECIPE_H

#include "deflate/prediction/predictor.h"

#include "unpacking.h"

/* A fragment of one part. Every token is predicted to be a literal, and all but one are. */
struct recipe {
    size_t gap;
    size_t size;
    size_t history;
    size_t first_bit;
    size_t chunk;
    size_t row_size;
    size_t pixel_size;
    unsigned filter_type;
    bool changes_setting;
    enum setting setting;
    size_t setting_value;

    bool takes_rest;
    bool lacks_header;
    bool lacks_end;
    unsigned type;
    size_t count;

    size_t match_index; /* Among the tokens. There is no match if the length is 0. */
    size_t length;
    bool shortens;        /* A near match of 4 bytes is predicted there, and this one is shorter. */
    uint64_t rank_number; /* The `r` of the specification. */
    uint64_t distance;

    size_t stored_padding;
    size_t stored_size;
    void (*alter_header)(struct block_header *header);
    bool has_second_part; /* It takes the rest, and has no end. */
    size_t padding;

    size_t more_fragments; /* All alike. */
    size_t period;         /* The plain bytes count up to this, or to 128 if it is 0. */
    int spare_plain;
    struct bytes other;
};

/* Its size is left at 0. */
struct block_form follow_recipe(const struct recipe *recipe);

#endif
