/* SPDX-License-Identifier: BSD-2-Clause */

/* Joins the stages of block sorting, and lays out the payload: starts, first queue, coded runs. */

#include "blocksort/bwt_method.h"

#include "blocksort/inverse.h"
#include "blocksort/run_model.h"
#include "blocksort/sort.h"
#include "support/cursor.h"

#define START_SHIFT_MIN 15
#define PREAMBLE_MAX    (BWT_STARTS_MAX * 4 + 1 + 256)

size_t zpz_level_block_size(int level)
{
    static const uint8_t mebibytes[ZPZ_LEVEL_MAX] = {1, 2, 4, 8, 12, 16, 24, 32, 64};

    return mebibytes[level - 1] * MIB;
}

static unsigned start_shift_for(size_t size)
{
    unsigned shift = START_SHIFT_MIN;

    while (bwt_start_count(size, shift) > BWT_STARTS_MAX)
        shift++;
    return shift;
}

static size_t encode_scratch(size_t size)
{
    return zpz_run_model_scratch() + zpz_bwt_forward_scratch(size);
}

static size_t decode_scratch(size_t size)
{
    return max_size(zpz_run_model_scratch(), zpz_bwt_inverse_scratch(size));
}

static size_t write_preamble(uint8_t *out, const uint32_t *starts, size_t start_count,
                             const struct zpz_run_queue *queue)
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
    size_t size = task->in_size;
    unsigned start_shift = start_shift_for(size);
    uint32_t starts[BWT_STARTS_MAX];
    uint8_t *transform = zpz_bwt_forward(task->in, size, task->scratch + zpz_run_model_scratch(),
                                         start_shift, starts);

    if (transform == NULL)
        return 0;

    /* The sorter has left room for three more transforms. */
    struct zpz_run_queue queue;
    const uint8_t *ranks = zpz_runs_rank(transform, size, transform + 3 * size, &queue);
    uint8_t preamble[PREAMBLE_MAX];
    size_t used = write_preamble(preamble, starts, bwt_start_count(size, start_shift), &queue);

    if (used >= task->out_size)
        return 0;
    memcpy(task->out, preamble, used);
    return used + zpz_run_model_encode(transform, size, ranks, task->out + used,
                                       task->out_size - used, task->scratch);
}

static bool read_preamble(struct cursor *cursor, size_t size, uint32_t *starts, size_t start_count,
                          struct zpz_run_queue *queue)
{
    for (size_t i = 0; i < start_count; i++) {
        uint64_t row = cursor_varint(cursor);

        if (row >= size)
            return false;
        starts[i] = (uint32_t)row;
    }
    *queue = (struct zpz_run_queue){.count = cursor_byte(cursor) + 1U};
    for (unsigned i = 0; i < queue->count; i++)
        queue->bytes[i] = cursor_byte(cursor);
    return cursor_is_good(cursor);
}

static bool decode(const struct zpz_block_task *task)
{
    size_t size = task->out_size;
    unsigned start_shift = start_shift_for(size);
    struct cursor cursor = {.data = task->in, .size = task->in_size};
    uint32_t starts[BWT_STARTS_MAX];
    struct zpz_run_queue queue;

    if (!read_preamble(&cursor, size, starts, bwt_start_count(size, start_shift), &queue) ||
        !zpz_run_model_decode(task->in + cursor.position, task->in_size - cursor.position, &queue,
                              task->out, size, task->scratch))
        return false;
    zpz_bwt_inverse(task->out, size, task->scratch, start_shift, starts);
    return true;
}

const struct zpz_block_method zpz_bwt_method = {
    .name = "bwt",
    .encode_scratch = encode_scratch,
    .decode_scratch = decode_scratch,
    .encode = encode,
    .decode = decode,
};
