/* SPDX-License-Identifier: BSD-2-Clause */

/* What the LZ77 methods carry from block to block: the token model, and all the data so far. */

#ifndef ZPZ_LZ77_CHAIN_MODEL_H
#define ZPZ_LZ77_CHAIN_MODEL_H

#include "lz77/token_model.h"

/* The window follows this, and in an encoder the hash table follows the window. */
struct chain {
    struct zpz_token_model model;
    size_t size;
    size_t table_capacity; /* The capacity that the table was made for, or 0. */
    size_t hashed;
    unsigned hashed_bytes;
    size_t dictionary_size;
    bool can_rewind; /* The table, if there is one, holds the dictionary and nothing else. */
    _Alignas(uint64_t) uint8_t window[]; /* Aligned for the table. */
};

extern const struct zpz_carried_model zpz_lz77_carried_model;

/* With fixed or with adaptive codes. */
size_t zpz_lz77_encode_in_chain(const struct zpz_block_task *task, bool adaptive);

#endif
