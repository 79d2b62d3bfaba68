/* SPDX-License-Identifier: BSD-2-Clause */

/* Codes the fields of a fragment, and of each of its parts. */

#include "deflate/corrections/corrections.h"

void zpz_start_corrections(struct zpz_corrections *corrections, bool decodes)
{
    *corrections = (struct zpz_corrections){
        .coder.decodes = decodes, .model.last_settings = ZLIB_SETTINGS, .miss_limit = SIZE_MAX};
}

bool zpz_code_flag(struct zpz_corrections *corrections, uint16_t *context, bool flag)
{
    return code_bit(&corrections->coder, context, flag);
}

size_t zpz_code_field(struct zpz_corrections *corrections, unsigned field, size_t value,
                      size_t expected, size_t least, size_t most)
{
    struct corrections_model *model = &corrections->model;
    uint64_t coded = expected;

    if (zpz_code_flag(corrections, &model->is_changed[field], value != expected))
        coded = code_number(&corrections->coder, &model->fields[field], (uint64_t)value + 1) - 1;
    if (coded >= least && coded <= most)
        return (size_t)coded;
    corrections->is_malformed = true;
    return least;
}

static void code_settings(struct zpz_corrections *corrections, struct search_settings *settings)
{
    static const struct search_settings least = {
        {[HASHED_BYTES] = 3, [HASH_BITS] = 1, [MIN_LENGTH] = DEFLATE_LENGTH_MIN}};
    static const struct search_settings most = {
        {4, HASH_BITS_MAX, DEFLATE_LENGTH_MAX, DEFLATE_WINDOW, DEFLATE_WINDOW, DEFLATE_LENGTH_MAX,
         DEFLATE_LENGTH_MAX, DEFLATE_LENGTH_MAX, DEFLATE_LENGTH_MAX, DEFLATE_WINDOW}};
    struct search_settings *last = &corrections->model.last_settings;

    for (unsigned i = 0; i < SETTING_COUNT; i++)
        settings->values[i] = (uint16_t)zpz_code_field(
            corrections, i, settings->values[i], last->values[i], least.values[i], most.values[i]);
    *last = *settings;
}

void zpz_code_fragment(struct zpz_corrections *corrections, struct fragment *fragment,
                       size_t plain_max)
{
    struct png_layout *image = &fragment->image;

    fragment->gap = zpz_code_field(corrections, FIELD_GAP, fragment->gap, 0, 0, ZPZ_BLOCK_SIZE_MAX);
    fragment->size = zpz_code_field(corrections, FIELD_SIZE, fragment->size, 0, 0, plain_max);
    fragment->history = zpz_code_field(corrections, FIELD_HISTORY, fragment->history, 0, 0,
                                       min_size(fragment->size, DEFLATE_WINDOW));
    fragment->first_bit =
        (unsigned)zpz_code_field(corrections, FIELD_FIRST_BIT, fragment->first_bit, 0, 0, 7);

    /* NO_CHUNKS wraps around to 0. */
    fragment->chunk_left =
        (uint64_t)zpz_code_field(corrections, FIELD_CHUNK, (size_t)(fragment->chunk_left + 1), 0, 0,
                                 ZPZ_BLOCK_SIZE_MAX) -
        1;
    image->row_size = (uint32_t)zpz_code_field(corrections, FIELD_ROW_SIZE, image->row_size, 0, 0,
                                               fragment->size);
    if (image->row_size > 0)
        image->pixel_size = (uint32_t)zpz_code_field(corrections, FIELD_PIXEL_SIZE,
                                                     image->pixel_size, 3, 1, PIXEL_SIZE_MAX);
    code_settings(corrections, &fragment->settings);
}

void zpz_code_filter_types(struct zpz_corrections *corrections, const struct fragment *fragment,
                           uint8_t *plain)
{
    size_t row_size = fragment->image.row_size;
    unsigned type = 0;

    for (size_t at = 0; row_size > 0 && row_size <= fragment->size - at; at += row_size) {
        type = code_tree(&corrections->coder, corrections->model.filter_type[type], 3, plain[at]);
        if (type >= FILTER_TYPE_COUNT) {
            corrections->is_malformed = true;
            return;
        }
        plain[at] = (uint8_t)type;
    }
}

bool zpz_code_has_part(struct zpz_corrections *corrections,
                       const struct zpz_deflate_predictor *predictor, const struct block_part *last,
                       bool has_part)
{
    unsigned context = 2U * (predictor->position == predictor->size) + last->header->is_final;

    return zpz_code_flag(corrections, &corrections->model.has_part[context], has_part);
}

static void code_block_kind(struct zpz_corrections *corrections, struct block_header *header,
                            bool takes_rest)
{
    struct corrections_model *model = &corrections->model;

    header->is_final =
        zpz_code_flag(corrections, &model->header.is_final[takes_rest], header->is_final);
    header->type = (uint8_t)code_tree(&corrections->coder, model->header.type[model->last_type], 2,
                                      header->type);
    if (header->type > BLOCK_DYNAMIC) {
        corrections->is_malformed = true;
        header->type = BLOCK_FIXED;
    }
    model->last_type = header->type;
}

static void code_stored_header(struct zpz_corrections *corrections, const struct block_part *part)
{
    struct block_header *header = part->header;

    header->padding =
        (uint8_t)zpz_code_field(corrections, FIELD_PADDING, header->padding, 0, 0, UINT8_MAX);
    header->stored_size = (uint16_t)zpz_code_field(
        corrections, FIELD_STORED_SIZE, header->stored_size, part->token_count, 0, STORED_SIZE_MAX);
}

/* zlib's blocks all have one number of tokens, and a stream's last takes what is left. */
void zpz_code_part(struct zpz_corrections *corrections, struct zpz_deflate_predictor *predictor,
                   struct block_part *part, bool is_first)
{
    struct corrections_model *model = &corrections->model;
    bool takes_rest = zpz_code_flag(corrections, &model->takes_rest[is_first],
                                    part->plain_size == predictor->size - predictor->position);

    if (is_first)
        part->has_header = zpz_code_flag(corrections, &model->has_header, part->has_header);
    else if (corrections->coder.decodes)
        part->has_header = part->has_end;
    part->has_end = zpz_code_flag(corrections, &model->has_end, part->has_end);
    if (part->has_header || is_first)
        code_block_kind(corrections, part->header, takes_rest);
    if (!takes_rest) {
        part->token_count = zpz_code_field(corrections, FIELD_TOKEN_COUNT, part->token_count,
                                           model->last_token_count, 0, PART_TOKENS_MAX);
        if (part->token_count > 0)
            model->last_token_count = part->token_count;
    }
    zpz_code_tokens(corrections, predictor, part, takes_rest);
    if (corrections->miss_count > corrections->miss_limit)
        return;
    if (part->header->type == BLOCK_STORED && part->has_header)
        code_stored_header(corrections, part);
    if (part->header->type == BLOCK_DYNAMIC && (part->has_header || is_first))
        zpz_code_dynamic_header(corrections, part);

    /* So every part adds to the stream or ends a block, and their number is bounded. */
    if (!part->has_header && !part->has_end && part->token_count == 0)
        corrections->is_malformed = true;
}
