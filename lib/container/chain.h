/* SPDX-License-Identifier: BSD-2-Clause */

/* A series of blocks that share a model. Only the calling thread touches it. */

#ifndef ZPZ_CONTAINER_CHAIN_H
#define ZPZ_CONTAINER_CHAIN_H

#include "container/record.h"

struct zpz_chain {
    unsigned method; /* 0 while no chain is open. */
    uint64_t size;   /* The decoded bytes so far. */
    struct zpz_buffer model;
};

/* Follows a block's record: it opens a chain, continues one or ends one. */
struct zpz_fault zpz_chain_enter(struct zpz_chain *chain, const struct zpz_record *block,
                                 const struct zpz_allocator *allocator);

static inline bool record_is_in_chain(const struct zpz_record *block)
{
    return block->opens_chain || block->type == RECORD_CHAINED_BLOCK;
}

#endif
