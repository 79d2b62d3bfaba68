/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Deflate data cannot be compressed further, but its plain data can. This method codes that in its
 * place, with corrections from which the very same bits are rebuilt. The idea is that of preflate
 * (Dirk Steinke, 2018): search for matches as the stream's encoder did, and code only the misses.
 *
 *   job -> streams -> fragments -> plain bytes and other bytes -> `regions`
 *          scanner.c  unpacker.c   corrections/                -> the ZP coder
 */

#include "deflate/deflate_method.h"

#include "regions/regions_method.h"
#include "support/cursor.h"

#define SIZE_COUNT 5
#define HEAD_MAX   (SIZE_COUNT * (size_t)5)

/* No block unpacks to more than so many times its literals, which bounds the work for each. */
#define BLOCK_EXPANSION_MAX 256U

/* The unpacked bytes come first. The rest of the space is for `regions` and for deflate in turn. */
static size_t encode_scratch(size_t size)
{
    return scratch_cost(size + BLOCK_SLACK) +
           max_size(zpz_regions_method.encode_scratch(size), zpz_unpacker_scratch(size));
}

static size_t decode_scratch(size_t size)
{
    return scratch_cost(size + BLOCK_SLACK) +
           max_size(zpz_regions_method.decode_scratch(size),
                    scratch_cost(sizeof(struct zpz_deflate_workspace)));
}

/* Encoding */

/* Moves the task's output past the payload, and returns its size. */
static size_t encode_bytes(struct zpz_block_task *task, uint8_t *data, size_t size)
{
    task->in = data;
    task->in_size = task->out_size = size;

    size_t coded_size = size > 0 ? zpz_regions_method.encode(task) : 0;

    if (coded_size == 0 || coded_size >= size) {
        memcpy(task->out, data, size);
        coded_size = size;
    }
    task->out += coded_size;
    return coded_size;
}

static size_t finish_payload(uint8_t *out, const uint8_t *end, const size_t *sizes)
{
    const uint8_t *body = out + HEAD_MAX;
    uint8_t *next = out;

    for (size_t i = 0; i < SIZE_COUNT; i++)
        next = put_varint(next, sizes[i]);
    memmove(next, body, (size_t)(end - body));
    return (size_t)(next - out) + (size_t)(end - body);
}

static bool encode_block(struct zpz_unpacker *unpacker, struct deflate_block *block,
                         struct unpacked_block *unpacked, struct zpz_block_task task)
{
    const struct unpacked_form *form = &unpacked->form;
    uint8_t *out = task.out;
    struct zpz_method_settings settings = task.settings;

    if (!zpz_unpack_block(unpacker, unpacked, &task))
        return false;
    block->literal_count = unpacked->end - unpacked->start;
    block->working_size = max_size(block->literal_count, form->plain_size + form->other_size);
    if (block->working_size > BLOCK_EXPANSION_MAX * (uint64_t)block->literal_count)
        return false;
    task.out += HEAD_MAX + form->corrections_size;

    /* The plain bytes are several times the input, so fewer trials keep its speed in step. */
    task.settings.choice.sampling_error /= 2;
    task.settings.has_window = false;

    size_t coded_plain = encode_bytes(&task, form->plain, form->plain_size);

    if ((size_t)(task.out - out) + block->least_gain > unpacked->stream_bytes)
        return false;
    task.settings = settings;

    size_t coded_other = encode_bytes(&task, form->plain + form->plain_size, form->other_size);

    block->coded_size =
        finish_payload(out, task.out,
                       (size_t[]){form->plain_size, form->other_size, form->corrections_size,
                                  coded_plain, coded_other});
    return true;
}

bool zpz_deflate_encode(struct zpz_unpacker *unpacker, struct deflate_block *block,
                        struct zpz_block_task task)
{
    /* The output must hold the corrections, and as much as `regions` is given. */
    size_t out_free = task.out_size - min_size(task.out_size, HEAD_MAX);
    size_t left = unpacker->literal_count - block->start;
    size_t corrections_max = min_size(min_size(left, block->capacity) / 4 + KIB, out_free);
    struct zpz_scratch scratch = scratch_at(task.scratch);
    struct unpacked_block unpacked = {.start = block->start,
                                      .capacity =
                                          min_size(block->capacity, out_free - corrections_max),
                                      .corrections = task.out + HEAD_MAX,
                                      .corrections_max = corrections_max};

    unpoison(task.scratch, task.scratch_size);
    unpacked.buffer = scratch_add(&scratch, block->capacity + BLOCK_SLACK);
    task.scratch = scratch.next;
    task.scratch_size -= scratch.size;
    task.copies = (struct zpz_copies){0};
    task.method = NULL;

    bool pays = encode_block(unpacker, block, &unpacked, task);

    scratch_clear(&scratch);
    return pays;
}

/* Decoding */

struct payload {
    struct unpacked_form form;
    struct zpz_block_task plain;
    struct zpz_block_task other;
};

static bool take_bytes(struct cursor *cursor, struct zpz_block_task *task, uint64_t size,
                       uint64_t coded_size)
{
    task->in = (uint8_t *)cursor_skip(cursor, coded_size);
    task->in_size = (size_t)coded_size;
    task->out_size = (size_t)size;
    task->copies = (struct zpz_copies){0};
    return task->in != NULL && coded_size <= size && (coded_size > 0 || size == 0);
}

static bool open_payload(const struct zpz_block_task *task, struct payload *payload)
{
    struct cursor cursor = {.data = task->in, .size = task->in_size};
    uint64_t sizes[SIZE_COUNT];

    for (size_t i = 0; i < SIZE_COUNT; i++)
        sizes[i] = cursor_varint(&cursor);
    *payload = (struct payload){{.plain_size = (size_t)sizes[0],
                                 .other_size = (size_t)sizes[1],
                                 .corrections = cursor_skip(&cursor, sizes[2]),
                                 .corrections_size = (size_t)sizes[2]},
                                *task,
                                *task};
    return take_bytes(&cursor, &payload->plain, sizes[0], sizes[3]) &&
           take_bytes(&cursor, &payload->other, sizes[1], sizes[4]) &&
           cursor.position == cursor.size && sizes[0] + sizes[1] <= task->working_size &&
           sizes[0] + sizes[1] <= BLOCK_EXPANSION_MAX * (uint64_t)task->out_size;
}

static bool decode_bytes(struct zpz_block_task *task, uint8_t *out, uint8_t *scratch)
{
    task->out = out;
    task->scratch = scratch;
    return decode_payload(&zpz_regions_method, task);
}

static bool decode_block(const struct zpz_block_task *task)
{
    struct zpz_scratch scratch = scratch_at(task->scratch);
    struct payload payload;
    struct unpacked_form *form = &payload.form;

    if (!open_payload(task, &payload))
        return false;
    form->plain = scratch_add(&scratch, form->plain_size + form->other_size + BLOCK_SLACK);
    form->other = form->plain + form->plain_size;
    return decode_bytes(&payload.plain, form->plain, scratch.next) &&
           decode_bytes(&payload.other, form->plain + form->plain_size, scratch.next) &&
           zpz_deflate_rebuild(form, scratch_add(&scratch, sizeof(struct zpz_deflate_workspace)),
                               task->out, task->out_size);
}

static bool decode(const struct zpz_block_task *task)
{
    return decode_in_scratch(decode_block, task, decode_scratch(task->working_size));
}

static bool are_bytes_too_new(const struct zpz_block_task *task)
{
    return task->in_size < task->out_size && zpz_regions_method.is_too_new(task);
}

static bool is_too_new(const struct zpz_block_task *task)
{
    struct payload payload;

    return open_payload(task, &payload) &&
           (are_bytes_too_new(&payload.plain) || are_bytes_too_new(&payload.other));
}

static unsigned transforms_of(const uint8_t *payload, size_t decoded_size)
{
    (void)payload;
    (void)decoded_size;
    return ZPZ_TRANSFORM_DEFLATE;
}

const struct zpz_block_method zpz_deflate_method = {
    .encode_scratch = encode_scratch,
    .decode_scratch = decode_scratch,
    .decode = decode,
    .is_too_new = is_too_new,
    .transforms_of = transforms_of,
};
