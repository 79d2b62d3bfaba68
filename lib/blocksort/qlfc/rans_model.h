/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Model 0: rANS (Duda, 2013) with adaptive CDFs.
 *
 * A CDF over the 16 classes fills one vector, so one comparison finds a class and one
 * multiplication adapts the whole CDF. Each class is coded from the mean of two CDFs: one for the
 * run's byte, and one for the recent classes of that byte. Ranks and lengths have an rANS state
 * each. No context depends on the run just before, so the processor overlaps several runs.
 *
 * The rates and the first CDF are a part of the format. docs/spec/bwt.md says where they come from.
 */

#ifndef ZPZ_BLOCKSORT_QLFC_RANS_MODEL_H
#define ZPZ_BLOCKSORT_QLFC_RANS_MODEL_H

#include "blocksort/qlfc/runs.h"
#include "entropy/rans.h"

/* An rANS encoder works backward, so runs are coded in batches. */
#define BATCH_RUNS ((size_t)16384)

/* A CDF holds the start of each class. The targets that it moves toward keep each 1 wide. */
#define FREE_TOTAL (RANS_TOTAL - 16)

#define RANK_RATE_BY_MEAN   300
#define RANK_RATE_BY_BYTE   1500
#define LENGTH_RATE_BY_MEAN 200
#define LENGTH_RATE_BY_BYTE 700

/* A mean of classes, in quarters. */
#define MEAN_COUNT 64

struct rans_model {
    int16_t by_byte[256][2][16];
    int16_t by_mean[2][MEAN_COUNT][16];
    int16_t targets[16][16];
    uint16_t bounds[32]; /* The CDF at hand, and then the total. */
    struct number_class classes[2][16];
    uint8_t means[256][2];
};

static struct rans_model *start_rans_model(uint8_t **scratch)
{
    static const int16_t first_cdf[16] = {0,     11000, 16000, 19000, 22500, 24700, 27000, 28300,
                                          29700, 30500, 31300, 31700, 32100, 32300, 32550, 32700};
    struct rans_model *model = scratch_take(scratch, sizeof *model);

    for (size_t is_rank = 0; is_rank < 2; is_rank++) {
        for (size_t byte = 0; byte < 256; byte++)
            memcpy(model->by_byte[byte][is_rank], first_cdf, sizeof first_cdf);
        for (size_t mean = 0; mean < MEAN_COUNT; mean++)
            memcpy(model->by_mean[is_rank][mean], first_cdf, sizeof first_cdf);
        memcpy(model->classes[is_rank], is_rank ? rank_classes : length_classes,
               sizeof rank_classes);
    }
    for (unsigned seen = 0; seen < 16; seen++)
        for (unsigned lane = 0; lane < 16; lane++)
            model->targets[seen][lane] = (int16_t)(lane + (lane > seen ? FREE_TOTAL : 0));
    model->bounds[16] = RANS_TOTAL;
    memset(model->means, 0, sizeof model->means);
    return model;
}

static ALWAYS_INLINE lanes adapt_cdf(lanes cdf, lanes target, int16_t rate)
{
    return lanes_add(cdf, lanes_scale(lanes_subtract(target, cdf), rate));
}

/* Turns the number into a step, or with a state decodes one. Returns the number. */
static ALWAYS_INLINE size_t code_rans_number(struct rans_model *model, size_t byte, bool is_rank,
                                             size_t number, struct rans_step *step, uint64_t *state)
{
    size_t mean = model->means[byte][is_rank];
    lanes by_mean = lanes_load(model->by_mean[is_rank][mean]);
    lanes by_byte = lanes_load(model->by_byte[byte][is_rank]);
    lanes cdf = lanes_mean(by_mean, by_byte);
    size_t class =
        state == NULL ? class_of((uint32_t)number) : lanes_last_at_most(cdf, rans_slot(*state));

    /* The decoder makes the target from the slot, so that adapting need not wait for the class. */
    lanes target = state == NULL ? lanes_load(model->targets[class])
                                 : lanes_add(lanes_load(model->targets[LAST_CLASS]),
                                             lanes_where_above(cdf, rans_slot(*state), FREE_TOTAL));

    lanes_store((int16_t *)model->bounds, cdf);
    lanes_store(model->by_mean[is_rank][mean],
                adapt_cdf(by_mean, target, is_rank ? RANK_RATE_BY_MEAN : LENGTH_RATE_BY_MEAN));
    lanes_store(model->by_byte[byte][is_rank],
                adapt_cdf(by_byte, target, is_rank ? RANK_RATE_BY_BYTE : LENGTH_RATE_BY_BYTE));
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
struct batch_writer {
    const struct rans_step *steps;
    size_t left;
    uint64_t ranks;
    uint64_t lengths;
    uint8_t *out;
};

static ALWAYS_INLINE void write_run_steps(struct batch_writer *batch_writer)
{
    batch_writer->left -= 2;
    rans_encode(&batch_writer->lengths, batch_writer->steps[batch_writer->left + 1],
                &batch_writer->out);
    rans_encode(&batch_writer->ranks, batch_writer->steps[batch_writer->left], &batch_writer->out);
}

/* Returns the start of the batch's bytes. */
static ALWAYS_INLINE const uint8_t *finish_batch(struct batch_writer *batch_writer)
{
    while (batch_writer->left > 0)
        write_run_steps(batch_writer);
    store_le64(batch_writer->out - 8, batch_writer->lengths);
    store_le64(batch_writer->out - 16, batch_writer->ranks);
    return batch_writer->out - 16;
}

/* Packing waits on its divisions, so each batch is packed while the next is modelled. */
static size_t encode_by_rans(const struct zpz_qlfc *runs, uint8_t *out, size_t capacity)
{
    uint8_t *scratch = runs->scratch;
    struct rans_model *model = start_rans_model(&scratch);
    size_t step_count = 2 * min_size(runs->size, BATCH_RUNS);
    struct rans_step *both_batches = scratch_take(&scratch, 2 * step_count * sizeof *both_batches);
    size_t packed_size_max = 16 + 4 * step_count; /* Two states, and a word for each step. */
    uint8_t *packed_end = (uint8_t *)scratch_take(&scratch, packed_size_max) + packed_size_max;
    const uint8_t *next = runs->transform;
    const uint8_t *end = next + runs->size;
    const uint8_t *ranks = runs->ranks;
    struct batch_writer batch_writer = {0};
    size_t written = 0;

    for (size_t batch = 0; next < end || batch_writer.left > 0; batch++) {
        struct rans_step *steps = both_batches + batch % 2 * step_count;
        size_t count = 0;

        /* Only the last batch is short, so the batch_writer has a run for each of these. */
        for (; count < step_count && next < end; count += 2) {
            struct run run = read_run(next, end, &ranks);
            uint8_t byte = *next;

            if (batch > 0)
                write_run_steps(&batch_writer);
            code_rans_number(model, byte, true, run.rank, &steps[count], NULL);
            code_rans_number(model, byte, false, run.length, &steps[count + 1], NULL);
            next += run.length;
        }
        if (batch > 0) {
            const uint8_t *packed = finish_batch(&batch_writer);
            size_t size = (size_t)(packed_end - packed);

            if (size > capacity - written)
                return capacity + 1;
            memcpy(out + written, packed, size);
            written += size;
        }
        batch_writer =
            (struct batch_writer){steps, count, RANS_FIRST_STATE, RANS_FIRST_STATE, packed_end};
    }
    return written;
}

static bool decode_by_rans(const struct zpz_qlfc *runs, const uint8_t *in, size_t in_size)
{
    uint8_t *scratch = runs->scratch;
    struct rans_model *model = start_rans_model(&scratch);
    struct zpz_mtf_list list = runs->list;
    const uint8_t *in_end = in + in_size;
    uint8_t *next = runs->transform;
    size_t left = runs->size;
    uint8_t byte = list.bytes[0];

    while (left > 0) {
        if (in_end - in < 16)
            return false;

        uint64_t ranks = load_le64(in);
        uint64_t lengths = load_le64(in + 8);

        in += 16;
        for (size_t count = BATCH_RUNS; count > 0 && left > 0; count--) {
            /* Read before the list moves, so that the next run need not wait for this rank. */
            uint8_t second = list.bytes[1];
            size_t rank = code_rans_number(model, byte, true, 0, NULL, &ranks);
            size_t length = code_rans_number(model, byte, false, 0, NULL, &lengths);

            if (UNLIKELY(length > left) || !rans_refill(&ranks, &in, in_end) ||
                !rans_refill(&lengths, &in, in_end))
                return false;
            write_run(next, byte, length);
            next += length;
            left -= length;
            if (LIKELY(rank != 0)) {
                mtf_send_back(list.bytes, (unsigned)rank);
                byte = second;
            }
        }
        if (ranks != RANS_FIRST_STATE || lengths != RANS_FIRST_STATE)
            return false;
    }
    return in == in_end;
}

#endif
