/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * The inputs of the mixing model: what it remembers of the runs so far, and the contexts made of
 * that.
 *
 * The contexts, rates and decays are a part of the format. docs/spec/bwt.md says where they come
 * from.
 */

#ifndef ZPZ_BLOCKSORT_QLFC_MIXING_INPUTS_H
#define ZPZ_BLOCKSORT_QLFC_MIXING_INPUTS_H

#include "blocksort/qlfc/classes.h"

#define INPUTS_MAX 12

/* The time scales over which the bytes' frequencies are followed. */
#define SCALES 3

/*
 * Model m uses the first input_counts[m] inputs, which the specification numbers from 1. The last
 * model also compares frequencies. container/block/levels.c gives each level its model.
 */
static const uint8_t input_counts[] = {0, 2, 3, 5, 8, INPUTS_MAX};

/*
 * All learning rates are scaled by a factor that decays from 1 toward this many 64ths. With fewer
 * inputs, each must learn faster.
 */
static const uint8_t final_rate_scales[INPUTS_MAX + 1] = {
    [2] = 32, [3] = 22, [5] = 14, [8] = 9, [12] = 6};

#define RATE_DECAY_SHIFT 12

#define COMPARES_FREQUENCIES(inputs) ((inputs) == INPUTS_MAX)
#define MODELS_LOW_BITS(inputs)      ((inputs) > 2)

struct byte_history {
    uint8_t ranks;   /* The classes of the last two. */
    uint8_t lengths; /* The same. */
    uint16_t mean_rank;
    uint16_t mean_length;
};

struct history {
    uint32_t ranks; /* Two bits for each of the last runs. */
    uint32_t lengths;
    uint16_t mean_length;
};

/* One number for each time scale, and a spare. */
typedef uint32_t by_scale __attribute__((vector_size(16)));

/* Old runs fade because each new one weighs more. */
struct frequencies {
    by_scale of[256];
    by_scale total;
    by_scale run_weight;
};

struct input {
    unsigned context;
    int16_t rate;
    int16_t weight_decay;
};

struct run_context {
    unsigned byte;
    unsigned next_byte;
    unsigned pair_mask;
    struct byte_history own;
    struct byte_history next;
    struct history all;
    unsigned shares[SCALES]; /* Of this byte among the recent runs, from 0 to 31. */
};

static ALWAYS_INLINE unsigned coarse(unsigned class)
{
    return min_unsigned((class + 1) / 2, 3);
}

/* The contexts of an ordinary input, of the last input, and of the input for byte pairs. */
#define CONTEXTS_MAX      256U
#define LAST_CONTEXTS_MAX 1024U
#define PAIR_CONTEXTS_MAX 8192U
#define PAIR_INPUT        6

static ALWAYS_INLINE unsigned pair_context(const struct run_context *now)
{
    return (now->byte * 0x3B5U + now->next_byte * 0x21U) & now->pair_mask;
}

/* Each input is its context, its learning rate and its weight decay. */
static ALWAYS_INLINE struct input rank_input(const struct run_context *now, unsigned number)
{
    switch (number) {
    case 0:
        return (struct input){mean_context(now->own.mean_rank), 320, 0};
    case 1:
        return (struct input){now->byte, 960, 29};
    case 2:
        return (struct input){now->all.ranks & 63, 320, 0};
    case 3:
        return (struct input){mean_context(now->own.mean_length), 720, 0};
    case 4:
        return (struct input){now->own.ranks, 208, 0};
    case 5:
        return (struct input){0, 5400, 3375};
    case 6:
        return (struct input){pair_context(now), 640, 0};
    case 7:
        return (struct input){now->byte, 1600, 1500};
    case 8:
        return (struct input){now->shares[0] / 2 * 16 + now->shares[1] / 2, 208, 0};
    case 9:
        return (struct input){now->shares[1] / 2 * 16 + now->shares[2] / 2, 320, 0};
    case 10:
        return (struct input){mean_context(now->next.mean_rank) / 2 * 16 + (now->next.ranks & 15U),
                              160, 0};
    default:
        return (struct input){now->byte * 4 + (now->all.ranks & 3), 208, 0};
    }
}

static ALWAYS_INLINE struct input length_input(const struct run_context *now, unsigned rank_class,
                                               unsigned number)
{
    switch (number) {
    case 0:
        return (struct input){mean_context(now->own.mean_length) * 4 + (now->all.ranks & 3), 688,
                              0};
    case 1:
        return (struct input){now->byte, 944, 100};
    case 2:
        return (struct input){(now->own.ranks & 15U) * 16 + rank_class, 208, 0};
    case 3:
        return (struct input){now->all.lengths & 63, 240, 0};
    case 4:
        return (struct input){(now->own.lengths & 15U) * 16 + rank_class, 320, 0};
    case 5:
        return (struct input){0, 1200, 666};
    case 6:
        return (struct input){pair_context(now), 480, 0};
    case 7:
        return (struct input){
            mean_context(now->all.mean_length) * 8 + mean_context(now->own.mean_rank) / 4, 360, 0};
    case 8:
        return (struct input){now->shares[0] / 2 * 16 + now->shares[1] / 2, 320, 0};
    case 9:
        return (struct input){now->shares[2] / 2 * 16 + rank_class, 208, 0};
    case 10:
        return (struct input){now->own.lengths, 240, 0};
    default:
        return (struct input){now->byte * 4 + coarse(rank_class), 800, 1000};
    }
}

static ALWAYS_INLINE struct byte_history after_run(struct byte_history own, unsigned rank_class,
                                                   unsigned length_class)
{
    return (struct byte_history){(uint8_t)((unsigned)own.ranks << 4 | rank_class),
                                 (uint8_t)((unsigned)own.lengths << 4 | length_class),
                                 moving_average(own.mean_rank, rank_class, 3),
                                 moving_average(own.mean_length, length_class, 3)};
}

#define FIRST_WEIGHT 1024U
#define RESCALE_FROM (1U << 28)
#define RESCALE_BITS 12

static NEVER_INLINE void rescale(struct frequencies *frequencies)
{
    by_scale is_large = (by_scale)(frequencies->total >= RESCALE_FROM);

    frequencies->run_weight >>= is_large & RESCALE_BITS;
    frequencies->total = (by_scale){0};
    for (unsigned byte = 0; byte < 256; byte++)
        frequencies->total += frequencies->of[byte] >>= is_large & RESCALE_BITS;
}

static ALWAYS_INLINE void count_run(struct frequencies *frequencies, unsigned byte,
                                    unsigned length_class)
{
    const by_scale shift = {2, 5, 9};
    by_scale amount = frequencies->run_weight / 2 * (2 + min_unsigned(length_class, 4));
    by_scale total = frequencies->total + amount;

    frequencies->of[byte] += amount;
    frequencies->total = total;
    frequencies->run_weight += frequencies->run_weight >> shift;
    if (UNLIKELY((total[0] | total[1] | total[2]) >= RESCALE_FROM))
        rescale(frequencies);
}

/* Frequencies of 0 and of next to 0 come out alike. */
static ALWAYS_INLINE void log_frequencies(const struct frequencies *frequencies, by_scale values,
                                          uint32_t logs[SCALES])
{
    values = (values + (frequencies->run_weight >> 7)) | 1;
#pragma GCC unroll 3
    for (unsigned scale = 0; scale < SCALES; scale++)
        logs[scale] = rough_log2(values[scale]);
}

#endif
