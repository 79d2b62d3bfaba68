/* SPDX-License-Identifier: BSD-2-Clause */

/* Starts and follows the model of a chain. */

#include "container/chain.h"

#include "container/methods.h"

#define DICTIONARY_SIZE_MAX (512 * KIB)

static struct zpz_fault start_model(struct zpz_chain *chain, unsigned method,
                                    const struct zpz_allocator *allocator, uint64_t memory_limit)
{
    const struct zpz_carried_model *carried = zpz_method_of(method)->carried;

    if (chain->model.size > 0) {
        carried->restart(chain->model.data);
        return NO_FAULT;
    }

    struct zpz_fault fault = claim_memory(&chain->model, allocator, carried->size, memory_limit);

    if (fault.status == ZPZ_OK)
        carried->start(chain->model.data);
    return fault;
}

struct zpz_fault zpz_chain_prime(struct zpz_chain *chain, const uint8_t *dictionary, size_t size,
                                 const struct zpz_allocator *allocator, uint64_t memory_limit)
{
    size_t used = min_size(size, DICTIONARY_SIZE_MAX);
    struct zpz_fault fault = start_model(chain, ZPZ_METHOD_ZP, allocator, memory_limit);

    if (fault.status != ZPZ_OK)
        return fault;
    zpz_method_of(ZPZ_METHOD_ZP)->carried->train(chain->model.data, dictionary + size - used, used);
    chain->primed = chain->has_dictionary = true;
    chain->dictionary_id = zpz_adler32(1, dictionary, size);
    return NO_FAULT;
}

struct zpz_fault zpz_chain_enter(struct zpz_chain *chain, const struct zpz_record *block,
                                 const struct zpz_allocator *allocator)
{
    bool primed = chain->primed && block->offset == 0;

    chain->primed = false;
    if (block->type == RECORD_CHAINED_BLOCK) {
        chain->size += block->decoded_size;
        return NO_FAULT;
    }
    chain->method = block->opens_chain ? block->method : 0;
    chain->size = block->decoded_size;
    if (block->opens_chain && !primed)
        return start_model(chain, block->method, allocator, ZPZ_NO_LIMIT);
    return NO_FAULT;
}
