/* SPDX-License-Identifier: BSD-2-Clause */

/* The block method `lzw`: the codes of .Z, without its header and its padding. */

#include "lzw/core_decoder.h"
#include "lzw/core_encoder.h"
#include "lzw/lzw.h"

#define INPUT_AT_ONCE (16 * KIB)

/* A block cannot fill a table larger than itself, so a small one needs little memory. */
static struct zpz_lzw_dialect dialect_for(size_t size)
{
    return lzw_wide_dialect(min_unsigned(ceil_log2((uint32_t)size + 258), LZW_WIDTH_MAX), true,
                            false);
}

static size_t staging_size(size_t size)
{
    return (size_t)lzw_encode_bound(min_size(size, INPUT_AT_ONCE));
}

static size_t encode_scratch(size_t size)
{
    struct zpz_lzw_dialect dialect = dialect_for(size);

    return scratch_cost(zpz_lzw_core_encoder_size(&dialect)) + scratch_cost(staging_size(size));
}

static size_t decode_scratch(size_t size)
{
    return scratch_cost(zpz_lzw_core_decoder_size(dialect_for(size).table_bits));
}

static size_t write_codes(const struct zpz_block_task *task)
{
    struct zpz_lzw_dialect dialect = dialect_for(task->in_size);
    uint8_t *scratch = task->scratch;
    struct zpz_lzw_core_encoder *core = scratch_take(&scratch, zpz_lzw_core_encoder_size(&dialect));
    uint8_t *staged = scratch_take(&scratch, staging_size(task->in_size));
    size_t written = 0;

    zpz_lzw_core_encoder_start(core, &dialect);
    for (size_t done = 0; done < task->in_size;) {
        size_t count = min_size(task->in_size - done, INPUT_AT_ONCE);
        size_t size = zpz_lzw_encode(core, task->in + done, count, staged);

        done += count;
        if (done == task->in_size)
            size += zpz_lzw_encode_finish(core, staged + size);
        if (size > task->out_size - written)
            return 0;
        memcpy(task->out + written, staged, size);
        written += size;
    }
    return written;
}

static bool read_codes(const struct zpz_block_task *task)
{
    struct zpz_lzw_dialect dialect = dialect_for(task->out_size);
    uint8_t *scratch = task->scratch;
    struct zpz_lzw_core_decoder *core =
        scratch_take(&scratch, zpz_lzw_core_decoder_size(dialect.table_bits));
    struct zpz_io io = {
        .in = task->in, .in_size = task->in_size, .out = task->out, .out_size = task->out_size};

    zpz_lzw_core_decoder_start(core, &dialect, ZPZ_SIZE_UNKNOWN);
    return zpz_lzw_decode(core, &io) == LZW_NEED_INPUT && io.out_size == 0;
}

static size_t encode(const struct zpz_block_task *task)
{
    return encode_in_scratch(write_codes, task, encode_scratch(task->in_size));
}

static bool decode(const struct zpz_block_task *task)
{
    return decode_in_scratch(read_codes, task, decode_scratch(task->out_size));
}

const struct zpz_block_method zpz_lzw_method = {
    .name = "lzw",
    .encode_scratch = encode_scratch,
    .decode_scratch = decode_scratch,
    .encode = encode,
    .decode = decode,
};
