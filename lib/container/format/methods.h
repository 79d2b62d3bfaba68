/* SPDX-License-Identifier: BSD-2-Clause */

/* The table of block methods. */

#ifndef ZPZ_CONTAINER_FORMAT_METHODS_H
#define ZPZ_CONTAINER_FORMAT_METHODS_H

#include "methods/method.h"

/* NULL for an id that this version does not know. `stored` has a name and no functions. */
const struct zpz_block_method *zpz_method_of(unsigned id);

/* Whether the method is known, and a stream of this format version may hold it. */
bool zpz_method_exists_in(unsigned id, unsigned version);

bool zpz_method_can_chain(unsigned id);

/* Scratch space for a block of a known method. */
size_t zpz_method_scratch(zpz_direction direction, unsigned id, size_t size);

size_t zpz_largest_decode_scratch(size_t size);

/* The most memory for a chain's model. That of `lz77` stays below it, also while it grows. */
size_t zpz_largest_carried_model(void);

/* Runs a method's decoder, or copies a payload that is as long as its data. */
static inline bool decode_payload(const struct zpz_block_method *method,
                                  const struct zpz_block_task *task)
{
    if (task->in_size < task->out_size)
        return method->decode(task);
    memcpy(task->out, task->in, task->in_size);
    if (task->model != NULL)
        method->carried->train(task->model, task->in, task->in_size);
    return true;
}

#endif
