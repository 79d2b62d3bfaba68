/* SPDX-License-Identifier: BSD-2-Clause */

/* A series of blocks that share a model. Only the calling thread touches it. */

#ifndef ZPZ_CONTAINER_BLOCK_CHAIN_H
#define ZPZ_CONTAINER_BLOCK_CHAIN_H

#include "container/container.h"
#include "container/format/record.h"
#include "dictionary/dictionary.h"

struct zpz_chain {
    zpz_direction direction;
    unsigned method; /* 0 while no chain is open. */
    uint64_t size;   /* The decoded bytes so far. */

    struct zpz_buffer model; /* Has a size once a model was started in it. */
    unsigned model_method;   /* Whose model that is. */
    size_t learned;          /* The data that it has seen, a dictionary's too. */
    size_t room;             /* How much more it can see before it must grow. */
    struct dictionary_fingerprint
        model_fingerprint; /* Of the dictionary that it was last started with. */

    /* The dictionary is kept until the first block says which model is to learn it. */
    struct zpz_buffer dictionary;
    const struct zpz_dictionary *prepared; /* The caller's, in the place of those bytes. */
    struct dictionary_fingerprint fingerprint;
    bool primed; /* The next block can use it. */
    bool has_dictionary;
    uint32_t dictionary_id;
};

/* Starts over, and keeps the model's memory. */
void zpz_chain_clear(struct zpz_chain *chain, const struct zpz_allocator *allocator);

void zpz_chain_end(struct zpz_chain *chain, const struct zpz_allocator *allocator);

/* The copy starts as the same struct, and must be ended even after a failure. */
bool zpz_chain_copy(struct zpz_chain *copy, const struct zpz_chain *source,
                    const struct zpz_allocator *allocator);

/* Keeps a dictionary for the chain that the next block may open. */
struct zpz_fault zpz_chain_prime(struct zpz_chain *chain, struct zpz_given_dictionary dictionary,
                                 const struct zpz_allocator *allocator, uint64_t memory_limit);

/* Whether the open chain's method can take a block of this size. */
bool zpz_chain_can_take(const struct zpz_chain *chain, size_t size);

/* Follows a block's record: it opens a chain, continues one or ends one. */
struct zpz_fault zpz_chain_enter(struct zpz_chain *chain, const struct zpz_record *block,
                                 const struct zpz_allocator *allocator);

/* Counts a block for which there is room. */
static inline void chain_take(struct zpz_chain *chain, size_t size)
{
    chain->size += size;
    chain->learned += size;
    chain->room -= size;
}

static inline bool record_is_in_chain(const struct zpz_record *block)
{
    return block->opens_chain || block->type == RECORD_CHAINED_BLOCK;
}

#endif
