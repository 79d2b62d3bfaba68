/* SPDX-License-Identifier: BSD-2-Clause */

/* The copies of a block in the window: how a job's are shared out, and their list in a record. */

#ifndef ZPZ_CONTAINER_BLOCK_BLOCK_COPIES_H
#define ZPZ_CONTAINER_BLOCK_BLOCK_COPIES_H

#include "container/block/block_parts.h"

/* The copies of an encoder's job that are in no block yet. */
struct zpz_pending_copies {
    struct zpz_copy *items;
    const uint32_t *crcs;
    size_t count;
};

/* Returns the copies of a block of the next so many literals, and sets its sizes and their CRCs. */
struct zpz_copies zpz_next_copies(const struct zpz_pending_copies *pending, size_t literal_count,
                                  struct zpz_record *block);

/* The CRC of the data that that same block stands for, given its literals. */
uint32_t zpz_crc_with_copies(const struct zpz_pending_copies *pending,
                             const struct zpz_record *block, const uint8_t *literals);

/* Moves past the block that zpz_next_copies() described. */
void zpz_pass_copies(struct zpz_pending_copies *pending, const struct zpz_record *block);

/* Appends the copy list to a block's payload. Returns false if it is longer than a list may be. */
bool zpz_write_copies(struct zpz_record *block, struct zpz_copies copies, uint8_t *payload);

/* Decodes and checks the copy list in a payload without escapes. Safe on any bytes. */
struct zpz_fault zpz_read_copies(const struct zpz_record *block, const uint8_t *payload,
                                 struct zpz_copy *items);

#endif
