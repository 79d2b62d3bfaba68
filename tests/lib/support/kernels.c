/* SPDX-License-Identifier: BSD-2-Clause */

#include "kernels.h"

#include <string.h>

#include "container/block/levels.h"
#include "container/format/methods.h"
#include "suite.h"
#include "support/system/cpu.h"

static struct bytes dirty_bytes(size_t size, int dirt)
{
    struct bytes bytes = bytes_new(size);
    memset(bytes.data, dirt, size);
    return bytes;
}

/* Each buffer has just the room that a method is promised. */
static struct bytes run_kernel(struct setting setting, zpz_direction direction, struct bytes input,
                               size_t decoded_size, bool is_portable)
{
    const struct zpz_block_method *method = zpz_method_of((unsigned)setting.method);
    size_t scratch_size = direction == ZPZ_ENCODE ? method->encode_scratch(decoded_size)
                                                  : method->decode_scratch(decoded_size);
    int dirt = is_portable ? 0xFF : 0x11;
    struct bytes in = dirty_bytes(input.size + BLOCK_SLACK, dirt);
    struct bytes out = dirty_bytes(decoded_size + BLOCK_SLACK, dirt);
    struct bytes scratch = dirty_bytes(1 + scratch_size, dirt);
    struct zpz_block_task task = {.in = memcpy(in.data, input.data, input.size),
                                  .in_size = input.size,
                                  .out = out.data,
                                  .out_size = decoded_size,
                                  .scratch = scratch.data + 1,
                                  .scratch_size = scratch_size,
                                  .settings = zpz_level_of(setting.level, 3, false)->settings,
                                  .cpu_features = is_portable ? 0 : zpz_cpu_features()};
    if (direction == ZPZ_ENCODE) {
        size_t size = method->encode(&task);
        out.size = size < input.size ? size : 0;
    } else {
        out.size = method->decode(&task) ? decoded_size : 0;
    }
    EXPECT_BYTES(bytes_head(in, input.size), input);
    bytes_free(&scratch);
    bytes_free(&in);
    return out;
}

struct bytes run_kernels(struct setting setting, zpz_direction direction, struct bytes input,
                         size_t decoded_size)
{
    struct bytes native = run_kernel(setting, direction, input, decoded_size, false);
    struct bytes portable = run_kernel(setting, direction, input, decoded_size, true);
    EXPECT_BYTES(portable, native);
    bytes_free(&portable);
    return native;
}

void expect_payload_gives(struct setting setting, struct bytes payload, size_t decoded_size,
                          struct bytes data)
{
    struct bytes decoded = run_kernels(setting, ZPZ_DECODE, payload, decoded_size);
    EXPECT_BYTES(decoded, data);
    bytes_free(&decoded);
}
