/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Model 0. A class is coded in one step, from the mean of two adaptive distributions that each fill
 * a vector. Ranks and lengths have an rANS state each. No context waits for the run before, so the
 * processor overlaps several runs.
 */

#ifndef ZPZ_BLOCKSORT_RUNS_VECTOR_CODER_H
#define ZPZ_BLOCKSORT_RUNS_VECTOR_CODER_H

#include "blocksort/runs/series.h"
#include "entropy/rans.h"

/* An rANS encoder works backward, so runs are coded in batches. */
#define BATCH_RUNS ((size_t)16384)

/* A distribution holds each class's start. The mean gets 1 more for each class, to keep all alive. */
#define START_MAX ((int16_t)(RANS_TOTAL - 16))

#define RANK_RATE_BY_MEAN   300
#define RANK_RATE_BY_BYTE   1500
#define LENGTH_RATE_BY_MEAN 200
#define LENGTH_RATE_BY_BYTE 700

struct distributions {
    int16_t by_mean[32 * 4][16];
    int16_t by_byte[256][16];
};

struct vector_model {
    struct distributions ranks;
    struct distributions lengths;
    int16_t goals[16][16];
    int16_t floors[16];
    uint16_t mean_rank[256];
    uint16_t mean_length[256];
};

struct forecast {
    int16_t *by_mean;
    int16_t *by_byte;
    lanes starts;
};

static struct vector_model *start_vector_model(uint8_t **scratch)
{
    static const int16_t prior[16] = {0,     11000, 16000, 19000, 22500, 24700, 27000, 28300,
                                      29700, 30500, 31300, 31700, 32100, 32300, 32550, 32700};
    struct vector_model *model = scratch_take(scratch, sizeof *model);

    for (size_t i = 0; i < COUNT_OF(model->ranks.by_mean); i++)
        memcpy(model->ranks.by_mean[i], prior, sizeof prior);
    for (size_t i = 0; i < COUNT_OF(model->ranks.by_byte); i++)
        memcpy(model->ranks.by_byte[i], prior, sizeof prior);
    model->lengths = model->ranks;
    for (int16_t lane = 0; lane < 16; lane++) {
        for (int seen = 0; seen < 16; seen++)
            model->goals[seen][lane] = (int16_t)(lane > seen ? START_MAX : 0);
        model->floors[lane] = lane;
    }
    memset(model->mean_rank, 0, sizeof model->mean_rank);
    memset(model->mean_length, 0, sizeof model->mean_length);
    return model;
}

static ALWAYS_INLINE struct forecast forecast_of(const struct vector_model *model,
                                                 struct distributions *kind, unsigned context,
                                                 uint8_t byte)
{
    struct forecast forecast = {.by_mean = kind->by_mean[context], .by_byte = kind->by_byte[byte]};

    forecast.starts =
        lanes_add(lanes_mean(lanes_load(forecast.by_mean), lanes_load(forecast.by_byte)),
                  lanes_load(model->floors));
    return forecast;
}

static ALWAYS_INLINE void approach(int16_t *distribution, lanes goal, int16_t rate)
{
    lanes starts = lanes_load(distribution);

    lanes_store(distribution, lanes_add(starts, lanes_scale(lanes_subtract(goal, starts), rate)));
}

/* Both directions learn the class's slice of the total here. `bounds` ends in that total. */
static ALWAYS_INLINE struct rans_step settle(const struct vector_model *model,
                                             struct forecast forecast, unsigned class,
                                             uint16_t *bounds, bool is_rank)
{
    lanes goal = lanes_load(model->goals[class]);

    lanes_store((int16_t *)bounds, forecast.starts);
    approach(forecast.by_mean, goal, is_rank ? RANK_RATE_BY_MEAN : LENGTH_RATE_BY_MEAN);
    approach(forecast.by_byte, goal, is_rank ? RANK_RATE_BY_BYTE : LENGTH_RATE_BY_BYTE);
    return (struct rans_step){.start = bounds[class],
                              .width = (uint16_t)(bounds[class + 1] - bounds[class]),
                              .raw_bits = (is_rank ? rank_classes : length_classes)[class].low_bits};
}

/* Encodes the number into a step, or decodes one from a state. Returns the number. */
static ALWAYS_INLINE uint32_t code_vector_number(struct vector_model *model, uint8_t byte,
                                                 bool is_rank, uint32_t number, uint16_t *bounds,
                                                 struct rans_step *step, uint64_t *state)
{
    const struct number_class *classes = is_rank ? rank_classes : length_classes;
    uint16_t *mean = is_rank ? &model->mean_rank[byte] : &model->mean_length[byte];
    uint16_t other = is_rank ? model->mean_length[byte] : model->mean_rank[byte];
    unsigned context = 4 * level_of(*mean) + min_unsigned(other >> 8U, 3);
    struct forecast forecast =
        forecast_of(model, is_rank ? &model->ranks : &model->lengths, context, byte);
    unsigned class =
        state == NULL ? class_of(number) : lanes_last_at_most(forecast.starts, rans_slot(*state));

    *step = settle(model, forecast, class, bounds, is_rank);
    *mean = follow(*mean, class, is_rank ? 1 : 2);
    if (state != NULL)
        return classes[class].base + rans_decode(state, *step);
    step->raw = (uint16_t)(number - classes[class].base);
    return number;
}

/* Returns the batch's bytes, which end at `end`. */
static uint8_t *pack_batch(const struct rans_step *steps, size_t count, uint8_t *end)
{
    uint64_t ranks = RANS_FIRST_STATE;
    uint64_t lengths = RANS_FIRST_STATE;

    for (; count > 0; count -= 2) {
        rans_encode(&lengths, steps[count - 1], &end);
        rans_encode(&ranks, steps[count - 2], &end);
    }
    store_le64(end - 8, lengths);
    store_le64(end - 16, ranks);
    return end - 16;
}

static size_t encode_by_vectors(const struct zpz_runs *runs, uint8_t *out, size_t capacity)
{
    uint8_t *scratch = runs->scratch;
    struct vector_model *model = start_vector_model(&scratch);
    size_t step_count = 2 * min_size(runs->size, BATCH_RUNS);
    struct rans_step *steps = scratch_take(&scratch, step_count * sizeof *steps);
    uint8_t *packed_end = scratch + 16 + 4 * step_count;
    const uint8_t *end = runs->transform + runs->size;
    const uint8_t *ranks = runs->ranks;
    _Alignas(64) uint16_t bounds[17] = {[16] = RANS_TOTAL};
    size_t written = 0;

    for (const uint8_t *next = runs->transform; next < end;) {
        size_t count = 0;

        for (; count < step_count && next < end; count += 2) {
            struct run run = read_run(next, end, &ranks);
            uint8_t byte = *next;

            code_vector_number(model, byte, true, run.rank, bounds, &steps[count], NULL);
            code_vector_number(model, byte, false, run.length, bounds, &steps[count + 1], NULL);
            next += run.length;
        }

        const uint8_t *packed = pack_batch(steps, count, packed_end);
        size_t size = (size_t)(packed_end - packed);

        if (size > capacity - written)
            return capacity + 1;
        memcpy(out + written, packed, size);
        written += size;
    }
    return written;
}

/* May read 16 bytes past the input. */
static bool decode_by_vectors(const struct zpz_runs *runs, const uint8_t *in, size_t in_size)
{
    uint8_t *scratch = runs->scratch;
    struct vector_model *model = start_vector_model(&scratch);
    struct zpz_run_queue queue = runs->queue;
    const uint8_t *in_end = in + in_size;
    uint8_t *next = runs->transform;
    size_t left = runs->size;
    _Alignas(64) uint16_t bounds[17] = {[16] = RANS_TOTAL};

    while (left > 0) {
        uint64_t ranks = load_le64(in);
        uint64_t lengths = load_le64(in + 8);

        in += 16;
        for (size_t count = BATCH_RUNS; count > 0 && left > 0; count--) {
            uint8_t byte = queue.bytes[0];
            struct rans_step step;
            uint32_t rank = code_vector_number(model, byte, true, 0, bounds, &step, &ranks);
            uint32_t length = code_vector_number(model, byte, false, 0, bounds, &step, &lengths);

            if (UNLIKELY(in > in_end || length > left))
                return false;
            rans_refill(&ranks, &in);
            rans_refill(&lengths, &in);
            queue_send_back(queue.bytes, rank);
            write_run(next, byte, length);
            next += length;
            left -= length;
        }
        if (in > in_end || ranks != RANS_FIRST_STATE || lengths != RANS_FIRST_STATE)
            return false;
    }
    return in == in_end;
}

#endif
