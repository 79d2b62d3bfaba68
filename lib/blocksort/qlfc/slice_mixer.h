/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * The mixer of models 6 to 8. It is the logistic regression of mixing_model.h with leaner contexts,
 * and with a class in unary: decision i says whether the class is above i.
 *
 * The contexts and rates are a part of the format. docs/spec/bwt.md says where they come from.
 */

#ifndef ZPZ_BLOCKSORT_QLFC_SLICE_MIXER_H
#define ZPZ_BLOCKSORT_QLFC_SLICE_MIXER_H

#include "blocksort/qlfc/classes.h"
#include "blocksort/qlfc/qlfc.h"

/* Each model uses the first so many inputs. */
static const uint8_t slice_input_counts[] = {3, 4, 6};

#define SLICE_INPUTS_MAX 6

/* The first and the last input should follow recent data. */
#define HAS_WEIGHT_DECAY(input) ((input) == 0 || (input) == SLICE_INPUTS_MAX - 1)

/* Tables a power of two apart would share the same few sets of the cache. */
#define SLICE_TABLE_SIZE (256 + 22)

/* The rates change after so many runs. */
#define RATE_STEP_RUNS  256
#define RATE_STEP_SHIFT 6
#define FULL_RATE_SCALE 0x10000U

/* The arrays are for lengths, and then for ranks. */
struct slice_rates {
    uint16_t final_scale;
    uint16_t rates[2][SLICE_INPUTS_MAX];
    uint16_t decays[2][SLICE_INPUTS_MAX];
};

static const struct slice_rates slice_rates[] = {
#include "blocksort/qlfc/slice_rates.inc"
};

typedef int16_t class_logits[16];

/* Contexts are kept times the size of their logits, which saves a shift at each use. */
#define CONTEXT_UNIT sizeof(class_logits)

struct class_history {
    uint16_t mean;     /* 64 times the running mean. */
    uint16_t last_two; /* As a context. */
};

struct slice_mixer {
    class_logits tables[2][SLICE_INPUTS_MAX][SLICE_TABLE_SIZE];
    class_logits targets[16];
    class_logits decision_masks[16];
    class_logits rates[2][SLICE_INPUTS_MAX];
    class_logits decays[2][SLICE_INPUTS_MAX];
    struct class_history of_byte[256][2];
    uint8_t coarse[16];
    uint32_t rate_scale;
};

/* Two bits for each of the last three lengths, and for the last three ranks. */
typedef size_t recent_classes[2];

struct mixture {
    size_t contexts[SLICE_INPUTS_MAX];
    lanes expected;
};

static void start_slice_mixer(struct slice_mixer *mixer, const struct slice_rates *rates)
{
    memset(mixer, 0, sizeof *mixer);
    for (unsigned class = 0; class < 16; class ++) {
        for (unsigned lane = 0; lane <= class && lane < LAST_CLASS; lane++) {
            mixer->decision_masks[class][lane] = -1;
            mixer->targets[class][lane] = lane < class ? INT16_MAX : 0;
        }
        mixer->coarse[class] = (uint8_t)((class > 0) + (class > 2) + (class > 5));
    }
    for (size_t is_rank = 0; is_rank < 2; is_rank++)
        for (size_t i = 0; i < SLICE_INPUTS_MAX; i++)
            lanes_store(mixer->decays[is_rank][i], lanes_fill((int16_t)rates->decays[is_rank][i]));
    mixer->rate_scale = FULL_RATE_SCALE;
}

static void step_rates(struct slice_mixer *mixer, const struct slice_rates *rates)
{
    for (size_t is_rank = 0; is_rank < 2; is_rank++)
        for (size_t i = 0; i < SLICE_INPUTS_MAX; i++)
            lanes_store(mixer->rates[is_rank][i],
                        lanes_fill((int16_t)(rates->rates[is_rank][i] * mixer->rate_scale >> 16)));
    mixer->rate_scale -= (mixer->rate_scale - rates->final_scale) >> RATE_STEP_SHIFT;
}

static ALWAYS_INLINE size_t by_mean(struct class_history history)
{
    return history.mean & 31 * CONTEXT_UNIT;
}

static ALWAYS_INLINE size_t by_last(struct class_history history)
{
    return history.last_two & 15 * CONTEXT_UNIT;
}

static ALWAYS_INLINE struct mixture rank_contexts(const struct slice_mixer *mixer,
                                                  const recent_classes recent, size_t byte)
{
    const struct class_history *own = mixer->of_byte[byte];

    return (struct mixture){.contexts = {byte * CONTEXT_UNIT, by_mean(own[true]),
                                         recent[true] * CONTEXT_UNIT, by_mean(own[false]),
                                         own[true].last_two, 0}};
}

/* The run's own rank is the byte's last. */
static ALWAYS_INLINE struct mixture length_contexts(const struct slice_mixer *mixer,
                                                    const recent_classes recent, size_t byte)
{
    const struct class_history *own = mixer->of_byte[byte];

    return (struct mixture){.contexts = {byte * CONTEXT_UNIT, by_mean(own[false]),
                                         by_last(own[false]) * 16 + by_last(own[true]),
                                         recent[false] * CONTEXT_UNIT, own[true].last_two, 0}};
}

static ALWAYS_INLINE int16_t *logits_of(struct slice_mixer *mixer, const struct mixture *mixture,
                                        bool is_rank, size_t input)
{
    uint8_t *in_first_table = (uint8_t *)mixer->tables + mixture->contexts[input];

    return (int16_t *)(void *)(in_first_table + (is_rank ? sizeof mixer->tables[0] : 0) +
                               input * sizeof mixer->tables[0][0]);
}

static ALWAYS_INLINE void mix(struct slice_mixer *mixer, struct mixture *mixture, bool is_rank,
                              unsigned inputs)
{
    lanes sum = lanes_load(logits_of(mixer, mixture, is_rank, 0));

#pragma GCC unroll 8
    for (size_t i = 1; i < inputs; i++)
        sum = lanes_add(sum, lanes_load(logits_of(mixer, mixture, is_rank, i)));
    mixture->expected = lanes_squash(sum);
}

static ALWAYS_INLINE void learn(struct slice_mixer *mixer, const struct mixture *mixture,
                                bool is_rank, size_t class, unsigned inputs)
{
    lanes made = lanes_load(mixer->decision_masks[class]);
    lanes error =
        lanes_and(lanes_subtract(lanes_load(mixer->targets[class]), mixture->expected), made);

#pragma GCC unroll 8
    for (size_t i = 0; i < inputs; i++) {
        int16_t *place = logits_of(mixer, mixture, is_rank, i);
        lanes old = lanes_load(place);

        if (HAS_WEIGHT_DECAY(i))
            old = lanes_subtract(
                old, lanes_multiply(lanes_and(old, made), lanes_load(mixer->decays[is_rank][i])));
        lanes_store(place,
                    lanes_add(old, lanes_multiply(error, lanes_load(mixer->rates[is_rank][i]))));
    }
}

static ALWAYS_INLINE void note_class(struct slice_mixer *mixer, recent_classes recent, size_t byte,
                                     bool is_rank, size_t class)
{
    struct class_history *own = &mixer->of_byte[byte][is_rank];

    own->mean = (uint16_t)(own->mean - own->mean / 8U + 8 * class);
    own->last_two = (uint16_t)(by_last(*own) * 16 + class * CONTEXT_UNIT);
    recent[is_rank] = (recent[is_rank] * 4 + mixer->coarse[class]) % 64;
}

#endif
