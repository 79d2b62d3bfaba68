/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * A Reed-Solomon code over shards, symbol by symbol. The field's elements, read as numbers, are its
 * points: the first 2^bits belong to the parity, and the data follows in chunks of as many shards.
 */

#ifndef ZPZ_PARITY_REED_SOLOMON_H
#define ZPZ_PARITY_REED_SOLOMON_H

#include "parity/kernel.h"

#define CHUNK_BITS_MAX 10

struct zpz_rs_tables {
    struct zpz_field field;

    /* For each level of the FFT, its factor at each point that is a power of two. */
    uint16_t twiddles[CHUNK_BITS_MAX][FIELD_BITS];
};

struct zpz_rs_code {
    const struct zpz_rs_tables *tables;
    const struct zpz_parity_kernel *kernel;
    unsigned chunk_bits;
    size_t shard_size;
};

void zpz_rs_init_tables(struct zpz_rs_tables *tables);

/* Takes a chunk of data, counted from 0, into the sum, which the first sets. Spoils the chunk. */
void zpz_rs_add_chunk(const struct zpz_rs_code *code, uint8_t *chunk, size_t number, uint8_t *sum);

/* Turns the sum into the parity shards. */
void zpz_rs_finish(const struct zpz_rs_code *code, uint8_t *sum);

#endif
