/* SPDX-License-Identifier: BSD-2-Clause */

/* The jobs that turn data into block records and back. They run in any thread. */

#ifndef ZPZ_CONTAINER_BLOCK_H
#define ZPZ_CONTAINER_BLOCK_H

#include "container/chain.h"
#include "container/levels.h"
#include "parallel/pipeline.h"

struct zpz_block_job {
    struct zpz_job job;

    /*
     * Encoding: the type, version, offset, size, dictionary and opens_chain, and the method or
     * ZPZ_METHOD_AUTO. A short frame that has to be split comes out as blocks.
     */
    struct zpz_record record;
    const struct zpz_level *level;
    bool verify;
    struct zpz_raster raster; /* Encoding: as it stands before the data. */
    size_t raster_size;       /* Encoding: how much of the data is for a bilevel method. */
    uint64_t place;           /* Decoding: the offset, counted across joined streams. */
};

/* Each buffer has room for this much data as records, and for a method's slack. */
static inline size_t block_buffer_size(size_t decoded_size)
{
    return RECORD_HEAD_MAX + decoded_size +
           (decoded_size / PIECE_SIZE_MIN + 1) * BLOCK_FRAMING_MAX + CRC_SIZE + BLOCK_SLACK;
}

struct zpz_demand zpz_block_demand(zpz_direction direction, unsigned method, size_t decoded_size);

/* For blocks of up to this size, whatever they hold. The method may be ZPZ_METHOD_AUTO. */
struct zpz_demand zpz_level_demand(zpz_direction direction, const struct zpz_level *level,
                                   unsigned method, size_t size);

#define UNDECODABLE_BLOCK  damage("a block is damaged: it cannot be decoded")
#define BLOCK_CRC_MISMATCH damage("a block is damaged: its checksum does not match")

/* Runs a method's decoder, or copies a payload that is as long as its data. */
bool zpz_decode_payload(const struct zpz_block_method *method, const struct zpz_block_task *task);

/* A block in a chain works in the chain's model, and needs no scratch space. */
static inline struct zpz_demand record_demand(zpz_direction direction,
                                              const struct zpz_record *block)
{
    return zpz_block_demand(direction,
                            record_is_in_chain(block) ? ZPZ_METHOD_STORED : block->method,
                            block->decoded_size);
}

/* Encoding: the scratch space is that for verifying too. */
struct zpz_demand zpz_block_job_demand(const struct zpz_block_job *block);

/* An encoder's chain, and with `verify` the one that a decoder would have. */
enum {
    CHAIN_ENCODING,
    CHAIN_VERIFYING,
    CHAIN_ROLES
};

/* The context is an array of those chains. The result is one or more whole records. */
zpz_work zpz_block_encode;

/* The context is the stream's zpz_chain. */
zpz_work zpz_block_decode;

#endif
