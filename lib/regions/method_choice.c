/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Chooses a piece's method by trial compression: of the level's candidates, the one with the least
 * cost (cost.h).
 *
 * All candidates code a sample. If the sample leaves it open whether another would beat the best
 * by more than its own trial costs, both code the whole piece. A short piece is its own sample.
 * Nothing here is a part of the format.
 */

#include "regions/method_choice.h"

#include "regions/cost.h"
#include "regions/piece_methods.h"
#include "regions/sample.h"

/* Up to this size, the methods with trained tables beat those that start untrained. */
#define SHORT_PIECE_MAX CAP(4 * KIB, KIB)

/* The level's sampling error is for data that shrinks this much. */
#define USUAL_RATIO 3

/* A piece that goes on from the last gains so many thousandths for each doubling of the data. */
#define JOINING_GAIN 40

struct candidate {
    unsigned method;
    const struct zpz_method_costs *costs;
    uint64_t coded_size; /* Of the whole piece. */
    bool is_measured;    /* Otherwise that is an estimate. */
};

struct selection {
    const struct zpz_piece *piece;
    struct candidate candidates[LAST_METHOD];
    size_t count;
    struct zpz_chosen_method last; /* Whose payload is in the output. */
};

static uint64_t cost_of(const struct selection *selection, const struct candidate *candidate)
{
    return zpz_cost(&selection->piece->task->settings, candidate->method, selection->piece->size,
                    candidate->coded_size);
}

static struct candidate best_of(const struct selection *selection)
{
    struct candidate best = selection->candidates[0];

    for (size_t i = 1; i < selection->count; i++)
        if (cost_of(selection, &selection->candidates[i]) < cost_of(selection, &best))
            best = selection->candidates[i];
    return best;
}

/* In 256ths. */
static int64_t doublings(size_t from, size_t to)
{
    return (int64_t)fine_log2((uint32_t)to) - fine_log2((uint32_t)from);
}

static uint64_t estimate_for(const struct zpz_piece *piece, const struct candidate *candidate,
                             size_t sample_size, size_t coded_size)
{
    int64_t change = candidate->costs->drift * doublings(sample_size, piece->size);

    if (coded_size == NEEDS_HALVING)
        coded_size = sample_size / 8 * 7;
    if (candidate->method == piece->pending_method)
        change -= JOINING_GAIN * doublings(piece->size, piece->size + piece->pending_size);

    /* More data helps only as far as there is anything to learn. */
    change = change * (int64_t)(sample_size - coded_size) / (int64_t)sample_size / 256;
    return (uint64_t)coded_size * piece->size / sample_size * (uint64_t)(1000 + change) / 1000;
}

static void run_trial(struct selection *selection, struct candidate *candidate,
                      const struct zpz_sample *sample)
{
    struct zpz_block_task task = *selection->piece->task;

    task.out = sample->out;

    size_t coded_size = zpz_encode_piece(task, candidate->method, sample->data, sample->size);

    candidate->coded_size = estimate_for(selection->piece, candidate, sample->size, coded_size);
    candidate->is_measured = sample->size == selection->piece->size;
    if (candidate->is_measured)
        selection->last = (struct zpz_chosen_method){candidate->method, coded_size};
}

static void measure(struct selection *selection, struct candidate *candidate)
{
    const struct zpz_piece *piece = selection->piece;

    if (!candidate->is_measured)
        run_trial(selection, candidate,
                  &(struct zpz_sample){piece->data, piece->size, piece->task->out, 0});
}

static void run_sample_trials(struct selection *selection)
{
    const struct zpz_piece *piece = selection->piece;
    struct zpz_sample sample =
        zpz_take_sample(piece->task, piece->data, piece->size, SAMPLE_STRINGS, 1);

    for (size_t i = 0; i < selection->count; i++)
        run_trial(selection, &selection->candidates[i], &sample);
    drop_sample(&sample);

    /* Unwrapped text has long matches with changes in them, which a short span misses. */
    for (size_t i = 0; i < selection->count && piece->content == CONTENT_UNWRAPPED; i++)
        if (selection->candidates[i].method == ZPZ_METHOD_LZ77)
            measure(selection, &selection->candidates[i]);
}

static uint64_t encoding_price(const struct zpz_piece *piece, const struct candidate *candidate)
{
    return zpz_price(&piece->task->settings, candidate->costs->encoding, piece->size,
                     candidate->coded_size);
}

/*
 * The more the data shrinks, the less its sample says. That is allowed for only where the further
 * trial is quicker than the coding that is due anyway.
 */
static bool is_worth_trial(const struct selection *selection, const struct candidate *other,
                           const struct candidate *best)
{
    const struct zpz_piece *piece = selection->piece;
    uint64_t error = (uint64_t)piece->size * piece->task->settings.choice.sampling_error / 1000;
    uint64_t price = encoding_price(piece, other);

    if (price < encoding_price(piece, best))
        error = max_u64(error, error * piece->size / (USUAL_RATIO * best->coded_size + 1));
    return cost_of(selection, other) + price < cost_of(selection, best) + error;
}

/* Drops the candidates that are not worth a trial on the whole piece. The best becomes the last. */
static void keep_close_candidates(struct selection *selection)
{
    struct candidate best = best_of(selection);
    size_t kept = 0;

    for (size_t i = 0; i < selection->count; i++) {
        struct candidate other = selection->candidates[i];

        if (other.method != best.method && is_worth_trial(selection, &other, &best))
            selection->candidates[kept++] = other;
    }
    selection->candidates[kept++] = best;
    selection->count = kept;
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
    return piece->is_trial && is_short ? ZPZ_METHOD_LZ77_ZP : 0;
}

static struct candidate *add_candidate(struct selection *selection, unsigned method)
{
    struct candidate *candidate = &selection->candidates[selection->count++];

    *candidate = (struct candidate){
        .method = method, .costs = zpz_method_costs(&selection->piece->task->settings, method)};
    return candidate;
}

static void try_all_methods(struct selection *selection)
{
    const struct zpz_block_task *task = selection->piece->task;

    for (unsigned method = LAST_METHOD; method > 0; method--)
        if (task->settings.choice.methods >> method & 1 &&
            task->version >= first_version_of(method))
            add_candidate(selection, method);
    run_sample_trials(selection);
    keep_close_candidates(selection);
    for (size_t i = 0; i < selection->count && selection->count > 1; i++)
        measure(selection, &selection->candidates[i]);
}

/* A transform is judged by block sorting, but LZ77 codes a long run in one step. */
static void try_quick_methods(struct selection *selection)
{
    measure(selection, add_candidate(selection, ZPZ_METHOD_BWT));
    if (shrinks_very_much(selection->piece->size, selection->last.coded_size))
        measure(selection, add_candidate(selection, ZPZ_METHOD_LZ77_ZP));
}

struct zpz_chosen_method zpz_choose_method(const struct zpz_piece *piece)
{
    struct selection selection = {.piece = piece};
    unsigned method = given_method(piece);

    if (method != 0)
        return (struct zpz_chosen_method){method, NOT_CODED};
    if (piece->is_trial)
        try_quick_methods(&selection);
    else
        try_all_methods(&selection);
    method = best_of(&selection).method;
    return method == selection.last.method ? selection.last
                                           : (struct zpz_chosen_method){method, NOT_CODED};
}
