/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * The `bwt` method: block sorting (Burrows and Wheeler, 1994). docs/spec/bwt.md has the payload.
 *
 *   block -> pre-pass -> filters -> forward BWT -> QLFC ranks and run lengths -> rANS or ZP
 *            prepass/    transforms/  forward_bwt.c  segments.c, qlfc/
 *
 * The pre-pass takes out long matches and incompressible spans. Only the bytes that remain, the
 * literals, are filtered and sorted. Decoding runs the same stages backward.
 */

#include "blocksort/bwt_method.h"

#include "blocksort/forward_bwt.h"
#include "blocksort/inverse_bwt.h"
#include "blocksort/prepass/block_split.h"
#include "blocksort/prepass/prepass.h"
#include "blocksort/segments.h"
#include "support/caps.h"
#include "transforms/filters.h"

#define SAMPLE_SHIFT_MIN 14

/* The slice model needs this much to learn from. Less takes little time with any model. */
#define LONG_TRANSFORM_MIN CAP(800 * KIB, 24 * KIB)

/* The first byte holds the model, above it the filters, and on top this flag. */
#define HAS_SEGMENTS 0x80U
#define MODEL_BITS   4
#define MODEL_MASK   ((1U << MODEL_BITS) - 1)

static unsigned sample_shift_for(size_t size)
{
    unsigned shift = SAMPLE_SHIFT_MIN;

    while (bwt_sample_count(size, shift) > BWT_SAMPLES_MAX)
        shift++;
    return shift;
}

/* A piece too short to halve must always fit. */
static size_t sorter_scratch(size_t size)
{
    return max_size(zpz_bwt_forward_scratch(size),
                    zpz_bwt_forward_scratch_for_any(min_size(size, 2 * PIECE_SIZE_MIN)));
}

/* After the spans, the pre-pass, the sorter and the segments have the rest of the space in turn. */
static struct zpz_span *lay_out_spans(struct zpz_scratch *scratch, size_t size)
{
    return scratch_add(scratch, spans_size(size));
}

static size_t encode_scratch(size_t size)
{
    struct zpz_scratch scratch = {0};

    lay_out_spans(&scratch, size);
    return scratch.size + max_size(sorter_scratch(size), zpz_segments_encode_scratch(size));
}

static size_t decode_scratch(size_t size)
{
    return max_size(qlfc_model_scratch(size), zpz_bwt_inverse_scratch(size));
}

static size_t encode_block(const struct zpz_block_task *task)
{
    struct zpz_scratch scratch = scratch_at(task->scratch);
    struct zpz_prepass prepass = {.spans = lay_out_spans(&scratch, task->in_size)};
    struct zpz_segments runs = {
        .kernel = qlfc_kernel_for(task->cpu_features), .team = task->team, .scratch = scratch.next};
    uint32_t sampled_rows[BWT_SAMPLES_MAX];
    uint8_t samples[BWT_SAMPLES_MAX * 4];
    uint8_t *samples_end = samples;

    zpz_prepass_plan(&prepass, task->in, task->in_size, task->settings.has_window, scratch.next);
    if (prepass.raw_size == task->in_size)
        return 0;

    /* The output buffer holds the literals until they are sorted. */
    runs.size = prepass.literal_count;
    runs.model = task->settings.qlfc_models[runs.size >= LONG_TRANSFORM_MIN];
    if (runs.size > 0) {
        unsigned sample_shift = sample_shift_for(runs.size);
        size_t room = CAP(task->scratch_size - scratch.size, sorter_scratch(task->in_size));

        prepass.filters =
            task->settings.transforms ? zpz_choose_filters(task->in, task->in_size) : 0;
        zpz_prepass_write_literals(&prepass, task->in, task->in_size, task->out);
        runs.transform = zpz_bwt_forward(task->out, runs.size, scratch.next, room, sample_shift,
                                         sampled_rows, task->team);
        if (runs.transform == NULL)
            return NEEDS_HALVING;
        for (size_t i = 0; i < bwt_sample_count(runs.size, sample_shift); i++)
            samples_end = put_varint(samples_end, sampled_rows[i]);
    }

    unsigned segment_count = task->version == 1 ? 1 : zpz_segment_count(&runs);
    size_t samples_size = (size_t)(samples_end - samples);
    size_t used =
        1 + zpz_prepass_write_spans(&prepass, task->in, task->out + 1, task->out_size - 1);

    if (used == 1 || used + samples_size >= task->out_size)
        return 0;
    task->out[0] = (uint8_t)((segment_count > 1 ? HAS_SEGMENTS : 0) |
                             prepass.filters << MODEL_BITS | runs.model);
    memcpy(task->out + used, samples, samples_size);
    used += samples_size;
    return runs.size == 0 ? used
                          : used + zpz_encode_segments(&runs, segment_count, task->out + used,
                                                       task->out_size - used);
}

static size_t encode(const struct zpz_block_task *task)
{
    return encode_in_scratch(encode_block, task, encode_scratch(task->in_size));
}

static bool decode_literals(const struct zpz_block_task *task, struct cursor *cursor, size_t size)
{
    struct zpz_segments runs = {
        qlfc_kernel_for(task->cpu_features), task->team, task->in[0] & MODEL_MASK,
        task->out + task->out_size - size,   size,       task->scratch};
    unsigned sample_shift = sample_shift_for(size);
    uint32_t sampled_rows[BWT_SAMPLES_MAX];

    for (size_t i = 0; i < bwt_sample_count(size, sample_shift); i++) {
        uint64_t row = cursor_varint(cursor);

        if (row >= size || !cursor_is_good(cursor))
            return false;
        sampled_rows[i] = (uint32_t)row;
    }
    if (!zpz_decode_segments(&runs, task->in[0] & HAS_SEGMENTS, task->in + cursor->position,
                             task->in_size - cursor->position))
        return false;
    zpz_bwt_inverse(runs.transform, size, task->scratch, sample_shift, sampled_rows, task->team);
    return true;
}

static bool is_too_new(const struct zpz_block_task *task)
{
    return (task->in[0] & MODEL_MASK) >=
           (task->version == 1 ? QLFC_FIRST_SLICE_MODEL : QLFC_MODEL_COUNT);
}

static bool decode_block(const struct zpz_block_task *task)
{
    unsigned filters = task->in[0] >> MODEL_BITS & FILTERS_ALL;
    bool has_segments = task->in[0] & HAS_SEGMENTS;
    const struct cursor spans = {.data = task->in, .size = task->in_size, .position = 1};
    struct cursor cursor = spans;
    size_t literal_count = 0;

    if (is_too_new(task) || (has_segments && task->version == 1) ||
        !zpz_prepass_check(&cursor, task->out_size, &literal_count))
        return false;
    if (literal_count == 0 ? has_segments || cursor.position < cursor.size
                           : !decode_literals(task, &cursor, literal_count))
        return false;
    zpz_prepass_restore(spans, filters, task->out, task->out_size, literal_count);
    return true;
}

static bool decode(const struct zpz_block_task *task)
{
    return decode_in_scratch(decode_block, task, decode_scratch(task->out_size));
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
