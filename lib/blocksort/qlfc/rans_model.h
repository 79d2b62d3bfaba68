/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Model 0. A class is coded in one step, from the mean of two adaptive distributions that each fill
 * a vector. Ranks and lengths have an rANS state each. No context waits for the run before, so the
 * processor overlaps several runs.
 */

#ifndef ZPZ_BLOCKSORT_QLFC_RANS_MODEL_H
#define ZPZ_BLOCKSORT_QLFC_RANS_MODEL_H

#include "blocksort/qlfc/runs.h"
#include "entropy/rans.h"

/* An rANS encoder works backward, so runs are coded in batches. */
#define BATCH_RUNS ((size_t)16384)

/* A distribution holds the start of each class. Its goals keep every class at least 1 wide. */
#define FREE_TOTAL (RANS_TOTAL - 16)

#define RANK_RATE_BY_MEAN   300
#define RANK_RATE_BY_BYTE   1500
#define LENGTH_RATE_BY_MEAN 200
#define LENGTH_RATE_BY_BYTE 700

/* A mean of classes, in quarters. */
#define MEAN_COUNT 64

struct vector_model {
    int16_t by_byte[256][2][16];
    int16_t by_mean[2][MEAN_COUNT][16];
    int16_t goals[16][16];
    uint16_t bounds[32]; /* The starts at hand, and then the total. */
    struct number_class classes[2][16];
    uint8_t means[256][2];
};

static struct vector_model *start_vector_model(uint8_t **scratch)
{
    static const int16_t prior[16] = {0,     11000, 16000, 19000, 22500, 24700, 27000, 28300,
                                      29700, 30500, 31300, 31700, 32100, 32300, 32550, 32700};
    struct vector_model *model = scratch_take(scratch, sizeof *model);

    for (size_t is_rank = 0; is_rank < 2; is_rank++) {
        for (size_t byte = 0; byte < 256; byte++)
            memcpy(model->by_byte[byte][is_rank], prior, sizeof prior);
        for (size_t mean = 0; mean < MEAN_COUNT; mean++)
            memcpy(model->by_mean[is_rank][mean], prior, sizeof prior);
        memcpy(model->classes[is_rank], is_rank ? rank_classes : length_classes,
               sizeof rank_classes);
    }
    for (unsigned seen = 0; seen < 16; seen++)
        for (unsigned lane = 0; lane < 16; lane++)
            model->goals[seen][lane] = (int16_t)(lane + (lane > seen ? FREE_TOTAL : 0));
    model->bounds[16] = RANS_TOTAL;
    memset(model->means, 0, sizeof model->means);
    return model;
}

static ALWAYS_INLINE lanes approach(lanes starts, lanes goal, int16_t rate)
{
    return lanes_add(starts, lanes_scale(lanes_subtract(goal, starts), rate));
}

/* Turns the number into a step, or with a state decodes one. Returns the number. */
static ALWAYS_INLINE size_t code_vector_number(struct vector_model *model, size_t byte,
                                               bool is_rank, size_t number, struct rans_step *step,
                                               uint64_t *state)
{
    size_t mean = model->means[byte][is_rank];
    lanes by_mean = lanes_load(model->by_mean[is_rank][mean]);
    lanes by_byte = lanes_load(model->by_byte[byte][is_rank]);
    lanes starts = lanes_mean(by_mean, by_byte);
    size_t class =
        state == NULL ? class_of((uint32_t)number) : lanes_last_at_most(starts, rans_slot(*state));

    /* The decoder makes the same goal from the slot, so that learning need not wait for the class.
     */
    lanes goal = state == NULL
                     ? lanes_load(model->goals[class])
                     : lanes_add(lanes_load(model->goals[LAST_CLASS]),
                                 lanes_where_above(starts, rans_slot(*state), FREE_TOTAL));

    lanes_store((int16_t *)model->bounds, starts);
    lanes_store(model->by_mean[is_rank][mean],
                approach(by_mean, goal, is_rank ? RANK_RATE_BY_MEAN : LENGTH_RATE_BY_MEAN));
    lanes_store(model->by_byte[byte][is_rank],
                approach(by_byte, goal, is_rank ? RANK_RATE_BY_BYTE : LENGTH_RATE_BY_BYTE));
    model->means[byte][is_rank] = (uint8_t)(is_rank ? mean / 2 + 2 * class : 3 * mean / 4 + class);

    const struct number_class *kind = &model->classes[is_rank][class];

    if (state != NULL)
        return kind->base +
               rans_decode(state, model->bounds[class], model->bounds[class + 1], kind->low_bits);
    memcpy(step->bounds, &model->bounds[class], sizeof step->bounds);
    step->raw_bits = kind->low_bits;
    step->raw = (uint16_t)(number - kind->base);
    return number;
}

/* Turns a batch's steps into bytes, from the last run to the first. */
struct packer {
    const struct rans_step *steps;
    size_t left;
    uint64_t ranks;
    uint64_t lengths;
    uint8_t *out;
};

static ALWAYS_INLINE void pack_run(struct packer *packer)
{
    packer->left -= 2;
    rans_encode(&packer->lengths, packer->steps[packer->left + 1], &packer->out);
    rans_encode(&packer->ranks, packer->steps[packer->left], &packer->out);
}

/* Returns the start of the batch's bytes. */
static ALWAYS_INLINE const uint8_t *finish_packing(struct packer *packer)
{
    while (packer->left > 0)
        pack_run(packer);
    store_le64(packer->out - 8, packer->lengths);
    store_le64(packer->out - 16, packer->ranks);
    return packer->out - 16;
}

/* Packing waits on its divisions, so each batch is packed while the next is modelled. */
static size_t encode_by_vectors(const struct zpz_qlfc *runs, uint8_t *out, size_t capacity)
{
    uint8_t *scratch = runs->scratch;
    struct vector_model *model = start_vector_model(&scratch);
    size_t step_count = 2 * min_size(runs->size, BATCH_RUNS);
    struct rans_step *both_batches = scratch_take(&scratch, 2 * step_count * sizeof *both_batches);
    uint8_t *packed_end = scratch + 16 + 4 * step_count;
    const uint8_t *next = runs->transform;
    const uint8_t *end = next + runs->size;
    const uint8_t *ranks = runs->ranks;
    struct packer packer = {0};
    size_t written = 0;

    for (size_t batch = 0; next < end || packer.left > 0; batch++) {
        struct rans_step *steps = both_batches + batch % 2 * step_count;
        size_t count = 0;

        /* Only the last batch is short, so the packer has a run for each of these. */
        for (; count < step_count && next < end; count += 2) {
            struct run run = read_run(next, end, &ranks);
            uint8_t byte = *next;

            if (batch > 0)
                pack_run(&packer);
            code_vector_number(model, byte, true, run.rank, &steps[count], NULL);
            code_vector_number(model, byte, false, run.length, &steps[count + 1], NULL);
            next += run.length;
        }
        if (batch > 0) {
            const uint8_t *packed = finish_packing(&packer);
            size_t size = (size_t)(packed_end - packed);

            if (size > capacity - written)
                return capacity + 1;
            memcpy(out + written, packed, size);
            written += size;
        }
        packer = (struct packer){steps, count, RANS_FIRST_STATE, RANS_FIRST_STATE, packed_end};
    }
    return written;
}

static bool decode_by_vectors(const struct zpz_qlfc *runs, const uint8_t *in, size_t in_size)
{
    uint8_t *scratch = runs->scratch;
    struct vector_model *model = start_vector_model(&scratch);
    struct zpz_mtf_list queue = runs->queue;
    const uint8_t *in_end = in + in_size;
    uint8_t *next = runs->transform;
    size_t left = runs->size;
    uint8_t byte = queue.bytes[0];

    while (left > 0) {
        if (in_end - in < 16)
            return false;

        uint64_t ranks = load_le64(in);
        uint64_t lengths = load_le64(in + 8);

        in += 16;
        for (size_t count = BATCH_RUNS; count > 0 && left > 0; count--) {
            /* Read before the queue moves, so that the next run need not wait for this rank. */
            uint8_t second = queue.bytes[1];
            size_t rank = code_vector_number(model, byte, true, 0, NULL, &ranks);
            size_t length = code_vector_number(model, byte, false, 0, NULL, &lengths);

            if (UNLIKELY(length > left) || !rans_refill(&ranks, &in, in_end) ||
                !rans_refill(&lengths, &in, in_end))
                return false;
            write_run(next, byte, length);
            next += length;
            left -= length;
            if (LIKELY(rank != 0)) {
                queue_send_back(queue.bytes, (unsigned)rank);
                byte = second;
            }
        }
        if (ranks != RANS_FIRST_STATE || lengths != RANS_FIRST_STATE)
            return false;
    }
    return in == in_end;
}

#endif
