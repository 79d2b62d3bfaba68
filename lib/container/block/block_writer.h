/* SPDX-License-Identifier: BSD-2-Clause */

/* Writes the blocks of a job, one after another. */

#ifndef ZPZ_CONTAINER_BLOCK_BLOCK_WRITER_H
#define ZPZ_CONTAINER_BLOCK_BLOCK_WRITER_H

#include "container/block/block.h"

/* More than a second block can cost: its framing, an index, and the loss of the short frame. */
#define SPLIT_COST ((size_t)128)

/* Where a job's next block goes, and where it stands in the stream. */
struct zpz_block_writer {
    const struct zpz_record *job;
    const uint8_t *start;
    uint8_t *out;
    uint32_t data_crc; /* Of the blocks so far. */
    uint64_t offset;
    uint64_t full_flush_offset;
    uint64_t window_position;
    struct zpz_pending_copies copies;
    struct zpz_tar_table tar_table;
    const struct zpz_level *level;
    bool may_change_method; /* Only where the level chose it. */
    bool has_failed;
};

/* The method for data that is no raster. */
static inline unsigned non_raster_method(const struct zpz_block_job *block, size_t size)
{
    unsigned asked = block->record.method;

    return zpz_is_left_to_level(asked) ? zpz_level_method(block->level, size) : asked;
}

/*
 * Completes a record whose literals are coded, and moves past it. Returns false, and stays in
 * place, if the copy list and the tar section make its payload too long.
 */
bool zpz_write_block(struct zpz_block_writer *writer, struct zpz_record *record,
                     const struct zpz_block_task *task);

/* Codes the task's input by the record's method, in as many blocks as that splits it into. */
void zpz_encode_pieces(struct zpz_record record, struct zpz_block_task task,
                       struct zpz_block_writer *writer);

#endif
