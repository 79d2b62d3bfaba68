/* SPDX-License-Identifier: BSD-2-Clause */

/* The methods `adaptive-huffman` and `arithmetic`. */

#include <zpz/coders.h>

#include "methods/classic/classic.h"

static size_t encode_adaptive_huffman(const struct zpz_block_task *task)
{
    uint64_t bit_count = 0;
    zpz_status status = zpz_adaptive_huffman_encode(8, task->in, task->in_size, task->out,
                                                    task->out_size, &bit_count);

    return status == ZPZ_OK ? (size_t)((bit_count + 7) / 8) : 0;
}

static bool decode_adaptive_huffman(const struct zpz_block_task *task)
{
    uint64_t bit_count = 0;
    zpz_status status = zpz_adaptive_huffman_decode(8, task->in, task->in_size, task->out,
                                                    task->out_size, &bit_count);

    return status == ZPZ_OK && (bit_count + 7) / 8 == task->in_size;
}

/* The increment and the limit are frozen in the format. How they were chosen is not recorded. */
static zpz_counts *start_counts(zpz_counts *counts)
{
    zpz_counts_init(counts, 256, NULL, 32, 1U << 19);
    return counts;
}

static size_t encode_arithmetic(const struct zpz_block_task *task)
{
    zpz_counts counts;
    size_t size = task->out_size;

    zpz_arithmetic_encode(start_counts(&counts), ZPZ_NO_TERMINATOR, task->in, task->in_size,
                          task->out, &size);
    return size;
}

static bool decode_arithmetic(const struct zpz_block_task *task)
{
    zpz_counts counts;
    size_t count = task->out_size;

    return zpz_arithmetic_decode(start_counts(&counts), ZPZ_NO_TERMINATOR, task->in, task->in_size,
                                 task->out, &count) == ZPZ_OK;
}

const struct zpz_block_method zpz_adaptive_huffman_method = {
    .name = "adaptive-huffman",
    .block_size = CLASSIC_BLOCK_SIZE,
    .encode = encode_adaptive_huffman,
    .decode = decode_adaptive_huffman,
};

const struct zpz_block_method zpz_arithmetic_method = {
    .name = "arithmetic",
    .block_size = CLASSIC_BLOCK_SIZE,
    .encode = encode_arithmetic,
    .decode = decode_arithmetic,
};
