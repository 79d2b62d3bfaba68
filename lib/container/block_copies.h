/* SPDX-License-Identifier: BSD-2-Clause */

/* The copies of a block in the window: their place in a job's buffer, and in a record. */

#ifndef ZPZ_CONTAINER_BLOCK_COPIES_H
#define ZPZ_CONTAINER_BLOCK_COPIES_H

#include "container/record.h"
#include "methods/method.h"

/* An encoder's job holds its literals, then its copies, and then a CRC for each copy. */
#define JOB_BYTES_PER_COPY (sizeof(struct zpz_copy) + sizeof(uint32_t))

/* The most that those take for a job of this size. More would touch another huge page. */
static inline size_t deduplicated_size_max(size_t size)
{
    return size + min_size(size / 8, MIB);
}

/* Where the copies start in a buffer that has this much data before them. */
static inline size_t copies_place(size_t data_size)
{
    return (data_size + BLOCK_SLACK + sizeof(struct zpz_copy) - 1) / sizeof(struct zpz_copy) *
           sizeof(struct zpz_copy);
}

static inline struct zpz_copy *copies_after(const struct zpz_buffer *buffer, size_t data_size)
{
    return (struct zpz_copy *)(void *)(buffer->data + copies_place(data_size));
}

/* The copies of an encoder's job that are in no block yet. */
struct zpz_pending_copies {
    struct zpz_copy *items;
    const uint32_t *crcs;
    size_t count;
};

/* All of them. The record describes the job. */
struct zpz_pending_copies zpz_pending_copies(const struct zpz_record *job,
                                             const struct zpz_buffer *data);

/* Returns the copies of a block of the next so many literals, and sets its sizes and their CRCs. */
struct zpz_copies zpz_slice_copies(const struct zpz_pending_copies *pending, size_t literal_count,
                                   struct zpz_record *block);

/* Moves past the block that was sliced last. */
void zpz_pass_copies(struct zpz_pending_copies *pending, const struct zpz_record *block);

/* Appends the copy list to a block's payload. Returns false if it is longer than a list may be. */
bool zpz_write_copies(struct zpz_record *block, struct zpz_copies copies, uint8_t *payload);

/* Decodes and checks the copy list in a payload without escapes. Safe on any bytes. */
struct zpz_fault zpz_read_copies(const struct zpz_record *block, const uint8_t *payload,
                                 struct zpz_copy *items);

#endif
