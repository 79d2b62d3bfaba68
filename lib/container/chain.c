/* SPDX-License-Identifier: BSD-2-Clause */

/* Starts and follows the model of a chain. */

#include "container/chain.h"

#include "container/methods.h"

struct zpz_fault zpz_chain_enter(struct zpz_chain *chain, const struct zpz_record *block,
                                 const struct zpz_allocator *allocator)
{
    if (block->type == RECORD_CHAINED_BLOCK) {
        chain->size += block->decoded_size;
        return NO_FAULT;
    }
    chain->method = 0;
    chain->model.size = 0;
    if (!block->opens_chain)
        return NO_FAULT;

    const struct zpz_carried_model *carried = zpz_method_of(block->method)->carried;

    if (!zpz_buffer_reserve(&chain->model, allocator, carried->size, carried->size))
        return MEMORY_FAULT;
    chain->method = block->method;
    chain->size = block->decoded_size;
    chain->model.size = carried->size;
    carried->start(chain->model.data);
    return NO_FAULT;
}
