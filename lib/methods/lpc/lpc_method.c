/* SPDX-License-Identifier: BSD-2-Clause */

/* The payload of `lpc`, as docs/spec/models.md lays it out. linear_prediction.h has the model. */

#include "methods/lpc/lpc_method.h"

#include "methods/lpc/kernel.h"
#include "methods/lpc/sample_format.h"

/* A sample format and its patches, and then a payload of MODEL_NUMBER for the whole numbers. */
#define SCALED_MODEL         (MODEL_NUMBER + 1)
#define SCALED_FIRST_VERSION 3

/* The model, two bytes of layout, the row, and the bytes before and after the samples. */
#define LPC_HEAD_MAX (3 + 3 + 2 * (SAMPLE_WIDTH_MAX - 1))

static size_t tail_size(size_t size, struct zpz_sample_layout layout)
{
    return (size - layout.lead) % layout.width;
}

static size_t write_samples(const struct zpz_block_task *task)
{
    if (task->out_size <= LPC_HEAD_MAX)
        return 0;

    struct zpz_sample_layout layout = zpz_find_sample_layout(task->in, task->in_size);
    size_t tail = tail_size(task->in_size, layout);
    uint8_t *next = task->out;

    *next++ = MODEL_NUMBER;
    *next++ = (uint8_t)((layout.width - 1) | layout.lead << 2 | layout.is_big_endian << 4 |
                        (layout.channels - 1) << 5);
    *next++ = layout.shift;
    next = put_varint(next, layout.row);
    memcpy(next, task->in, layout.lead);
    memcpy(next + layout.lead, task->in + task->in_size - tail, tail);
    next += layout.lead + tail;

    size_t used = (size_t)(next - task->out);
    struct zpz_model_task model = {task->in + layout.lead, task->in_size - layout.lead - tail, next,
                                   task->out_size - used, task->scratch};

    return used + lpc_kernel_for(task->cpu_features)->encode(&model, layout);
}

static bool read_layout(struct cursor *cursor, size_t size, struct zpz_sample_layout *layout)
{
    unsigned form = cursor_byte(cursor);
    uint8_t shift = cursor_byte(cursor);
    uint64_t row = cursor_varint(cursor);

    *layout = (struct zpz_sample_layout){.width = (uint8_t)(form % 4 + 1),
                                         .lead = form >> 2 & 3,
                                         .is_big_endian = form >> 4 & 1,
                                         .channels = (uint8_t)((form >> 5) + 1),
                                         .shift = shift,
                                         .row = (uint32_t)row};
    return cursor_is_good(cursor) && layout->lead < layout->width && layout->lead <= size &&
           shift <= SAMPLE_SHIFT_LIMIT &&
           (row == 0 || (row >= SAMPLE_ROW_MIN && row <= sample_row_max(size)));
}

static bool read_samples(const struct zpz_block_task *task)
{
    struct cursor cursor = {.data = task->in, .size = task->in_size, .position = 1};
    struct zpz_sample_layout layout;

    if (has_unknown_model(task) || !read_layout(&cursor, task->out_size, &layout))
        return false;

    size_t tail = tail_size(task->out_size, layout);
    const uint8_t *ends = cursor_skip(&cursor, layout.lead + tail);
    struct zpz_model_task model = {task->out + layout.lead, task->out_size - layout.lead - tail,
                                   task->in + cursor.position, task->in_size - cursor.position,
                                   task->scratch};

    if (ends == NULL || !lpc_kernel_for(task->cpu_features)->decode(&model, layout))
        return false;
    memcpy(task->out, ends, layout.lead);
    memcpy(task->out + task->out_size - tail, ends + layout.lead, tail);
    return true;
}

/* Scaled samples */

/* Returns the place for the whole numbers. The kernel's space follows. */
static uint8_t *lay_out_numbers(struct zpz_scratch *scratch, size_t size)
{
    return scratch_add(scratch, size + BLOCK_SLACK);
}

static size_t encode_scratch(size_t size)
{
    struct zpz_scratch scratch = {0};

    lay_out_numbers(&scratch, size);
    lay_out_lpc(&scratch, sample_row_max(size));
    return scratch.size;
}

/* Returns 0 if too many samples are inexact. */
static size_t write_scaled(const struct zpz_block_task *task, struct zpz_sample_format format)
{
    struct zpz_scratch scratch = scratch_at(task->scratch);
    struct zpz_block_task numbers = *task;

    numbers.in = lay_out_numbers(&scratch, task->in_size);
    numbers.in_size = whole_numbers_size(task->in_size, format);
    numbers.scratch = scratch.next;

    size_t head_size = zpz_unscale_samples(task->in, task->in_size, format, numbers.in,
                                           task->out + 1, task->out_size - 1 - LPC_HEAD_MAX);

    if (head_size == 0)
        return 0;
    task->out[0] = SCALED_MODEL;
    numbers.out += 1 + head_size;
    numbers.out_size -= 1 + head_size;

    size_t size = write_samples(&numbers);

    return size == 0 ? 0 : 1 + head_size + size;
}

/* Small integers also fit a format, with their zero bytes as the wasted bits of the next. */
static bool find_format_that_pays(const struct zpz_block_task *task,
                                  struct zpz_sample_format *format)
{
    uint8_t spans[SPANS_SIZE + BLOCK_SLACK] = {0};
    struct zpz_block_task trial = *task;

    trial.in = spans;
    trial.in_size = SPANS_SIZE;
    zpz_gather_spans(task->in, task->in_size, spans);
    if (!zpz_find_sample_format(spans, format))
        return false;

    size_t scaled_size = write_scaled(&trial, *format);
    size_t size = encode_in_scratch(write_samples, &trial, encode_scratch(task->in_size));

    return scaled_size > 0 && scaled_size < size;
}

static size_t write_lpc(const struct zpz_block_task *task)
{
    struct zpz_sample_format format;
    size_t size = 0;

    if (task->version >= SCALED_FIRST_VERSION && task->in_size >= SPANS_SIZE &&
        task->out_size > LPC_HEAD_MAX && find_format_that_pays(task, &format))
        size = write_scaled(task, format);
    return size > 0 ? size : encode_in_scratch(write_samples, task, encode_scratch(task->in_size));
}

static bool is_too_new(const struct zpz_block_task *task)
{
    return task->in[0] > (task->version < SCALED_FIRST_VERSION ? MODEL_NUMBER : SCALED_MODEL);
}

static bool read_lpc(const struct zpz_block_task *task)
{
    if (is_too_new(task) || task->in[0] != SCALED_MODEL)
        return read_samples(task);

    struct cursor head = {.data = task->in, .size = task->in_size, .position = 1};
    struct cursor rest = head;
    struct zpz_sample_format format;
    struct zpz_block_task numbers = *task;

    if (!zpz_read_sample_format(&rest, task->out_size, &format) || rest.position == rest.size)
        return false;
    numbers.in += rest.position;
    numbers.in_size -= rest.position;
    numbers.out_size = whole_numbers_size(task->out_size, format);
    if (!read_samples(&numbers))
        return false;
    zpz_scale_samples(head, task->out, task->out_size);
    return true;
}

static size_t encode_lpc(const struct zpz_block_task *task)
{
    return encode_in_scratch(write_lpc, task, encode_scratch(task->in_size));
}

static bool decode_lpc(const struct zpz_block_task *task)
{
    return decode_in_scratch(read_lpc, task, lpc_scratch(task->out_size));
}

static unsigned lpc_transforms(const uint8_t *payload, size_t decoded_size)
{
    (void)payload;
    (void)decoded_size;
    return ZPZ_TRANSFORM_SAMPLES;
}

const struct zpz_block_method zpz_lpc_method = {
    .name = "lpc",
    .encode_scratch = encode_scratch,
    .decode_scratch = lpc_scratch,
    .encode = encode_lpc,
    .decode = decode_lpc,
    .is_too_new = is_too_new,
    .transforms_of = lpc_transforms,
};
