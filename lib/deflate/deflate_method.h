/* SPDX-License-Identifier: BSD-2-Clause */

/* The block method for literals that hold deflate streams. docs/spec/deflate.md has its payload. */

#ifndef ZPZ_DEFLATE_DEFLATE_METHOD_H
#define ZPZ_DEFLATE_DEFLATE_METHOD_H

#include "deflate/unpacker.h"

/* It has no `encode`, since its encoder decides where the block ends. Sizes are working sizes. */
extern const struct zpz_block_method zpz_deflate_method;

struct deflate_block {
    size_t start; /* Among the job's literals. */
    size_t capacity;
    size_t least_gain;

    /* What came of it. */
    size_t literal_count;
    size_t working_size;
    size_t coded_size;
};

/*
 * Codes a block that starts with, or soon reaches, the unpacker's next stream. It moves the
 * unpacker on, also if it returns false because that does not pay. Of the task, it uses the
 * settings, the scratch space for its capacity, and the output, for as much as out_size allows.
 */
bool zpz_deflate_encode(struct zpz_unpacker *unpacker, struct deflate_block *block,
                        struct zpz_block_task task);

#endif
