/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * The `bwt` method: block sorting (Burrows and Wheeler, 1994). docs/spec/bwt.md has the payload.
 *
 *   block -> pre-pass -> filters -> forward BWT -> QLFC ranks and run lengths -> rANS or ZP
 *            prepass/    transforms/  forward_bwt.c  qlfc/
 *
 * The pre-pass takes out long matches and incompressible spans. Only the bytes that remain, the
 * literals, are filtered and sorted. Decoding runs the same stages backward.
 */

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
#define MODEL_MASK ((1U << MODEL_BITS) - 1)

static unsigned sample_shift_for(size_t size)
{
    unsigned shift = SAMPLE_SHIFT_MIN;

    while (bwt_sample_count(size, shift) > BWT_SAMPLES_MAX)
        shift++;
    return shift;
}

/*
 * After sorting n bytes, the transform lies at 3n to 4n in the scratch space, and its ranks take
 * the n bytes before it. The model goes into the first 2n bytes if it fits, or else after the
 * transform.
 */
static size_t model_offset(size_t size)
{
    return 2 * size >= qlfc_model_scratch(size) ? 0 : 4 * size + KIB;
}

/* Room for the spans, then for the sorter. A piece too short to halve must always fit. */
static size_t encode_scratch(size_t size)
{
    size_t sorting = max_size(zpz_bwt_forward_scratch(size),
                              zpz_bwt_forward_scratch_for_any(min_size(size, 2 * PIECE_SIZE_MIN)));
    size_t largest_small = min_size(size, qlfc_model_scratch(size) / 2 - 1);

    return scratch_cost(spans_size(size)) +
           max_size(sorting, model_offset(largest_small) + qlfc_model_scratch(size));
}

static size_t decode_scratch(size_t size)
{
    return max_size(qlfc_model_scratch(size), zpz_bwt_inverse_scratch(size));
}

static size_t write_preamble(uint8_t *out, const uint32_t *sampled_rows, size_t sample_count,
                             const struct zpz_mtf_list *list)
{
    uint8_t *next = out;

    for (size_t i = 0; i < sample_count; i++)
        next = put_varint(next, sampled_rows[i]);
    *next++ = (uint8_t)(list->count - 1);
    memcpy(next, list->bytes, list->count);
    return (size_t)(next - out) + list->count;
}

static size_t encode(const struct zpz_block_task *task)
{
    const struct zpz_qlfc_kernel *kernel = qlfc_kernel_for(task->cpu_features);
    uint8_t *scratch = task->scratch;
    struct zpz_prepass prepass = {.spans = scratch_take(&scratch, spans_size(task->in_size))};
    struct zpz_qlfc runs = {.model = task->settings.qlfc_model};
    uint32_t sampled_rows[BWT_SAMPLES_MAX];
    uint8_t preamble[PREAMBLE_MAX];
    size_t preamble_size = 0;

    zpz_prepass_plan(&prepass, task->in, task->in_size, scratch);
    if (prepass.raw_size == task->in_size)
        return 0;
    if (prepass.literal_count > 0 && task->settings.transforms)
        prepass.filters = zpz_choose_filters(task->in, task->in_size);

    /* The output buffer holds the literals until they are sorted. */
    runs.size = prepass.literal_count;
    if (runs.size > 0) {
        unsigned sample_shift = sample_shift_for(runs.size);
        size_t room = task->scratch_size - scratch_cost(spans_size(task->in_size));

        zpz_prepass_write_literals(&prepass, task->in, task->in_size, task->out);
        runs.transform =
            zpz_bwt_forward(task->out, runs.size, scratch, room, sample_shift, sampled_rows);
        if (runs.transform == NULL)
            return NEEDS_HALVING;
        runs.scratch = scratch + model_offset(runs.size);
        kernel->rank(&runs);
        preamble_size = write_preamble(preamble, sampled_rows,
                                       bwt_sample_count(runs.size, sample_shift), &runs.list);
    }

    size_t used =
        1 + zpz_prepass_write_spans(&prepass, task->in, task->out + 1, task->out_size - 1);

    if (used == 1 || used + preamble_size >= task->out_size)
        return 0;
    task->out[0] = (uint8_t)(prepass.filters << MODEL_BITS | runs.model);
    memcpy(task->out + used, preamble, preamble_size);
    used += preamble_size;
    return runs.size == 0 ? used
                          : used + kernel->encode(&runs, task->out + used, task->out_size - used);
}

static bool read_preamble(struct cursor *cursor, size_t size, uint32_t *sampled_rows,
                          size_t sample_count, struct zpz_mtf_list *list)
{
    for (size_t i = 0; i < sample_count; i++) {
        uint64_t row = cursor_varint(cursor);

        if (row >= size)
            return false;
        sampled_rows[i] = (uint32_t)row;
    }
    *list = (struct zpz_mtf_list){.count = cursor_byte(cursor) + 1U};
    for (unsigned i = 0; i < list->count; i++)
        list->bytes[i] = cursor_byte(cursor);
    return cursor_is_good(cursor);
}

static bool decode_literals(const struct zpz_block_task *task, struct cursor *cursor,
                            unsigned model, size_t size)
{
    struct zpz_qlfc runs = {.model = model,
                            .scratch = task->scratch,
                            .transform = task->out + task->out_size - size,
                            .size = size};
    unsigned sample_shift = sample_shift_for(size);
    uint32_t sampled_rows[BWT_SAMPLES_MAX];

    if (!read_preamble(cursor, size, sampled_rows, bwt_sample_count(size, sample_shift),
                       &runs.list) ||
        !qlfc_kernel_for(task->cpu_features)
             ->decode(&runs, task->in + cursor->position, task->in_size - cursor->position))
        return false;
    zpz_bwt_inverse(runs.transform, size, task->scratch, sample_shift, sampled_rows);
    return true;
}

static bool is_too_new(const struct zpz_block_task *task)
{
    return (task->in[0] & MODEL_MASK) >= QLFC_MODEL_COUNT ||
           task->in[0] >> MODEL_BITS > FILTERS_ALL;
}

static bool decode(const struct zpz_block_task *task)
{
    unsigned model = task->in[0] & MODEL_MASK;
    unsigned filters = task->in[0] >> MODEL_BITS;
    const struct cursor spans = {.data = task->in, .size = task->in_size, .position = 1};
    struct cursor cursor = spans;
    size_t literal_count = 0;

    if (is_too_new(task) || !zpz_prepass_check(&cursor, task->out_size, &literal_count))
        return false;
    if (literal_count == 0 ? cursor.position < cursor.size
                           : !decode_literals(task, &cursor, model, literal_count))
        return false;
    zpz_prepass_restore(spans, filters, task->out, task->out_size, literal_count);
    return true;
}

static unsigned transforms_of(const uint8_t *payload, size_t decoded_size)
{
    (void)decoded_size;
    return payload[0] >> MODEL_BITS & FILTERS_ALL;
}

const struct zpz_block_method zpz_bwt_method = {
    .name = "bwt",
    .encode_scratch = encode_scratch,
    .decode_scratch = decode_scratch,
    .split = zpz_split_block,
    .encode = encode,
    .decode = decode,
    .is_too_new = is_too_new,
    .transforms_of = transforms_of,
};
