/* SPDX-License-Identifier: BSD-2-Clause */

/* Starts, grows and follows the model of a chain. */

#include "container/block/chain.h"

#include "container/format/methods.h"

void zpz_chain_clear(struct zpz_chain *chain, const struct zpz_allocator *allocator)
{
    zpz_buffer_release(&chain->dictionary, allocator);
    *chain = (struct zpz_chain){
        .direction = chain->direction, .model = chain->model, .model_method = chain->model_method};
}

void zpz_chain_end(struct zpz_chain *chain, const struct zpz_allocator *allocator)
{
    zpz_buffer_release(&chain->dictionary, allocator);
    zpz_buffer_release(&chain->model, allocator);
}

bool zpz_chain_copy(struct zpz_chain *copy, const struct zpz_chain *source,
                    const struct zpz_allocator *allocator)
{
    bool has_model = zpz_buffer_copy(&copy->model, &source->model, allocator);

    return zpz_buffer_copy(&copy->dictionary, &source->dictionary, allocator) && has_model;
}

struct zpz_fault zpz_chain_prime(struct zpz_chain *chain, const uint8_t *dictionary, size_t size,
                                 const struct zpz_allocator *allocator, uint64_t memory_limit)
{
    size_t used = min_size(size, DICTIONARY_SIZE_MAX);

    zpz_chain_end(chain, allocator);

    struct zpz_fault fault = claim_memory(&chain->dictionary, allocator, used, memory_limit);

    if (fault.status != ZPZ_OK)
        return fault;
    if (used > 0)
        memcpy(chain->dictionary.data, dictionary + size - used, used);
    chain->primed = chain->has_dictionary = true;
    chain->dictionary_id = zpz_adler32(1, dictionary, size);
    return NO_FAULT;
}

bool zpz_chain_can_take(const struct zpz_chain *chain, size_t size)
{
    return chain->learned + size <= zpz_method_of(chain->method)->carried->data_max;
}

/* Makes room for so much more data. */
static bool grow(struct zpz_chain *chain, size_t size, const struct zpz_allocator *allocator)
{
    const struct zpz_carried_model *carried = zpz_method_of(chain->method)->carried;
    size_t capacity = carried->capacity(chain->learned + size);
    size_t model_size = carried->size(chain->direction, capacity);

    if (!zpz_buffer_reserve(&chain->model, allocator, model_size, model_size))
        return false;
    chain->model.size = model_size;
    chain->room = capacity - chain->learned;
    return true;
}

static bool open_chain(struct zpz_chain *chain, const struct zpz_record *block, bool primed,
                       const struct zpz_allocator *allocator)
{
    const struct zpz_carried_model *carried = zpz_method_of(block->method)->carried;
    size_t dictionary_size = primed ? chain->dictionary.size : 0;

    if (chain->model_method != block->method)
        zpz_buffer_release(&chain->model, allocator);

    bool is_used = chain->model.size > 0;

    chain->model_method = block->method;
    if (!grow(chain, dictionary_size + block->decoded_size, allocator))
        return false;
    (is_used ? carried->restart : carried->start)(chain->model.data);
    if (dictionary_size > 0)
        carried->train(chain->model.data, chain->dictionary.data, dictionary_size);
    chain->learned = dictionary_size;
    chain->room -= dictionary_size;
    return true;
}

static struct zpz_fault make_room(struct zpz_chain *chain, const struct zpz_record *block,
                                  bool primed, const struct zpz_allocator *allocator)
{
    size_t size = block->decoded_size;

    if (!zpz_chain_can_take(chain, size + (primed ? chain->dictionary.size : 0)))
        return damage("a chain of blocks is too long");
    if (block->opens_chain ? !open_chain(chain, block, primed, allocator)
                           : size > chain->room && !grow(chain, size, allocator))
        return MEMORY_FAULT;
    chain_take(chain, size);
    return NO_FAULT;
}

struct zpz_fault zpz_chain_enter(struct zpz_chain *chain, const struct zpz_record *block,
                                 const struct zpz_allocator *allocator)
{
    struct zpz_fault fault = NO_FAULT;

    if (block->type != RECORD_CHAINED_BLOCK) {
        chain->method = block->opens_chain ? block->method : 0;
        chain->size = chain->learned = 0;
    }
    if (record_is_in_chain(block))
        fault = make_room(chain, block, chain->primed && block->offset == 0, allocator);
    chain->primed = false;
    zpz_buffer_release(&chain->dictionary, allocator);
    return fault;
}
