/* SPDX-License-Identifier: BSD-2-Clause */

/* What `cm` and `lpc` share: the first byte of a payload, and the task that a kernel gets. */

#ifndef ZPZ_METHODS_MODEL_H
#define ZPZ_METHODS_MODEL_H

#include "methods/method.h"

/* The first byte of either payload is the number of its model. */
#define MODEL_NUMBER 0

static inline bool has_unknown_model(const struct zpz_block_task *task)
{
    return task->in[0] != MODEL_NUMBER;
}

/*
 * Encoding reads `data` and writes `coded`, of which coded_size is the capacity. It returns the
 * coded size, which is above the capacity if the message did not fit.
 */
struct zpz_model_task {
    uint8_t *data;
    size_t size;
    uint8_t *coded;
    size_t coded_size;
    uint8_t *scratch;
};

#endif
