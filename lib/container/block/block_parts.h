/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * The parts of a block that is not coded, as they lie in one buffer:
 *
 *     | data, and a method's slack | copies | a CRC for each copy | tar table | deflate streams |
 *
 * A guard follows each part that is not empty. An encoder's data is only the literals. A decoder's
 * has room for the copied bytes too. It needs no CRCs and no list of streams, and keeps a table
 * only in the window.
 */

#ifndef ZPZ_CONTAINER_BLOCK_BLOCK_PARTS_H
#define ZPZ_CONTAINER_BLOCK_BLOCK_PARTS_H

#include "container/format/record.h"
#include "dedup/copy.h"
#include "deflate/stream_list.h"
#include "methods/method.h"
#include "support/system/poison.h"
#include "tar/table.h"

#define PART_ALIGNMENT sizeof(struct zpz_copy)

/* The most that the slack, the guards and the alignment add to the parts. */
#define PARTS_OVERHEAD_MAX (BLOCK_SLACK + 5 * (GUARD_SIZE + PART_ALIGNMENT))

struct zpz_block_parts {
    uint8_t *data;
    struct zpz_copy *copies;
    uint32_t *copy_crcs;
    uint8_t *tar_table;
    size_t tar_table_size;
    struct zpz_stream_list *streams; /* NULL if there are none. */
};

/* A multiple of PART_ALIGNMENT. */
size_t zpz_block_parts_size(zpz_direction direction, const struct zpz_record *block);

/* The buffer must be aligned to PART_ALIGNMENT, or as malloc() aligns. */
struct zpz_block_parts zpz_block_parts(zpz_direction direction, const struct zpz_record *block,
                                       uint8_t *buffer);

/* The same for a buffer that takes on this layout. Its guards are poisoned. */
struct zpz_block_parts zpz_lay_out_block(zpz_direction direction, const struct zpz_record *block,
                                         uint8_t *buffer);

static inline struct zpz_tar_table tar_table_in(struct zpz_block_parts parts)
{
    return (struct zpz_tar_table){parts.tar_table, parts.tar_table_size};
}

#endif
