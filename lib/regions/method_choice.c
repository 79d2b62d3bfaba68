/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Chooses a piece's method by trial compression, as method_rules.c directs. The methods compete on
 * a sample, and the winner codes the whole piece. A short piece is its own sample.
 *
 * The sizes here were set by trial on the benchmark's corpora. They are no part of the format.
 */

#include "regions/method_choice.h"

#include "regions/piece_methods.h"

#define SAMPLE_SHARE    48
#define SAMPLE_SIZE_MIN CAP(16 * KIB, KIB)
#define SAMPLE_SIZE_MAX CAP(256 * KIB, 2 * KIB)
#define SAMPLE_SPANS    ((size_t)4)

/*
 * A longer piece gets as many spans again for each part of this size. Block sorting gains so much
 * more from it than a sample shows, that the winner must beat it on the whole piece too.
 */
#define SAMPLED_PART_MAX CAP(16 * MIB, 64 * KIB)

/* A sample understates what the whole gains, so to beat its estimate takes one part in so many. */
#define ESTIMATE_SHARE 12

static struct zpz_method_trial whole_trial(const struct zpz_piece *piece)
{
    return (struct zpz_method_trial){.piece = piece,
                                     .sample = piece->data,
                                     .size = piece->size,
                                     .out = piece->task->out,
                                     .method = USUAL_METHOD,
                                     .coded_size = SIZE_MAX};
}

/* The sample is evenly spaced spans. It and what is coded from it lie where the piece will go. */
static struct zpz_method_trial sample_trial(const struct zpz_piece *piece)
{
    size_t size = piece->size;
    size_t span =
        min_size(max_size(size / SAMPLE_SHARE, SAMPLE_SIZE_MIN), SAMPLE_SIZE_MAX) / SAMPLE_SPANS &
        ~(size_t)63;
    size_t count = SAMPLE_SPANS * ((size + SAMPLED_PART_MAX - 1) / SAMPLED_PART_MAX);
    struct zpz_method_trial trial = whole_trial(piece);

    if (span * count == 0 || size < 2 * span * count + BLOCK_SLACK)
        return trial;
    trial.size = span * count;
    trial.sample = piece->task->out;
    trial.gap_size = min_size(size - (2 * trial.size + BLOCK_SLACK), GUARD_SIZE);
    trial.out = trial.sample + trial.size + BLOCK_SLACK + trial.gap_size;
    poison(trial.out - trial.gap_size, trial.gap_size);
    for (size_t i = 0; i < count; i++)
        memcpy(trial.sample + i * span,
               piece->data + (((size - span) / (2 * count) * (2 * i + 1)) & ~(size_t)63), span);
    return trial;
}

/* The margin is the percentage that the method must save. */
static void try_method(struct zpz_method_trial *trial, unsigned method, unsigned margin)
{
    struct zpz_block_task aside = *trial->piece->task;

    aside.out = trial->out;

    size_t coded_size = zpz_encode_piece(aside, method, trial->sample, trial->size);
    size_t rated_size = coded_size == NEEDS_HALVING
                            ? trial->size / 8 * 7
                            : (size_t)((uint64_t)coded_size * 100 / (100 - margin));

    trial->last_method = method;
    trial->last_size = coded_size;
    if (rated_size < trial->coded_size) {
        trial->method = method;
        trial->coded_size = rated_size;
    }
}

static bool rule_applies(const struct zpz_method_rule *rule, enum zpz_choice_step step,
                         const struct zpz_method_trial *trial)
{
    return rule->step == step && (rule->applies == NULL || rule->applies(trial));
}

static void follow_rules(struct zpz_method_trial *trial, enum zpz_choice_step step)
{
    const struct zpz_method_rule *rule = NULL;

    for (size_t i = 0; (rule = zpz_method_rule(i)) != NULL; i++)
        if (rule_applies(rule, step, trial))
            try_method(trial, rule->method, rule->margin == NULL ? 0 : rule->margin(trial));
}

static bool choose_without_trial(struct zpz_method_trial *whole)
{
    const struct zpz_method_rule *rule = NULL;

    for (size_t i = 0; (rule = zpz_method_rule(i)) != NULL; i++) {
        if (rule_applies(rule, WITHOUT_TRIAL, whole)) {
            whole->method = rule->method;
            return true;
        }
    }
    return false;
}

static void choose_by_trial(struct zpz_method_trial *whole)
{
    struct zpz_method_trial sampled = sample_trial(whole->piece);
    size_t size = whole->size;

    follow_rules(&sampled, ON_SAMPLE);
    unpoison(sampled.out - sampled.gap_size, sampled.gap_size);
    if (sampled.size == size) {
        *whole = sampled;
    } else {
        size_t estimate = (size_t)((uint64_t)size * sampled.coded_size / sampled.size);

        follow_rules(whole, AGAINST_ESTIMATE);
        if (whole->coded_size < estimate - estimate / ESTIMATE_SHARE)
            return;
        if (sampled.method != USUAL_METHOD && (size <= CHECKED_SIZE_MAX || size > SAMPLED_PART_MAX))
            try_method(whole, USUAL_METHOD, 0);
        try_method(whole, sampled.method, 0);
    }
    follow_rules(whole, ON_WHOLE);
}

struct zpz_coded_piece zpz_code_piece(const struct zpz_piece *piece)
{
    struct zpz_method_trial whole = whole_trial(piece);

    if (!choose_without_trial(&whole))
        choose_by_trial(&whole);
    if (whole.last_method != whole.method)
        whole.last_size = zpz_encode_piece(*piece->task, whole.method, piece->data, piece->size);
    return (struct zpz_coded_piece){whole.method, whole.last_size};
}
