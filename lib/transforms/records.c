/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Byte planes and delta coding, as in Blosc's shuffle and xz's delta filter. The first bytes of all
 * records come first, then the second bytes, and so on.
 *
 * Each byte of a record is a lane. A lane is kept as it is, or becomes its difference from the
 * record before, or that difference less the borrow from the lane beside it. Lanes that borrow make
 * up a field of any width and alignment, in either byte order, so no list of fields is needed. The
 * recogniser gives each lane the form with the least entropy.
 */

#include "support/caps.h"
#include "transforms/kinds.h"
#include "transforms/stride.h"

#define RECORDS_LEAST     ((size_t)32)
#define REGION_SIZE_LEAST ((size_t)1024)
#define RECORDS_TRIED     ((size_t)CAP(1024, 128))

/* A difference must save this much on a byte, in 1/256 of a bit, since it hides repeats. */
#define DIFFERENCE_PENALTY 48

enum lane_form {
    LANE_KEPT,
    LANE_DIFFERENCE,
    LANE_BORROWING,
    LANE_FORM_COUNT
};

struct layout {
    size_t stride;
    bool is_big_endian;
    uint8_t forms[STRIDE_MAX];
};

_Static_assert(2 + STRIDE_MAX / 4 <= PARAMETERS_MAX, "the parameters hold the longest record");

/* The lanes in the order in which borrows pass. */
static ALWAYS_INLINE size_t lane_at(const struct layout *layout, size_t step)
{
    return layout->is_big_endian ? layout->stride - 1 - step : step;
}

static bool read_layout(struct layout *layout, struct cursor *parameters)
{
    uint64_t first = cursor_varint(parameters);
    unsigned forms = 0;

    if (first / 2 - 1 >= STRIDE_MAX)
        return false;
    layout->stride = (size_t)first / 2;
    layout->is_big_endian = first % 2;
    for (size_t lane = 0; lane < layout->stride; lane++, forms >>= 2) {
        if (lane % 4 == 0)
            forms = cursor_byte(parameters);
        layout->forms[lane] = forms % 4;
        if (forms % 4 == LANE_FORM_COUNT)
            return false;
    }
    return true;
}

static void write_layout(const struct layout *layout, struct zpz_candidate *found)
{
    uint8_t *forms = put_varint(found->parameters, 2 * layout->stride + layout->is_big_endian);

    memset(forms, 0, (layout->stride + 3) / 4);
    for (size_t lane = 0; lane < layout->stride; lane++)
        forms[lane / 4] |= (uint8_t)(layout->forms[lane] << 2 * (lane % 4));
    found->parameter_size = (size_t)(forms - found->parameters) + (layout->stride + 3) / 4;
}

/* Moves whole records to their planes, or back. The record before the first is zeros. */
static ALWAYS_INLINE void transpose(const struct layout *layout, uint8_t *records, uint8_t *planes,
                                    size_t count, bool undoing)
{
    static const uint8_t zeros[STRIDE_MAX];
    const uint8_t *before = zeros;

    for (size_t i = 0; i < count; i++, before = records, records += layout->stride) {
        unsigned borrow = 0;

        for (size_t step = 0; step < layout->stride; step++) {
            size_t lane = lane_at(layout, step);
            unsigned form = layout->forms[lane];
            unsigned base = (form == LANE_KEPT ? 0 : before[lane]) + (borrow & form / 2);

            if (undoing)
                records[lane] = (uint8_t)(planes[lane * count + i] + base);
            else
                planes[lane * count + i] = (uint8_t)(records[lane] - base);
            borrow = records[lane] < base;
        }
    }
}

static bool split(struct zpz_transform_task *task)
{
    struct layout layout;

    if (!read_layout(&layout, &task->parameters) || !task_is_well_formed(task, 1))
        return false;

    size_t count = task->size / layout.stride;
    uint8_t *planes = stream_extend(task->streams, count * layout.stride);

    if (planes != NULL)
        transpose(&layout, task->data, planes, count, false);
    stream_write(task->streams, task->data + count * layout.stride, task->size % layout.stride);
    return true;
}

static bool join(struct zpz_transform_task *task)
{
    struct layout layout;

    if (!read_layout(&layout, &task->parameters) || !task_is_well_formed(task, 1) ||
        stream_left(task->streams) < task->size)
        return false;

    size_t count = task->size / layout.stride;

    transpose(&layout, task->data, stream_extend(task->streams, count * layout.stride), count,
              true);
    return stream_read(task->streams, task->data + count * layout.stride,
                       task->size % layout.stride);
}

/* Recognising */

/* Whether the three bytes on the low side of this one are a smaller number than a record ago. */
static unsigned borrow_into(const uint8_t *byte, size_t stride, bool is_big_endian)
{
    if (is_big_endian)
        return load_be32(byte + 1) >> 8 < load_be32(byte + 1 - stride) >> 8;
    return load_le32(byte - 3) << 8 < load_le32(byte - 3 - stride) << 8;
}

/* The bits for a lane in each form: kept, as a difference, and with a borrow from either side. */
static void measure_lane(const uint8_t *byte, size_t stride, size_t count, size_t step,
                         uint32_t costs[4])
{
    uint16_t counts[4][256] = {0};

    for (size_t i = 0; i < count; i++, byte += step) {
        unsigned difference = (unsigned)*byte - *(byte - stride);

        counts[0][*byte]++;
        counts[1][(uint8_t)difference]++;
        counts[2][(uint8_t)(difference - borrow_into(byte, stride, false))]++;
        counts[3][(uint8_t)(difference - borrow_into(byte, stride, true))]++;
    }
    for (unsigned form = 0; form < 4; form++) {
        costs[form] =
            (uint32_t)count * (fine_log2((uint32_t)count) + (form > 0 ? DIFFERENCE_PENALTY : 0));
        for (unsigned value = 0; value < 256; value++)
            if (counts[form][value] > 1)
                costs[form] -= counts[form][value] * fine_log2(counts[form][value]);
    }
}

/* Returns the cost of all lanes. */
static uint64_t choose_forms(struct layout *layout, uint32_t (*costs)[4], size_t shift)
{
    uint64_t total = 0;
    bool is_open = false;

    /* Twice around, since a field may start in one record and end in the next. */
    for (size_t step = 0; step < 2 * layout->stride; step++) {
        size_t lane = lane_at(layout, step % layout->stride);
        const uint32_t *cost = costs[(lane + shift) % layout->stride];
        uint32_t borrowing = is_open ? cost[2 + layout->is_big_endian] : UINT32_MAX;
        uint32_t least = min_unsigned(min_unsigned(cost[0], cost[1]), borrowing);

        layout->forms[lane] = least == cost[0]   ? LANE_KEPT
                              : least == cost[1] ? LANE_DIFFERENCE
                                                 : LANE_BORROWING;
        is_open = layout->forms[lane] != LANE_KEPT;
        total += least;
    }
    return total;
}

static enum zpz_recognition recognise(const struct zpz_scan *scan, struct zpz_candidate *found)
{
    struct layout layout = {.stride = zpz_find_stride(scan, found)};
    size_t stride = layout.stride;
    size_t size = found->end - found->start;

    if (stride == 0 || size == 0)
        return NOT_RECOGNISED;
    if (size < max_size(RECORDS_LEAST * stride, REGION_SIZE_LEAST))
        return size >= PROBE_SIZE ? RECOGNISED_UNSUITED : NOT_RECOGNISED;

    /* The first and last records stay out, so that every byte has its neighbours. */
    size_t margin = (3 / stride + 2) * stride;
    size_t count = (size - 2 * margin) / stride;
    size_t tried = min_size(count, RECORDS_TRIED);
    uint32_t costs[STRIDE_MAX][4];

    for (size_t lane = 0; lane < stride; lane++)
        measure_lane(scan->data + found->start + margin + lane, stride, tried,
                     count / tried * stride, costs[lane]);

    uint64_t little = choose_forms(&layout, costs, 0);

    layout.is_big_endian = true;
    layout.is_big_endian = choose_forms(&layout, costs, 0) < little;
    for (size_t shift = 0; shift < min_size(stride, 8); shift++) {
        choose_forms(&layout, costs, shift);
        if (layout.forms[lane_at(&layout, 0)] != LANE_BORROWING) {
            found->start += shift;
            break;
        }
    }
    if (stride == 1 && layout.forms[0] == LANE_KEPT)
        return RECOGNISED_UNSUITED;
    found->stream_count = 1;
    found->record_size = stride;
    write_layout(&layout, found);
    return RECOGNISED;
}

const struct zpz_region_transform zpz_records_transform = {
    .name = "records",
    .listed_as = ZPZ_TRANSFORM_RECORDS,
    .first_version = 2,
    .is_fallback = true,
    .margin = 7,
    .tries_samples = true,
    .recognise = recognise,
    .split = split,
    .join = join,
};
