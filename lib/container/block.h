/* SPDX-License-Identifier: BSD-2-Clause */

/* The jobs that turn data into block records and back. They run in any thread. */

#ifndef ZPZ_CONTAINER_BLOCK_H
#define ZPZ_CONTAINER_BLOCK_H

#include "container/block_copies.h"
#include "container/chain.h"
#include "container/levels.h"
#include "container/tar_section.h"
#include "dedup/extents.h"
#include "parallel/pipeline.h"

/* How far the calling thread has put together the data of a decoded block. */
struct zpz_assembly {
    bool is_started;
    size_t start; /* The part of the data that may be handed out. */
    size_t end;
    struct zpz_extents extents; /* Its pointer is set anew for each use. */
};

struct zpz_block_job {
    struct zpz_job job;

    /*
     * Encoding: the type, version, offset, size, dictionary and opens_chain, and the method or
     * ZPZ_METHOD_AUTO; in the window, also its fields and the copies' count and size; and the size
     * of its tar table. A short frame that has to be split comes out as blocks.
     */
    struct zpz_record record;
    const struct zpz_level *level;
    uint64_t fresh_offset; /* Encoding: of the last full flush. A block there follows nothing. */
    bool verify;
    bool transforms;
    struct zpz_raster raster; /* Encoding: as it stands before the data. */
    size_t raster_size;       /* Encoding: how much of the data is for a bilevel method. */

    /* Decoding. */
    uint64_t place;      /* The offset, counted across joined streams. */
    uint64_t stream_id;  /* Blocks with different ids share no window. */
    bool is_foreign;     /* Its head shows that it is from another stream. */
    bool skips_literals; /* Only its copy list is wanted. */
    struct zpz_assembly assembly;
};

/* Each buffer has room for this much data as records, and for a method's slack. */
static inline size_t block_buffer_size(size_t decoded_size)
{
    return RECORD_HEAD_MAX + decoded_size +
           (decoded_size / PIECE_SIZE_MIN + 1) * BLOCK_FRAMING_MAX + CRC_SIZE + BLOCK_SLACK;
}

/* The same for blocks in the window, where the size counts their copies too. */
static inline size_t window_buffer_size(size_t size)
{
    return block_buffer_size(size) +
           (size / PIECE_SIZE_MIN + 1) * (WINDOW_FRAMING_MAX + COPY_LIST_MAX(0));
}

struct zpz_demand zpz_block_demand(zpz_direction direction, unsigned method, size_t decoded_size);

/* For blocks of up to this size, whatever they hold. The method may be ZPZ_METHOD_AUTO. */
struct zpz_demand zpz_level_demand(zpz_direction direction, const struct zpz_level *level,
                                   unsigned method, size_t size);

#define UNDECODABLE_BLOCK  damage("a block is damaged: it cannot be decoded")
#define BLOCK_CRC_MISMATCH damage("a block is damaged: its checksum does not match")

/* Where a job's buffer has its tar table: past all that its data and its copies can take. */
static inline size_t tar_table_place(zpz_direction direction, const struct zpz_record *block)
{
    if (direction == ZPZ_DECODE)
        return copies_place(block->decoded_size) + block->copy_count * sizeof(struct zpz_copy);
    return copies_place(deduplicated_size_max(block->decoded_size));
}

static inline struct zpz_tar_table tar_table_of(zpz_direction direction,
                                                const struct zpz_block_job *block)
{
    size_t size = block->record.tar_table_size;

    return (struct zpz_tar_table){
        size == 0 ? NULL : block->job.data.data + tar_table_place(direction, &block->record), size};
}

/* What an encoder's job of this size needs more, to have a tar table of up to that size. */
struct zpz_demand zpz_with_tar_table(struct zpz_demand demand, size_t job_size, size_t table_size);

/* Beside the copies, a decoder's buffer holds all of the data, and an encoder's the literals. */
static inline size_t record_buffer_size(zpz_direction direction, const struct zpz_record *block)
{
    size_t size = direction == ZPZ_DECODE
                      ? block->decoded_size + block->copy_count * sizeof(struct zpz_copy)
                      : record_literal_count(block) + block->copy_count * JOB_BYTES_PER_COPY;

    if (direction == ZPZ_DECODE && block->tar_table_size > 0 && block->window > 0)
        size += block->tar_table_size + BLOCK_SLACK;
    return block->window == 0 ? block_buffer_size(size) : window_buffer_size(size);
}

/* A block in a chain works in the chain's model, and needs no scratch space. */
static inline struct zpz_demand record_demand(zpz_direction direction,
                                              const struct zpz_record *block)
{
    struct zpz_demand demand =
        zpz_block_demand(direction, record_is_in_chain(block) ? ZPZ_METHOD_STORED : block->method,
                         max_size(record_literal_count(block), 1));

    demand.buffer = record_buffer_size(direction, block);
    if (direction == ZPZ_DECODE && block->tar_table_size > 0)
        demand.scratch =
            max_size(demand.scratch, zpz_tar_section_scratch(direction, block->tar_table_size));
    return demand;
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

/*
 * The context is the stream's zpz_chain. The result is the block's literals, joined, and at
 * copies_after() its decoded size the copies. In the window its tar table follows, and
 * otherwise the headers are in their places already.
 */
zpz_work zpz_block_decode;

#endif
