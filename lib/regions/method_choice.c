/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Chooses a piece's method by trial compression, and by one rule: the least cost, which is the
 * coded size plus a price for the time of encoding and decoding. method_costs.c gives the times,
 * and the level gives the price and the candidates.
 *
 * All candidates code a sample. If the sample leaves it open whether another would beat the best
 * by more than its own trial costs, both code the whole piece. A short piece is its own sample.
 * Nothing here is a part of the format.
 */

#include "regions/method_choice.h"

#include "regions/method_costs.h"
#include "regions/piece_methods.h"

#define SAMPLE_SHARE    48
#define SAMPLE_SIZE_MIN CAP(16 * KIB, KIB)
#define SAMPLE_SIZE_MAX CAP(256 * KIB, 2 * KIB)
#define SAMPLE_SPANS    ((size_t)4)

/* A longer piece gets as many spans again for each part of this size. */
#define SAMPLED_PART_MAX CAP(16 * MIB, 64 * KIB)

/* Data is read more often than it is written. */
#define DECODING_WEIGHT 2

/* Up to this size, the methods with trained tables beat those that have all to learn. */
#define SHORT_PIECE_MAX CAP(4 * KIB, KIB)

#define CANDIDATES_MAX 8

/* The data of a trial. What is coded from it goes to `out`. */
struct sample {
    uint8_t *data;
    size_t size;
    uint8_t *out;
    size_t gap_size; /* Poisoned, just before the output. */
};

struct candidate {
    const struct zpz_method_cost *row;
    uint64_t coded_size; /* Of the whole piece: estimated, or measured. */
};

struct contest {
    const struct zpz_piece *piece;
    uint64_t nanoseconds_per_byte;
    struct candidate candidates[CANDIDATES_MAX];
    size_t count;
    struct zpz_chosen_method last; /* Whose payload is in the output. */
};

static struct sample whole_of(const struct zpz_piece *piece)
{
    return (struct sample){piece->data, piece->size, piece->task->out, 0};
}

/* The sample is evenly spaced spans. It and what is coded from it lie where the piece will go. */
static struct sample sample_of(const struct zpz_piece *piece)
{
    size_t size = piece->size;
    size_t span =
        min_size(max_size(size / SAMPLE_SHARE, SAMPLE_SIZE_MIN), SAMPLE_SIZE_MAX) / SAMPLE_SPANS &
        ~(size_t)63;
    size_t count = SAMPLE_SPANS * ((size + SAMPLED_PART_MAX - 1) / SAMPLED_PART_MAX);
    struct sample sample = {piece->task->out, span * count, NULL, 0};

    if (sample.size == 0 || size < 2 * sample.size + BLOCK_SLACK)
        return whole_of(piece);
    sample.gap_size = min_size(size - (2 * sample.size + BLOCK_SLACK), GUARD_SIZE);
    sample.out = sample.data + sample.size + BLOCK_SLACK + sample.gap_size;
    poison(sample.out - sample.gap_size, sample.gap_size);
    for (size_t i = 0; i < count; i++)
        memcpy(sample.data + i * span,
               piece->data + (((size - span) / (2 * count) * (2 * i + 1)) & ~(size_t)63), span);
    return sample;
}

/* The rule */

static uint64_t price_of(const struct contest *contest, struct zpz_time time, uint64_t coded_size)
{
    return (time.per_byte * (uint64_t)contest->piece->size + time.per_coded_byte * coded_size) /
           contest->nanoseconds_per_byte;
}

static uint64_t cost_of(const struct contest *contest, const struct candidate *candidate)
{
    uint64_t size = candidate->coded_size;

    return size + price_of(contest, candidate->row->encoding, size) +
           DECODING_WEIGHT * price_of(contest, candidate->row->decoding, size);
}

static struct candidate best_of(const struct contest *contest)
{
    struct candidate best = contest->candidates[0];

    for (size_t i = 1; i < contest->count; i++)
        if (cost_of(contest, &contest->candidates[i]) < cost_of(contest, &best))
            best = contest->candidates[i];
    return best;
}

/* Trials */

static uint64_t estimate_for(const struct zpz_piece *piece, const struct sample *sample,
                             const struct zpz_method_cost *row, size_t coded_size)
{
    int doublings = (int)floor_log2((uint32_t)(piece->size / sample->size));

    if (coded_size == NEEDS_HALVING)
        coded_size = sample->size / 8 * 7;
    return (uint64_t)coded_size * piece->size / sample->size *
           (uint64_t)(1000 + row->drift * doublings) / 1000;
}

static void hold_trials(struct contest *contest, struct sample sample)
{
    struct zpz_block_task task = *contest->piece->task;

    task.out = sample.out;
    for (size_t i = 0; i < contest->count; i++) {
        struct candidate *candidate = &contest->candidates[i];
        unsigned method = candidate->row->method;
        size_t coded_size = zpz_encode_piece(task, method, sample.data, sample.size);

        candidate->coded_size = estimate_for(contest->piece, &sample, candidate->row, coded_size);
        if (sample.size == contest->piece->size)
            contest->last = (struct zpz_chosen_method){method, coded_size};
    }
    unpoison(sample.out - sample.gap_size, sample.gap_size);
}

/* Drops the candidates that are not worth a trial on the whole piece. The best stays, as the last. */
static void keep_finalists(struct contest *contest)
{
    const struct zpz_piece *piece = contest->piece;
    struct candidate best = best_of(contest);
    uint64_t error = best.coded_size * piece->task->settings.choice.sampling_error / 100;
    size_t kept = 0;

    /* People judge such data by its ratio too, so the price falls with the coded size. */
    if (best.coded_size * REPEATS_RATIO < piece->size) {
        error = best.coded_size / 2;
        contest->nanoseconds_per_byte *= piece->size / REPEATS_RATIO / (best.coded_size + 1) + 1;
    }
    for (size_t i = 0; i < contest->count; i++) {
        struct candidate other = contest->candidates[i];

        /* Unwrapped text has matches that lie further apart than a sample reaches. */
        bool is_misjudged =
            piece->content == CONTENT_UNWRAPPED && other.row->method == ZPZ_METHOD_LZ77;

        if (other.row != best.row &&
            (is_misjudged ||
             cost_of(contest, &other) + price_of(contest, other.row->encoding, other.coded_size) <
                 cost_of(contest, &best) + error))
            contest->candidates[kept++] = other;
    }
    contest->candidates[kept++] = best;
    contest->count = kept;
}

/* The method for a piece that gets no trial, or else 0. */
static unsigned given_method(const struct zpz_piece *piece)
{
    const struct zpz_block_task *task = piece->task;
    bool is_short = piece->size <= SHORT_PIECE_MAX;

    if (task->settings.fast_decode)
        return piece->is_trial || is_short || task->version < first_version_of(ZPZ_METHOD_LZ77_OPT)
                   ? ZPZ_METHOD_LZ77
                   : ZPZ_METHOD_LZ77_OPT;
    if (piece->content == CONTENT_SAMPLES)
        return ZPZ_METHOD_LPC;
    if (piece->is_trial)
        return is_short || piece->content == CONTENT_REPEATS ? ZPZ_METHOD_LZ77_ZP : ZPZ_METHOD_BWT;
    return 0;
}

struct zpz_chosen_method zpz_choose_method(const struct zpz_piece *piece)
{
    const struct zpz_choice *choice = &piece->task->settings.choice;
    struct contest contest = {.piece = piece, .nanoseconds_per_byte = choice->nanoseconds_per_byte};
    const struct zpz_method_cost *row = NULL;
    unsigned method = given_method(piece);

    if (method != 0)
        return (struct zpz_chosen_method){method, NOT_CODED};
    for (size_t i = 0; (row = zpz_method_cost(i)) != NULL; i++)
        if (choice->methods >> row->method & 1 &&
            piece->task->version >= first_version_of(row->method))
            contest.candidates[contest.count++].row = row;

    struct sample sample = sample_of(piece);

    hold_trials(&contest, sample);
    if (sample.size < piece->size) {
        keep_finalists(&contest);
        if (contest.count > 1)
            hold_trials(&contest, whole_of(piece));
    }
    method = best_of(&contest).row->method;
    return method == contest.last.method ? contest.last
                                         : (struct zpz_chosen_method){method, NOT_CODED};
}
