/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Models 1 to 5: logistic mixing, in the manner of Mahoney's PAQ, on the ZP coder.
 *
 * A class is coded as binary decisions: its width (the logarithm of the number) in unary, then one
 * bit for the upper or lower class of that width. Each of several inputs picks a context, and each
 * context holds a logit for every decision. The logits are summed, and squash() turns the sum into
 * the probability that the ZP coder uses. Then each logit moves by the error times its input's
 * learning rate. That is online logistic regression on one-hot features.
 *
 * PAQ keeps a probability in each context and learns a weight for each input. Keeping logits
 * instead needs neither stretch() nor multiplying by weights. And since a context's 16 logits fill
 * one vector, all decisions of a number are mixed by one addition for each input, and learn
 * together from one vector of errors. The learning rates decay as the block goes on, and inputs
 * that should follow recent data have a weight decay, which pulls their logits toward 0.
 *
 * Model 5 adds logits chosen by frequency: how often the run's byte has occurred lately, against
 * the bytes further back in the list. The encoder and the decoder are the same functions,
 * specialised by a constant.
 */

#ifndef ZPZ_BLOCKSORT_QLFC_MIXING_MODEL_H
#define ZPZ_BLOCKSORT_QLFC_MIXING_MODEL_H

#include <zpz/zp.h>

#include "blocksort/qlfc/mixing_inputs.h"
#include "blocksort/qlfc/runs.h"
#include "support/bytes.h"
#include "support/squash.h"

/* Lane w asks whether the width is above w, and lane 8 + w for the upper class of width w. */
#define WIDTH_LANES 8U

/* Frequencies are compared for ranks of lesser widths. */
#define COMPARED_WIDTHS 5U
#define ODDS_STEPS      64
#define ODDS_RATE       40

#define MODELLED_LOW_BITS 3
#define LOW_BIT_RATE      7

typedef int16_t logits[16];

struct mixing_model {
    logits targets[16];
    logits decision_masks[16];
    struct frequencies frequencies;
    int16_t by_odds[16][SCALES][ODDS_STEPS];
    struct byte_history of_byte[256];
    int16_t low_bits[2][16][1 << MODELLED_LOW_BITS];
    _Alignas(32) logits tables[];
};

struct run_coder {
    zpz_zp_encoder encoder;
    zpz_zp_decoder decoder;
    struct mixing_model *model;
    const uint8_t *list;
    struct run_context now;
    logits *pair_tables;
    uint32_t rate_scale; /* In units of 2^-31. */
};

/* The number of contexts before those of this input. The byte pairs come after all others. */
static ALWAYS_INLINE unsigned table_start(bool is_rank, unsigned number)
{
    unsigned own = number >= INPUTS_MAX - 1 ? LAST_CONTEXTS_MAX : CONTEXTS_MAX;

    if (number == INPUTS_MAX)
        return 2 * (CONTEXTS_MAX * (INPUTS_MAX - 1) + own);
    return 2 * CONTEXTS_MAX * number + (is_rank ? 0 : own);
}

static void set_decisions(struct mixing_model *model, unsigned class)
{
    unsigned width = (class + 1) / 2;

    for (unsigned lane = 0; lane <= width && lane < WIDTH_LANES; lane++) {
        model->decision_masks[class][lane] = -1;
        model->targets[class][lane] = lane < width ? INT16_MAX : 0;
    }
    if (width > 0 && width < WIDTH_LANES) {
        model->decision_masks[class][WIDTH_LANES + width] = -1;
        model->targets[class][WIDTH_LANES + width] = class % 2 == 0 ? INT16_MAX : 0;
    }
}

static ALWAYS_INLINE struct run_coder start_run_coder(const struct zpz_qlfc *runs,
                                                      const uint8_t *list, unsigned inputs)
{
    unsigned pair_count =
        min_unsigned(1U << ceil_log2((uint32_t)runs->size / 8), PAIR_CONTEXTS_MAX);
    size_t size =
        sizeof(struct mixing_model) + (table_start(true, inputs) + 2 * pair_count) * sizeof(logits);
    uint8_t *scratch = runs->scratch;
    struct mixing_model *model = memset(scratch_take(&scratch, size), 0, size);

    for (unsigned class = 0; class < 16; class ++)
        set_decisions(model, class);
    model->frequencies.run_weight = (by_scale){FIRST_WEIGHT, FIRST_WEIGHT, FIRST_WEIGHT};
    return (struct run_coder){.model = model,
                              .list = list,
                              .rate_scale = INT32_MAX,
                              .now.pair_mask = pair_count - 1,
                              .pair_tables = model->tables + table_start(true, inputs)};
}

/* A decoder that will branch on the bit anyway is faster if it does so at once. */
static ALWAYS_INLINE bool code_decision(struct run_coder *coder, int probability, bool bit,
                                        bool branches, bool encoding)
{
    uint32_t range = encoding ? coder->encoder.range : coder->decoder.range;
    uint32_t part = zpz_zp_share(range, 2 * (uint32_t)probability);

    if (encoding)
        zpz_zp_encode_part(&coder->encoder, part, bit);
    else if (branches)
        bit = zpz_zp_decode_part_branching(&coder->decoder, part);
    else
        bit = zpz_zp_decode_part(&coder->decoder, part);
    return bit;
}

/* The frequencies of the bytes that a rank has yet to pass, as the decisions go down the list. */
struct odds_state {
    by_scale behind;
    unsigned place; /* The first that counts in `behind`. */
    uint32_t own_logs[SCALES];
    unsigned odds[SCALES];
};

/*
 * The odds that the run's byte comes again before all the bytes behind some place in the list are
 * about its frequency against theirs. For each width, that place is the middle of its ranks.
 */
static ALWAYS_INLINE void update_odds(const struct run_coder *coder, struct odds_state *odds_state,
                                      unsigned width)
{
    const struct frequencies *frequencies = &coder->model->frequencies;
    uint32_t logs[SCALES];

    for (; odds_state->place < (3U << width) / 2 + (width == 0); odds_state->place++)
        odds_state->behind -= frequencies->of[coder->list[odds_state->place]];
    log_frequencies(frequencies, odds_state->behind, logs);
#pragma GCC unroll 3
    for (unsigned scale = 0; scale < SCALES; scale++)
        odds_state->odds[scale] = (unsigned)clamp_int(
            ((int)(logs[scale] - odds_state->own_logs[scale]) >> 6) + 24, 0, ODDS_STEPS - 1);
}

/* The odds on each time scale choose more logits for this one decision. */
static ALWAYS_INLINE bool decide_with_odds(struct run_coder *coder,
                                           const struct odds_state *odds_state, const int16_t *sums,
                                           int16_t *probabilities, unsigned lane, bool bit,
                                           bool encoding)
{
    int16_t(*by_odds)[ODDS_STEPS] = coder->model->by_odds[lane];
    int sum = sums[lane];

#pragma GCC unroll 3
    for (unsigned scale = 0; scale < SCALES; scale++)
        sum += by_odds[scale][odds_state->odds[scale]];

    int probability = squash(clamp_int(sum, INT16_MIN, INT16_MAX));

    probabilities[lane] = (int16_t)probability;
    bit = code_decision(coder, probability, bit, lane < WIDTH_LANES, encoding);

    int change = (((INT16_MAX & -(int)bit) - probability) * ODDS_RATE + 0x4000) >> 15;

#pragma GCC unroll 3
    for (unsigned scale = 0; scale < SCALES; scale++)
        by_odds[scale][odds_state->odds[scale]] =
            (int16_t)(by_odds[scale][odds_state->odds[scale]] + change);
    return bit;
}

/* With odds, `probabilities` is changed to what the decisions really used. */
static ALWAYS_INLINE unsigned code_decisions(struct run_coder *coder, int16_t *probabilities,
                                             struct odds_state *odds_state, const int16_t *sums,
                                             unsigned class, bool encoding)
{
    unsigned width = 0;

#pragma GCC unroll 8
    for (; width < WIDTH_LANES; width++) {
        bool wider = class > 2 * width;

        if (odds_state != NULL && width < COMPARED_WIDTHS) {
            update_odds(coder, odds_state, width);
            wider =
                decide_with_odds(coder, odds_state, sums, probabilities, width, wider, encoding);
        } else {
            wider = code_decision(coder, probabilities[width], wider, true, encoding);
        }
        if (!wider)
            break;
    }
    if (width == 0 || width == WIDTH_LANES)
        return width == 0 ? 0 : LAST_CLASS;

    unsigned lane = WIDTH_LANES + width;
    bool upper = class % 2 == 0;

    if (odds_state != NULL && width < COMPARED_WIDTHS)
        return 2 * width - 1 +
               decide_with_odds(coder, odds_state, sums, probabilities, lane, upper, encoding);
    return 2 * width - 1 + code_decision(coder, probabilities[lane], upper, false, encoding);
}

static ALWAYS_INLINE struct input input_of(const struct run_coder *coder, bool is_rank,
                                           unsigned rank_class, unsigned number)
{
    return is_rank ? rank_input(&coder->now, number)
                   : length_input(&coder->now, rank_class, number);
}

static ALWAYS_INLINE unsigned code_class(struct run_coder *coder, bool is_rank, unsigned rank_class,
                                         struct odds_state *odds_state, unsigned class,
                                         unsigned inputs, bool encoding)
{
    int16_t *chosen[INPUTS_MAX];
    _Alignas(32) logits probabilities;
    _Alignas(32) logits sums;

#pragma GCC unroll 16
    for (unsigned i = 0; i < inputs; i++) {
        struct input input = input_of(coder, is_rank, rank_class, i);

        chosen[i] = i == PAIR_INPUT ? coder->pair_tables[2 * input.context + is_rank]
                                    : coder->model->tables[table_start(is_rank, i) + input.context];
    }

    lanes sum = lanes_load(chosen[0]);

#pragma GCC unroll 16
    for (unsigned i = 1; i < inputs; i++)
        sum = lanes_add(sum, lanes_load(chosen[i]));

    lanes expected = lanes_squash(sum);

    lanes_store(probabilities, expected);
    if (odds_state != NULL)
        lanes_store(sums, sum);
    class = code_decisions(coder, probabilities, odds_state, sums, class, encoding);
    if (odds_state != NULL)
        expected = lanes_load(probabilities);

    lanes made = lanes_load(coder->model->decision_masks[class]);
    lanes error =
        lanes_and(lanes_subtract(lanes_load(coder->model->targets[class]), expected), made);

    error = lanes_scale(error, (int16_t)(coder->rate_scale >> 16));

#pragma GCC unroll 16
    for (unsigned i = 0; i < inputs; i++) {
        struct input input = input_of(coder, is_rank, rank_class, i);
        lanes old = lanes_load(chosen[i]);

        if (input.weight_decay != 0)
            old = lanes_subtract(old, lanes_scale(lanes_and(old, made), input.weight_decay));
        lanes_store(chosen[i], lanes_add(old, lanes_scale(error, input.rate)));
    }
    return class;
}

/* The first low bits have counters, which hold how far a probability is from one half. */
static ALWAYS_INLINE uint32_t code_low_bits(struct run_coder *coder, bool is_rank, unsigned class,
                                            uint32_t number, unsigned inputs, bool encoding)
{
    struct number_class kind = (is_rank ? rank_classes : length_classes)[class];
    int16_t *counters = coder->model->low_bits[is_rank][class];
    uint32_t node = 1;

    for (unsigned left = kind.low_bits; left-- > 0;) {
        bool bit = (number - kind.base) >> left & 1;

        if (MODELS_LOW_BITS(inputs) && node < 1 << MODELLED_LOW_BITS) {
            bit = code_decision(coder, 0x4000 + counters[node] / 2, bit, false, encoding);
            counters[node] =
                (int16_t)(counters[node] +
                          (((bit ? 0x7E00 : -0x7E00) - counters[node]) >> LOW_BIT_RATE));
        } else {
            bit = code_decision(coder, 0x4000, bit, false, encoding);
        }
        node = 2 * node + bit;
    }
    return kind.base + node - (1U << kind.low_bits);
}

static ALWAYS_INLINE struct odds_state start_odds(struct run_coder *coder)
{
    const struct frequencies *frequencies = &coder->model->frequencies;
    struct odds_state odds_state = {.behind = frequencies->total};
    uint32_t all_logs[SCALES];

    log_frequencies(frequencies, frequencies->of[coder->now.byte], odds_state.own_logs);
    log_frequencies(frequencies, frequencies->total, all_logs);
#pragma GCC unroll 3
    for (unsigned scale = 0; scale < SCALES; scale++)
        coder->now.shares[scale] =
            min_unsigned((all_logs[scale] - odds_state.own_logs[scale]) >> 6, 31);
    return odds_state;
}

static ALWAYS_INLINE struct run code_run(struct run_coder *coder, struct run run, unsigned inputs,
                                         bool encoding)
{
    struct run_context *now = &coder->now;
    struct odds_state odds_state;

    now->own = coder->model->of_byte[now->byte];
    now->next = coder->model->of_byte[now->next_byte];
    if (COMPARES_FREQUENCIES(inputs))
        odds_state = start_odds(coder);

    unsigned rank_class =
        code_class(coder, true, 0, COMPARES_FREQUENCIES(inputs) ? &odds_state : NULL,
                   class_of(run.rank), inputs, encoding);

    run.rank = code_low_bits(coder, true, rank_class, run.rank, inputs, encoding);

    unsigned length_class =
        code_class(coder, false, rank_class, NULL, class_of(run.length), inputs, encoding);

    run.length = code_low_bits(coder, false, length_class, run.length, inputs, encoding);
    coder->model->of_byte[now->byte] = after_run(now->own, rank_class, length_class);
    now->all = (struct history){now->all.ranks << 2 | coarse(rank_class),
                                now->all.lengths << 2 | coarse(length_class),
                                moving_average(now->all.mean_length, length_class, 3)};
    coder->rate_scale -=
        (coder->rate_scale - ((uint32_t)final_rate_scales[inputs] << 25)) >> RATE_DECAY_SHIFT;
    if (COMPARES_FREQUENCIES(inputs))
        count_run(&coder->model->frequencies, now->byte, length_class);
    return run;
}

static ALWAYS_INLINE size_t encode_by_mixing(const struct zpz_qlfc *runs, uint8_t *out,
                                             size_t capacity, unsigned inputs)
{
    struct zpz_mtf_list list = runs->list;
    struct run_coder coder = start_run_coder(runs, list.bytes, inputs);
    const uint8_t *end = runs->transform + runs->size;
    const uint8_t *ranks = runs->ranks;

    zpz_zp_encoder_init(&coder.encoder, out, capacity);
    for (const uint8_t *next = runs->transform; next < end;) {
        struct run run = read_run(next, end, &ranks);

        coder.now.byte = *next;
        coder.now.next_byte = list.bytes[1];
        code_run(&coder, run, inputs, true);
        if (inputs > PAIR_INPUT) /* The earlier inputs need neither next_byte nor the list. */
            mtf_send_back(list.bytes, run.rank);
        next += run.length;
    }
    return zpz_zp_encoder_finish(&coder.encoder);
}

static ALWAYS_INLINE bool decode_by_mixing(const struct zpz_qlfc *runs, const uint8_t *in,
                                           size_t in_size, unsigned inputs)
{
    struct zpz_mtf_list list = runs->list;
    struct run_coder coder = start_run_coder(runs, list.bytes, inputs);
    uint8_t *next = runs->transform;

    zpz_zp_decoder_init(&coder.decoder, in, in_size);
    for (size_t left = runs->size; left > 0;) {
        coder.now.byte = list.bytes[0];
        coder.now.next_byte = list.bytes[1];

        struct run run = code_run(&coder, (struct run){0, 0}, inputs, false);

        if (UNLIKELY(run.length > left || zpz_zp_decoder_overran(&coder.decoder)))
            return false;
        mtf_send_back(list.bytes, run.rank);
        write_run(next, (uint8_t)coder.now.byte, run.length);
        next += run.length;
        left -= run.length;
    }
    return true;
}

#endif
