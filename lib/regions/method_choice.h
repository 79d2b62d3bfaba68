/* SPDX-License-Identifier: BSD-2-Clause */

/* Chooses the method for a piece of a stream, and codes the piece with it. */

#ifndef ZPZ_REGIONS_METHOD_CHOICE_H
#define ZPZ_REGIONS_METHOD_CHOICE_H

#include "methods/method.h"

/* Data that shrinks this much is long runs and repeats, which LZ77 may code better. */
#define REPEATS_RATIO 24

/* What the encoder knows of a stream. */
enum zpz_content {
    CONTENT_BYTES,
    CONTENT_SAMPLES,
    CONTENT_REPEATS,
    CONTENT_COLUMN,
    CONTENT_UNWRAPPED
};

struct zpz_coded_piece {
    unsigned method;
    size_t coded_size; /* As zpz_encode_piece() gives it. */
};

/* The piece goes to task->out. In a trial of a transform, the usual method is taken untried. */
struct zpz_coded_piece zpz_code_piece(const struct zpz_block_task *task, uint8_t *data, size_t size,
                                      enum zpz_content content, bool is_trial);

#endif
