/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * A stream is parsed once for its plain data, and again for the tokens to compare with predictions.
 * Most streams were made as the one before was. So the last settings are simply used, and only if
 * they miss are the corrections rolled back and other settings sought.
 */

#include "deflate/fragment_encoder.h"

#include <string.h>

/* The tokens that the settings are judged by, and how many of them may be mispredicted. */
#define SAMPLE_TOKENS   ((size_t)32768)
#define MISSES_ALLOWED  2
#define TOKENS_PER_MISS 1024

static void go_to_start(struct zpz_fragment_encoder *encoder, const struct fragment_task *task)
{
    encoder->parser.state = task->start;
    zpz_deflate_resume(&encoder->parser, task->in, task->in_size);
}

void zpz_inflate_fragment(struct zpz_fragment_encoder *encoder, struct fragment_task *task)
{
    struct block_part part = {.tokens = encoder->workspace.tokens};

    go_to_start(encoder, task);
    task->plain_size = task->part_count = 0;
    task->traits = (struct token_traits){0};
    do {
        task->stop = zpz_deflate_parse(&encoder->parser, &part, PART_TOKENS_MAX,
                                       task->plain_max - task->plain_size);
        zpz_deflate_expand(&part, task->plain + task->start.reach + task->plain_size);
        zpz_note_traits(&task->traits, &part);
        task->plain_size += part.plain_size;
        task->part_count += part.has_header || part.has_end || part.token_count > 0;
    } while (task->stop == STOP_NONE);
    task->end = encoder->parser.state;
}

/* Rolling the corrections back */

/* A carry can still change the last byte that is not 0, and the zeros after it. */
struct checkpoint {
    struct bit_coder coder;
    size_t changeable;
    uint8_t byte;
};

static struct checkpoint save_checkpoint(struct zpz_fragment_encoder *encoder)
{
    const struct zpz_corrections *corrections = &encoder->workspace.corrections;
    const zpz_zp_encoder *zp = &corrections->coder.encoder;
    struct checkpoint checkpoint = {corrections->coder, zp->size, 0};

    encoder->saved_model = corrections->model;
    while (checkpoint.changeable > 0 && checkpoint.byte == 0)
        checkpoint.byte = zp->buffer[--checkpoint.changeable];
    return checkpoint;
}

static void roll_back(struct zpz_fragment_encoder *encoder, const struct checkpoint *checkpoint)
{
    struct zpz_corrections *corrections = &encoder->workspace.corrections;
    const zpz_zp_encoder *zp = &checkpoint->coder.encoder;

    corrections->coder = checkpoint->coder;
    corrections->model = encoder->saved_model;
    for (size_t at = checkpoint->changeable; at < zp->size; at++)
        zp->buffer[at] = at == checkpoint->changeable ? checkpoint->byte : 0;
}

/* Coding */

static unsigned padding_after(const struct fragment_task *task)
{
    uint64_t bit = task->end.place.bit;

    return bit % 8 == 0 ? 0 : (unsigned)task->in[bit / 8] >> bit % 8;
}

/* Returns false if it is on trial, and the settings miss too often. */
static bool code_parts(struct zpz_fragment_encoder *encoder, const struct fragment_task *task,
                       bool is_on_trial)
{
    struct zpz_corrections *corrections = &encoder->workspace.corrections;
    struct zpz_deflate_predictor *predictor = &encoder->workspace.predictor;
    struct block_part part = {.tokens = encoder->workspace.tokens};
    size_t plain_left = task->plain_max;
    size_t token_count = 0;

    go_to_start(encoder, task);
    corrections->miss_count = 0;
    for (size_t i = 0; i < task->part_count; i++) {
        zpz_deflate_parse(&encoder->parser, &part, PART_TOKENS_MAX, plain_left);
        is_on_trial = is_on_trial && token_count < SAMPLE_TOKENS;
        plain_left -= part.plain_size;
        token_count += part.token_count;
        corrections->miss_limit =
            is_on_trial ? MISSES_ALLOWED + token_count / TOKENS_PER_MISS : SIZE_MAX;
        zpz_code_part(corrections, predictor, &part, i == 0);
        if (corrections->miss_count > corrections->miss_limit)
            return false;
        zpz_code_has_part(corrections, predictor, &part, i + 1 < task->part_count);
    }
    zpz_code_field(corrections, FIELD_PADDING, padding_after(task), 0, 0, UINT8_MAX);
    return true;
}

static bool code_fragment(struct zpz_fragment_encoder *encoder, const struct fragment_task *task,
                          struct fragment *fragment, bool is_on_trial)
{
    struct zpz_corrections *corrections = &encoder->workspace.corrections;

    zpz_code_flag(corrections, &corrections->model.has_fragment, true);
    zpz_code_fragment(corrections, fragment, fragment->size);
    zpz_code_filter_types(corrections, fragment, task->plain);
    zpz_predictor_start(&encoder->workspace.predictor, fragment->settings, task->plain,
                        fragment->history, fragment->size);
    return code_parts(encoder, task, is_on_trial);
}

static struct search_settings estimate(struct zpz_fragment_encoder *encoder,
                                       const struct fragment_task *task,
                                       const struct fragment *fragment)
{
    struct token *tokens = encoder->workspace.tokens;
    struct token_sample sample = {task->plain, fragment->history, fragment->size, tokens, 0};
    size_t plain_left = task->plain_max;

    go_to_start(encoder, task);
    for (size_t i = 0; i < task->part_count && sample.count < SAMPLE_TOKENS; i++) {
        struct block_part part = {.tokens = tokens + sample.count};

        zpz_deflate_parse(&encoder->parser, &part, SAMPLE_TOKENS - sample.count, plain_left);
        if (part.header->type == BLOCK_STORED)
            memset(part.tokens, 0, part.token_count * sizeof *tokens);
        plain_left -= part.plain_size;
        sample.count += part.token_count;
    }
    return zpz_estimate_settings(&encoder->workspace.predictor, &sample, task->traits,
                                 fragment->settings);
}

bool zpz_encode_fragment(struct zpz_fragment_encoder *encoder, const struct fragment_task *task,
                         struct fragment fragment, size_t size_max)
{
    struct zpz_corrections *corrections = &encoder->workspace.corrections;
    const zpz_zp_encoder *zp = &corrections->coder.encoder;
    struct checkpoint checkpoint = save_checkpoint(encoder);

    fragment.settings = corrections->model.last_settings;
    if (!code_fragment(encoder, task, &fragment, true)) {
        roll_back(encoder, &checkpoint);
        fragment.settings = estimate(encoder, task, &fragment);
        code_fragment(encoder, task, &fragment, false);
    }
    if (zp->size - checkpoint.coder.encoder.size <= size_max && zp->size <= zp->capacity)
        return true;
    roll_back(encoder, &checkpoint);
    return false;
}
