/* SPDX-License-Identifier: BSD-2-Clause */

/* Starts, grows and follows the model of a chain. */

#include "container/block/chain.h"

#include "container/format/methods.h"

void zpz_chain_clear(struct zpz_chain *chain, const struct zpz_allocator *allocator)
{
    zpz_buffer_release(&chain->dictionary, allocator);
    chain->prepared = NULL;
    chain->method = chain->dictionary_id = 0;
    chain->primed = chain->has_dictionary = false;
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

static struct zpz_fault keep_bytes(struct zpz_chain *chain, const uint8_t *data, size_t size,
                                   const struct zpz_allocator *allocator, uint64_t memory_limit)
{
    size_t used = chain->fingerprint.size;

    /* The limit may have no room for both. */
    if (memory_limit != ZPZ_NO_LIMIT)
        zpz_buffer_release(&chain->model, allocator);
    TRY(claim_memory(&chain->dictionary, allocator, used, memory_limit));
    if (used > 0)
        memcpy(chain->dictionary.data, data + size - used, used);
    return NO_FAULT;
}

struct zpz_fault zpz_chain_prime(struct zpz_chain *chain, struct zpz_given_dictionary dictionary,
                                 const struct zpz_allocator *allocator, uint64_t memory_limit)
{
    zpz_buffer_release(&chain->dictionary, allocator);
    chain->prepared = dictionary.prepared;
    chain->fingerprint = dictionary.prepared != NULL
                             ? dictionary.prepared->fingerprint
                             : zpz_dictionary_fingerprint(dictionary.data, dictionary.size);
    if (dictionary.prepared == NULL)
        TRY(keep_bytes(chain, dictionary.data, dictionary.size, allocator, memory_limit));
    chain->primed = chain->has_dictionary = true;
    chain->dictionary_id = chain->fingerprint.id;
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

/* Takes the quickest way: back to the last priming, a copy of a prepared model, or priming anew. */
static void prime_model(struct zpz_chain *chain, const struct zpz_carried_model *carried,
                        bool is_used)
{
    uint8_t *model = chain->model.data;

    if (is_used && are_same_fingerprints(chain->model_fingerprint, chain->fingerprint) &&
        carried->rewind != NULL && carried->rewind(model))
        return;
    if (chain->prepared != NULL) {
        memcpy(model, zpz_primed_model(chain->prepared, carried),
               carried->size(chain->direction, primed_capacity(carried, chain->fingerprint.size)));
        return;
    }
    (is_used ? carried->restart : carried->start)(model);
    carried->prime(model, chain->direction, chain->dictionary.data, chain->fingerprint.size);
}

static bool open_chain(struct zpz_chain *chain, const struct zpz_record *block, bool primed,
                       const struct zpz_allocator *allocator)
{
    const struct zpz_carried_model *carried = zpz_method_of(block->method)->carried;
    size_t dictionary_size = primed ? chain->fingerprint.size : 0;
    size_t size = max_size(block->decoded_size, dictionary_size > 0 ? SHORT_MESSAGE_MAX : 0);

    if (chain->model_method != block->method)
        zpz_buffer_release(&chain->model, allocator);

    bool is_used = chain->model.size > 0;

    chain->model_method = block->method;
    if (!grow(chain, dictionary_size + size, allocator))
        return false;
    if (dictionary_size > 0)
        prime_model(chain, carried, is_used);
    else
        (is_used ? carried->restart : carried->start)(chain->model.data);
    chain->model_fingerprint =
        dictionary_size > 0 ? chain->fingerprint : (struct dictionary_fingerprint){0};
    chain->learned = dictionary_size;
    chain->room -= dictionary_size;
    return true;
}

static struct zpz_fault make_room(struct zpz_chain *chain, const struct zpz_record *block,
                                  bool primed, const struct zpz_allocator *allocator)
{
    size_t size = block->decoded_size;

    if (!zpz_chain_can_take(chain, size + (primed ? chain->fingerprint.size : 0)))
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
