/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * A block method by itself, in buffers of exactly the size that it is promised. Its results must
 * not depend on the kernel, or on what its scratch space and the slack held before.
 */

#include <string.h>

#include "container/levels.h"
#include "container/methods.h"
#include "fuzz.h"
#include "support/cpu.h"

#define ROUND_TRIP 0x80

/* Returns the output, which is empty if the method declined. */
static struct bytes call(zpz_method id, zpz_direction direction, struct zpz_block_task task,
                         bool is_portable)
{
    const struct zpz_block_method *method = zpz_method_of((unsigned)id);
    int dirt = is_portable ? 0xFF : 0x11;
    struct bytes in = bytes_new(task.in_size + BLOCK_SLACK);
    struct bytes out = bytes_new(task.out_size + BLOCK_SLACK);
    struct bytes scratch =
        bytes_new(zpz_method_scratch(direction, (unsigned)id, task.out_size) + 1);
    memset(in.data, dirt, in.size);
    memset(out.data, dirt, out.size);
    memset(scratch.data, dirt, scratch.size);
    memcpy(in.data, task.in, task.in_size);

    task.in = in.data;
    task.out = out.data;
    task.scratch = scratch.data + 1;
    task.scratch_size = scratch.size - 1;
    task.cpu_features = is_portable ? 0 : zpz_cpu_features();
    if (direction == ZPZ_ENCODE) {
        size_t size = method->encode(&task);
        out.size = size < task.in_size ? size : 0;
    } else {
        out.size = method->decode(&task) ? task.out_size : 0;
    }
    bytes_free(&scratch);
    bytes_free(&in);
    return out;
}

static struct bytes code(zpz_method id, zpz_direction direction, int level, struct bytes input,
                         size_t size)
{
    struct zpz_block_task task = {.in = input.data,
                                  .in_size = input.size,
                                  .out_size = size,
                                  .settings = zpz_level_of(level, 2)->settings};
    struct bytes native = call(id, direction, task, false);
    struct bytes portable = call(id, direction, task, true);
    EXPECT_BYTES(portable, native);
    bytes_free(&portable);
    return native;
}

static void round_trip(zpz_method id, int level, struct bytes data)
{
    struct bytes payload = code(id, ZPZ_ENCODE, level, data, data.size);
    if (payload.size > 0) {
        struct bytes decoded = code(id, ZPZ_DECODE, level, payload, data.size);
        EXPECT_BYTES(decoded, data);
        bytes_free(&decoded);
    }
    bytes_free(&payload);
}

static void run(int id, struct bytes tape)
{
    unsigned flags = tape_byte(&tape);
    struct bytes data = NO_BYTES;
    if (flags & ROUND_TRIP) {
        data = tape_data(tape);
        if (data.size > 0)
            round_trip(id, ZPZ_LEVEL_MIN + (int)flags % ZPZ_LEVEL_MAX, data);
    } else {
        size_t size = (size_t)(flags & 1) << 16 | tape_byte(&tape) << 8;
        size |= tape_byte(&tape);
        if (tape.size > 0 && tape.size < size)
            data = code(id, ZPZ_DECODE, 0, tape, size);
    }
    bytes_free(&data);
}

static struct bytes seed(int id, unsigned number)
{
    struct bytes data = number % 2 == 0 || zpz_method_of((unsigned)id)->takes_rasters
                            ? sample_for(id, 300 + 60 * number, number)
                            : sample(SAMPLE_MIXED, 20 * (size_t)number * number + 300, number);
    struct bytes input = NO_BYTES;
    if (number % 4 == 3) {
        const uint8_t choices[] = {(uint8_t)(ROUND_TRIP + number / 4), 239};
        bytes_append(&input, (struct bytes){(uint8_t *)choices, sizeof choices, 0});
        bytes_append(&input, bytes_head(data, 300));
    } else {
        const uint8_t choices[] = {0, (uint8_t)(data.size >> 8), (uint8_t)data.size};
        struct bytes payload =
            code(id, ZPZ_ENCODE, ZPZ_LEVEL_MIN + (int)number % ZPZ_LEVEL_MAX, data, data.size);
        bytes_append(&input, (struct bytes){(uint8_t *)choices, sizeof choices, 0});
        bytes_append(&input, payload);
        bytes_free(&payload);
    }
    bytes_free(&data);
    return input;
}

const struct target method_target = {run, seed};
