/* SPDX-License-Identifier: BSD-2-Clause */

/* Joins the stages of block sorting, and lays out the payload. */

#include "blocksort/bwt_method.h"

#include "blocksort/forward_bwt.h"
#include "blocksort/inverse_bwt.h"
#include "blocksort/prepass/block_split.h"
#include "blocksort/prepass/prepass.h"
#include "blocksort/qlfc/qlfc.h"
#include "transforms/filters.h"

#define SAMPLE_SHIFT_MIN 14
#define PREAMBLE_MAX     (BWT_SAMPLES_MAX * 4 + 1 + 256)

/* The first byte holds the model, and above it the filters. */
#define MODEL_BITS 4

static const struct {
    uint8_t mebibytes;
    uint8_t model;
} levels[ZPZ_LEVEL_MAX] = {{1, 0},  {4, 0},  {16, 0}, {16, 1}, {16, 2},
                           {16, 3}, {16, 4}, {16, 5}, {64, 5}};

size_t zpz_level_block_size(int level)
{
    return levels[level - 1].mebibytes * MIB;
}

static unsigned sample_shift_for(size_t size)
{
    unsigned shift = SAMPLE_SHIFT_MIN;

    while (bwt_sample_count(size, shift) > BWT_SAMPLES_MAX)
        shift++;
    return shift;
}

/* The model works in the room before a transform and its ranks, or if that is too small, after. */
static size_t model_place(size_t size)
{
    return 2 * size >= qlfc_model_scratch(size) ? 0 : 4 * size + KIB;
}

/* The holes, then the sorter. A piece too short to halve must always sort. */
static size_t encode_scratch(size_t size)
{
    size_t sorting = max_size(zpz_bwt_forward_scratch(size),
                              zpz_bwt_forward_scratch_for_any(min_size(size, 2 * PIECE_SIZE_MIN)));
    size_t largest_small = min_size(size, qlfc_model_scratch(size) / 2 - 1);

    return scratch_cost(holes_size(size)) +
           max_size(sorting, model_place(largest_small) + qlfc_model_scratch(size));
}

static size_t decode_scratch(size_t size)
{
    return max_size(qlfc_model_scratch(size), zpz_bwt_inverse_scratch(size));
}

static size_t write_preamble(uint8_t *out, const uint32_t *starts, size_t start_count,
                             const struct zpz_mtf_list *queue)
{
    uint8_t *next = out;

    for (size_t i = 0; i < start_count; i++)
        next = put_varint(next, starts[i]);
    *next++ = (uint8_t)(queue->count - 1);
    memcpy(next, queue->bytes, queue->count);
    return (size_t)(next - out) + queue->count;
}

static size_t encode(const struct zpz_block_task *task)
{
    const struct zpz_qlfc_kernel *kernel = qlfc_kernel_for(task->cpu_features);
    uint8_t *scratch = task->scratch;
    struct zpz_sieve sieve = {.holes = scratch_take(&scratch, holes_size(task->in_size))};
    struct zpz_qlfc runs = {.model = levels[task->level - 1].model};
    uint32_t starts[BWT_SAMPLES_MAX];
    uint8_t preamble[PREAMBLE_MAX];
    size_t preamble_size = 0;

    zpz_sieve_plan(&sieve, task->in, task->in_size, scratch);
    if (sieve.raw_size == task->in_size)
        return 0;

    /* The output buffer holds the kept bytes until they are sorted. */
    runs.size = sieve.kept_size;
    if (runs.size > 0) {
        unsigned sample_shift = sample_shift_for(runs.size);
        size_t room = task->scratch_size - scratch_cost(holes_size(task->in_size));

        zpz_sieve_keep(&sieve, task->in, task->in_size, task->out);
        runs.transform = zpz_bwt_forward(task->out, runs.size, scratch, room, sample_shift, starts);
        if (runs.transform == NULL)
            return NEEDS_HALVING;
        runs.scratch = scratch + model_place(runs.size);
        kernel->rank(&runs);
        preamble_size = write_preamble(preamble, starts, bwt_sample_count(runs.size, sample_shift),
                                       &runs.queue);
    }

    size_t used = 1 + zpz_sieve_write(&sieve, task->in, task->out + 1, task->out_size - 1);

    if (used == 1 || used + preamble_size >= task->out_size)
        return 0;
    task->out[0] = (uint8_t)(sieve.filters << MODEL_BITS | runs.model);
    memcpy(task->out + used, preamble, preamble_size);
    used += preamble_size;
    return runs.size == 0 ? used
                          : used + kernel->encode(&runs, task->out + used, task->out_size - used);
}

static bool read_preamble(struct cursor *cursor, size_t size, uint32_t *starts, size_t start_count,
                          struct zpz_mtf_list *queue)
{
    for (size_t i = 0; i < start_count; i++) {
        uint64_t row = cursor_varint(cursor);

        if (row >= size)
            return false;
        starts[i] = (uint32_t)row;
    }
    *queue = (struct zpz_mtf_list){.count = cursor_byte(cursor) + 1U};
    for (unsigned i = 0; i < queue->count; i++)
        queue->bytes[i] = cursor_byte(cursor);
    return cursor_is_good(cursor);
}

static bool decode_kept(const struct zpz_block_task *task, struct cursor *cursor, unsigned model,
                        size_t size)
{
    struct zpz_qlfc runs = {.model = model,
                            .scratch = task->scratch,
                            .transform = task->out + task->out_size - size,
                            .size = size};
    unsigned sample_shift = sample_shift_for(size);
    uint32_t starts[BWT_SAMPLES_MAX];

    if (!read_preamble(cursor, size, starts, bwt_sample_count(size, sample_shift), &runs.queue) ||
        !qlfc_kernel_for(task->cpu_features)
             ->decode(&runs, task->in + cursor->position, task->in_size - cursor->position))
        return false;
    zpz_bwt_inverse(runs.transform, size, task->scratch, sample_shift, starts);
    return true;
}

static bool decode(const struct zpz_block_task *task)
{
    unsigned model = task->in[0] & ((1U << MODEL_BITS) - 1);
    unsigned filters = task->in[0] >> MODEL_BITS;
    const struct cursor holes = {.data = task->in, .size = task->in_size, .position = 1};
    struct cursor cursor = holes;
    size_t kept_size = 0;

    if (model >= QLFC_MODEL_COUNT || filters > FILTERS_ALL ||
        !zpz_sieve_check(&cursor, task->out_size, &kept_size))
        return false;
    if (kept_size == 0 ? cursor.position < cursor.size
                       : !decode_kept(task, &cursor, model, kept_size))
        return false;
    zpz_sieve_restore(holes, filters, task->out, task->out_size, kept_size);
    return true;
}

const struct zpz_block_method zpz_bwt_method = {
    .name = "bwt",
    .encode_scratch = encode_scratch,
    .decode_scratch = decode_scratch,
    .cut = zpz_split_block,
    .encode = encode,
    .decode = decode,
};
