/* SPDX-License-Identifier: BSD-2-Clause */

/* The tar section of a block: its table of tar headers, coded and checked apart from the rest. */

#ifndef ZPZ_CONTAINER_BLOCK_TAR_SECTION_H
#define ZPZ_CONTAINER_BLOCK_TAR_SECTION_H

#include "container/block/levels.h"
#include "container/format/record.h"
#include "tar/table.h"

/* A job with a larger table is mostly headers, and keeps them in its data. */
static inline size_t tar_table_size_max(size_t job_size)
{
    return job_size / 16;
}

/* What a table of this size can take, in any form, when it is shared out among a job's blocks. */
static inline size_t tar_room(size_t table_size, size_t job_size)
{
    return table_size + BLOCK_SLACK +
           (job_size / PIECE_SIZE_MIN + 2) * ((TAR_CLASSES + 1) * TAR_ENTRY_MAX);
}

/* For a table of up to this size, with room for the table itself at the start. */
size_t zpz_tar_section_scratch(zpz_direction direction, size_t table_size);

/*
 * Appends the section for a block to its payload at task->out, if the job's table has sectors in
 * it. Of the task, the scratch space and the settings count too. Returns false if the table is
 * malformed.
 */
bool zpz_write_tar_section(struct zpz_record *block, struct zpz_tar_table table,
                           const struct zpz_level *level, struct zpz_block_task task);

/* Decodes a section without escapes from task.in to a table within task.scratch, and checks it. */
struct zpz_fault zpz_read_tar_section(const struct zpz_record *block, struct zpz_block_task task,
                                      struct zpz_tar_table *table);

#endif
