/* SPDX-License-Identifier: BSD-2-Clause */

/* Of the library, this uses the contexts, the bit coder, and the coder of dynamic headers. */

#include "recipe.h"

#include <string.h>

#include "deflate/corrections/corrections.h"

static void put_flag(struct zpz_corrections *out, uint16_t *context, bool flag)
{
    code_bit(&out->coder, context, flag);
}

static void put_number(struct zpz_corrections *out, struct number_model *model, uint64_t number)
{
    code_number(&out->coder, model, number);
}

static void put_field(struct zpz_corrections *out, unsigned field, size_t value, size_t expected)
{
    put_flag(out, &out->model.is_changed[field], value != expected);
    if (value != expected)
        put_number(out, &out->model.fields[field], (uint64_t)value + 1);
}

static void put_fragment_fields(struct zpz_corrections *out, const struct recipe *recipe)
{
    put_field(out, FIELD_GAP, recipe->gap, 0);
    put_field(out, FIELD_SIZE, recipe->size, 0);
    put_field(out, FIELD_HISTORY, recipe->history, 0);
    put_field(out, FIELD_FIRST_BIT, recipe->first_bit, 0);
    put_field(out, FIELD_CHUNK, recipe->chunk, 0);
    put_field(out, FIELD_ROW_SIZE, recipe->row_size, 0);
    if (recipe->row_size > 0)
        put_field(out, FIELD_PIXEL_SIZE, recipe->pixel_size, 3);

    /* With a greatest distance of 0, no search finds a match. */
    for (unsigned i = 0; i < SETTING_COUNT; i++) {
        if (recipe->changes_setting && i == recipe->setting)
            put_field(out, i, recipe->setting_value, SIZE_MAX);
        else
            put_field(out, i, 0, i == MAX_DISTANCE ? SIZE_MAX : 0);
    }
    for (size_t row = 0; recipe->row_size > 0 && row < recipe->size / recipe->row_size; row++)
        code_tree(&out->coder,
                  out->model.filter_type[row == 0 ? 0 : recipe->filter_type % FILTER_TYPE_COUNT], 3,
                  recipe->filter_type);
}

#define CLASS_OF_FOUR 4

static void put_shorter_length(struct zpz_corrections *out, const struct recipe *recipe)
{
    struct token_model *model = &out->model.tokens;

    put_flag(out, &model->is_literal[CLASS_OF_FOUR], false);
    put_flag(out, &model->is_other_length[CLASS_OF_FOUR], true);
    put_flag(out, &model->is_longer[CLASS_OF_FOUR], false);
    put_number(out, &model->shorter_by[CLASS_OF_FOUR / 2], 4 - recipe->length);
}

static void put_tokens(struct zpz_corrections *out, const struct recipe *recipe)
{
    struct token_model *model = &out->model.tokens;
    uint64_t *misses = &out->model.misses;

    for (size_t i = 0; i < recipe->count; i++) {
        bool is_match = recipe->length > 0 && i == recipe->match_index;
        unsigned class = is_match && recipe->shortens ? CLASS_OF_FOUR : 0;

        put_flag(out, &model->is_miss[*misses == 0 ? 0 : 1 + *misses % 4][class], is_match);
        *misses = 2 * *misses + is_match;
        if (!is_match)
            continue;
        if (recipe->shortens)
            put_shorter_length(out, recipe);
        else
            put_number(out, &model->longer_by[0], recipe->length - 2);
        put_number(out, &model->rank[recipe->shortens ? 0 : 2], recipe->rank_number);
        if (recipe->rank_number == 1)
            put_number(out, &model->distance, recipe->distance);
    }
}

/* Literals from 0 to 254 have 8 bits, and 255 and the end have 9. There are no distances. */
static void put_dynamic_header(struct zpz_corrections *out, const struct recipe *recipe)
{
    struct block_header header = {.type = BLOCK_DYNAMIC,
                                  .literal_count = FIRST_DISTANCE,
                                  .distance_count = DISTANCE_COUNT,
                                  .run_length_count = RUN_SYMBOL_COUNT,
                                  .run_count = SYMBOL_COUNT};
    struct token tokens[128];
    struct block_part part = {!recipe->lacks_header, true, &header, tokens, recipe->count, 0};

    memset(header.lengths, 8, 255);
    memset(header.lengths + 255, 9, 2);
    memset(header.run_lengths, 4, 12);
    memset(header.run_lengths + 15, 4, 4);
    for (unsigned i = 0; i < SYMBOL_COUNT; i++)
        header.runs[i] = (struct length_run){0, 1};
    for (size_t i = 0; i < recipe->count; i++)
        tokens[i] = (struct token){1, (uint16_t)i};
    if (recipe->alter_header != NULL)
        recipe->alter_header(&header);
    zpz_code_dynamic_header(out, &part);
}

static void put_parts(struct zpz_corrections *out, const struct recipe *recipe)
{
    struct corrections_model *model = &out->model;
    size_t matched = recipe->length > 0 ? min_size(recipe->length, DEFLATE_LENGTH_MAX) - 1 : 0;
    bool is_at_end = recipe->history + recipe->count + matched >= recipe->size;
    uint16_t *has_part = &model->has_part[2 * is_at_end + 1];

    put_flag(out, &model->takes_rest[1], recipe->takes_rest);
    put_flag(out, &model->has_header, !recipe->lacks_header);
    put_flag(out, &model->has_end, !recipe->lacks_end);
    put_flag(out, &model->header.is_final[recipe->takes_rest], true);
    model->last_type =
        code_tree(&out->coder, model->header.type[model->last_type], 2, recipe->type);
    if (!recipe->takes_rest)
        put_field(out, FIELD_TOKEN_COUNT, recipe->count, SIZE_MAX);
    if (recipe->type != BLOCK_STORED) {
        put_tokens(out, recipe);
    } else if (!recipe->lacks_header) {
        put_field(out, FIELD_PADDING, recipe->stored_padding, 0);
        put_field(out, FIELD_STORED_SIZE, recipe->stored_size, recipe->count);
    }
    if (recipe->type == BLOCK_DYNAMIC)
        put_dynamic_header(out, recipe);
    if (recipe->has_second_part) {
        put_flag(out, has_part, true);
        has_part = &model->has_part[3];
        put_flag(out, &model->takes_rest[0], true);
        put_flag(out, &model->has_end, false);
        if (!recipe->lacks_end) {
            put_flag(out, &model->header.is_final[1], true);
            code_tree(&out->coder, model->header.type[model->last_type], 2, BLOCK_FIXED);
        }
    }
    put_flag(out, has_part, false);
    put_field(out, FIELD_PADDING, recipe->padding, 0);
}

struct block_form follow_recipe(const struct recipe *recipe)
{
    size_t plain_size = recipe->size * (1 + recipe->more_fragments) + (size_t)recipe->spare_plain;
    struct block_form form = {bytes_new(plain_size), bytes_clone(recipe->other), bytes_new(8 * KIB),
                              0};
    struct zpz_corrections out;

    for (size_t i = 0; i < plain_size; i++)
        form.plain.data[i] = (uint8_t)(i % (recipe->period > 0 ? recipe->period : 128));
    zpz_start_corrections(&out, false);
    zpz_zp_encoder_init(&out.coder.encoder, form.corrections.data, form.corrections.size);
    for (size_t i = 0; i <= recipe->more_fragments; i++) {
        put_flag(&out, &out.model.has_fragment, true);
        put_fragment_fields(&out, recipe);
        put_parts(&out, recipe);
    }
    put_flag(&out, &out.model.has_fragment, false);
    form.corrections.size = zpz_zp_encoder_finish(&out.coder.encoder);
    return form;
}
