/* SPDX-License-Identifier: BSD-2-Clause */

/* A series of blocks that share a model. Only the calling thread touches it. */

#ifndef ZPZ_CONTAINER_CHAIN_H
#define ZPZ_CONTAINER_CHAIN_H

#include "container/record.h"

struct zpz_chain {
    unsigned method;         /* 0 while no chain is open. */
    uint64_t size;           /* The decoded bytes so far. */
    struct zpz_buffer model; /* Has a size once a model was started in it. */

    bool primed; /* The model has learned the dictionary, and no block has come since. */
    bool has_dictionary;
    uint32_t dictionary_id;
};

/* Starts over, and keeps the memory. */
static inline void chain_clear(struct zpz_chain *chain)
{
    *chain = (struct zpz_chain){.model = chain->model};
}

/* Teaches a dictionary to the model of a chain that the next block may open. */
struct zpz_fault zpz_chain_prime(struct zpz_chain *chain, const uint8_t *dictionary, size_t size,
                                 const struct zpz_allocator *allocator, uint64_t memory_limit);

/* Follows a block's record: it opens a chain, continues one or ends one. */
struct zpz_fault zpz_chain_enter(struct zpz_chain *chain, const struct zpz_record *block,
                                 const struct zpz_allocator *allocator);

static inline bool record_is_in_chain(const struct zpz_record *block)
{
    return block->opens_chain || block->type == RECORD_CHAINED_BLOCK;
}

#endif
