/* SPDX-License-Identifier: BSD-2-Clause */

/* The method `rle`: run-length coding, as literals and runs by turns. */

#include "methods/classic/classic.h"
#include "support/cursor.h"

#define RUN_MIN ((size_t)4)

static size_t find_run(const uint8_t *data, size_t size, size_t at)
{
    for (; size - at >= RUN_MIN; at++)
        if (load_le32(data + at) == (uint32_t)repeat_byte(data[at]))
            return at;
    return size;
}

/* The varints may spill into the slack, and the block is then stored. */
static size_t encode(const struct zpz_block_task *task)
{
    const uint8_t *in = task->in;
    uint8_t *out = task->out;

    for (size_t done = 0; done < task->in_size;) {
        size_t run = find_run(in, task->in_size, done);

        if ((size_t)(out - task->out) + (run - done) >= task->out_size)
            return 0;
        out = (uint8_t *)memcpy(put_varint(out, run - done), in + done, run - done) + (run - done);
        if (run == task->in_size)
            break;
        for (done = run + RUN_MIN; done < task->in_size && in[done] == in[run];)
            done++;
        out = put_varint(out, done - run - RUN_MIN);
        *out++ = in[run];
    }
    return (size_t)(out - task->out);
}

static bool decode(const struct zpz_block_task *task)
{
    struct cursor cursor = {.data = task->in, .size = task->in_size};
    uint8_t *out = task->out;

    for (size_t left = task->out_size; left > 0;) {
        uint64_t count = cursor_varint(&cursor);

        if (!cursor_is_good(&cursor) || count > min_size(left, cursor.size - cursor.position))
            return false;
        out = (uint8_t *)memcpy(out, task->in + cursor.position, (size_t)count) + count;
        cursor.position += (size_t)count;
        left -= (size_t)count;
        if (left == 0)
            break;
        count = cursor_varint(&cursor) + RUN_MIN;
        if (count > left)
            return false;
        out = (uint8_t *)memset(out, cursor_byte(&cursor), (size_t)count) + count;
        left -= (size_t)count;
    }
    return cursor_is_good(&cursor) && cursor.position == cursor.size;
}

const struct zpz_block_method zpz_rle_method = {
    .name = "rle",
    .block_size = CLASSIC_BLOCK_SIZE,
    .encode = encode,
    .decode = decode,
};
