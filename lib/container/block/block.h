/* SPDX-License-Identifier: BSD-2-Clause */

/* The job that turns data into block records or back, and the memory that it needs. */

#ifndef ZPZ_CONTAINER_BLOCK_BLOCK_H
#define ZPZ_CONTAINER_BLOCK_BLOCK_H

#include "container/block/block_copies.h"
#include "container/block/chain.h"
#include "container/block/levels.h"
#include "container/block/tar_section.h"
#include "dedup/window/extents.h"
#include "parallel/pipeline.h"

/* The parts of a block that no check has proved. */
struct zpz_lost_parts {
    bool literals;
    bool copies;
    bool tar_headers;
};

/* How far the calling thread has put together the data of a decoded block. */
struct zpz_assembly {
    bool is_started;
    bool has_gaps; /* Some of the data is lost, so the rest is handed out in stretches. */
    size_t start;  /* The part of the data that may be handed out. */
    size_t end;
    size_t checked_size; /* From the start of the data: how much is in the CRC below. */
    uint32_t checked_crc;
    struct zpz_extents extents;    /* Its pointer is set anew for each use. */
    struct zpz_tar_walk *tar_walk; /* A reader's place in the tar table, or NULL. */
};

/* For a job with deflate streams, or else zeros. */
struct zpz_unpacking_sizes {
    size_t job_size; /* It has the memory of a job of this size. */
    size_t capacity; /* The largest working size of its blocks. */
};

struct zpz_block_job {
    struct zpz_job job;

    /*
     * Encoding: the type, version, offset, size, data CRC, dictionary and opens_chain, and the
     * method or ZPZ_METHOD_AUTO; in the window, also its fields and the copies' count and size; and
     * the size of its tar table. A short frame that has to be split comes out as blocks.
     */
    struct zpz_record record;
    const struct zpz_level *level;
    uint64_t full_flush_offset; /* Encoding. No block from there on depends on an earlier one. */
    bool transforms;
    bool is_whole_stream;     /* Encoding: it is known to be the only job. */
    bool tries_unprimed;      /* Encoding: a whole message with a dictionary, also tried without. */
    uint64_t ticket;          /* Encoding: for its turn at the window. */
    struct zpz_raster raster; /* Encoding: as it stands before the data. */
    size_t raster_size;       /* Encoding: how much of the data is for a bilevel method. */
    struct zpz_unpacking_sizes unpacking; /* Encoding. */
    size_t records_size;                  /* Encoding: how much of the result is records. */

    /* Decoding. */
    uint64_t place;            /* The offset, counted across joined streams. */
    uint64_t stream_id;        /* Blocks with different ids share no window. */
    bool is_from_other_stream; /* Its head shows that it is from another stream. */
    bool skips_literals;       /* Only its copy list is wanted. */
    struct zpz_lost_parts lost;
    uint64_t first_tar_header; /* Counted as `place` is; see zpz_first_tar_header(). */
    struct zpz_assembly assembly;
};

_Static_assert(RECORD_HEAD_MAX + BLOCK_SLACK >= PARTS_OVERHEAD_MAX, "a buffer holds either form");

/* Each buffer has room for this much data as records or as parts, and for a method's slack. */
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

/* Whether the level chooses the method for data that is no raster, given the one asked for. */
bool zpz_is_left_to_level(unsigned asked);

/* For blocks of up to this size, whatever they hold. The method may be ZPZ_METHOD_AUTO. */
struct zpz_demand zpz_level_demand(zpz_direction direction, const struct zpz_level *level,
                                   unsigned method, size_t size);

/* What an encoder's job of this size needs more, to have a tar table of up to that size. */
struct zpz_demand zpz_with_tar_table(struct zpz_demand demand, size_t job_size, size_t table_size);

/* Beside the copies, a decoder's buffer holds all of the data, and an encoder's the literals. */
static inline size_t record_buffer_size(zpz_direction direction, const struct zpz_record *block)
{
    size_t size = direction == ZPZ_DECODE
                      ? block->decoded_size + block->copy_count * sizeof(struct zpz_copy)
                      : record_literal_count(block) + block->copy_count * JOB_BYTES_PER_COPY;

    if (direction == ZPZ_DECODE && block->tar_table_size > 0 && block->window > 0)
        size += block->tar_table_size;
    return block->window == 0 ? block_buffer_size(size) : window_buffer_size(size);
}

/* A block in a chain works in the chain's model, and needs no scratch space. */
static inline struct zpz_demand record_demand(zpz_direction direction,
                                              const struct zpz_record *block)
{
    struct zpz_demand demand =
        zpz_block_demand(direction, record_is_in_chain(block) ? ZPZ_METHOD_STORED : block->method,
                         max_size(record_working_size(block), 1));

    demand.buffer = record_buffer_size(direction, block);

    /* The working size counts in full, even for a method that needs no scratch space. */
    demand.scratch = max_size(demand.scratch, block->working_excess);
    if (direction == ZPZ_DECODE && block->tar_table_size > 0)
        demand.scratch =
            max_size(demand.scratch, zpz_tar_section_scratch(direction, block->tar_table_size));
    return demand;
}

/* The fields that are the same in both directions. Outside a chain, `chain` may be NULL. */
struct zpz_block_task zpz_block_task(const struct zpz_record *record, struct zpz_chain *chain,
                                     const struct zpz_workspace *workspace);

#endif
