/* SPDX-License-Identifier: BSD-2-Clause */

/* Shares out a job's copies among its blocks, and writes and reads their lists. */

#include "container/block/block_copies.h"

#include "dedup/copy_list/copy_list.h"
#include "dedup/window/extents.h"
#include "support/crc32c.h"

/* A list has its own CRC, so that a reader can follow the copies and leave the literals coded. */
static uint32_t list_crc_of(const struct zpz_record *block, struct zpz_copies copies)
{
    uint8_t bytes[KIB];
    size_t size = 16;
    uint32_t crc = 0;

    store_le64(bytes, block->offset);
    store_le64(bytes + 8, block->window_position);
    for (size_t i = 0; i < copies.count; i++, size += 16) {
        if (size == sizeof bytes) {
            crc = zpz_crc32c(crc, bytes, size);
            size = 0;
        }
        store_le32(bytes + size, copies.items[i].literals);
        store_le32(bytes + size + 4, copies.items[i].length);
        store_le64(bytes + size + 8, copies.items[i].source);
    }
    return zpz_crc32c(crc, bytes, size);
}

/* Carries a CRC on over the bytes of a copy, which are no longer at hand. */
static uint32_t crc_over_copy(uint32_t crc, const struct zpz_pending_copies *pending, size_t index)
{
    const struct zpz_copy *copy = &pending->items[index];

    return zpz_crc32c_combine(crc ^ copy_crc_seed(copy), pending->crcs[index], copy->length);
}

struct zpz_copies zpz_next_copies(const struct zpz_pending_copies *pending, size_t literal_count,
                                  struct zpz_record *block)
{
    struct zpz_copies copies = {pending->items, 0};

    block->copied_size = 0;
    block->copied_crc = block->reference_crc = 0;
    for (size_t left = literal_count;
         copies.count < pending->count && copies.items[copies.count].literals <= left;
         copies.count++) {
        left -= copies.items[copies.count].literals;
        block->copied_size += copies.items[copies.count].length;
        block->copied_crc += pending->crcs[copies.count];
        if (copies.items[copies.count].source < block->reference_size)
            block->reference_crc = crc_over_copy(block->reference_crc, pending, copies.count);
    }
    block->copy_count = copies.count;
    block->decoded_size = literal_count + block->copied_size;
    block->list_crc = copies.count > 0 ? list_crc_of(block, copies) : 0;
    return copies;
}

uint32_t zpz_crc_with_copies(const struct zpz_pending_copies *pending,
                             const struct zpz_record *block, const uint8_t *literals)
{
    const uint8_t *end = literals + record_literal_count(block);
    uint32_t crc = 0;

    for (size_t i = 0; i < block->copy_count; i++) {
        const struct zpz_copy *copy = &pending->items[i];

        crc = crc_over_copy(zpz_crc32c(crc, literals, copy->literals), pending, i);
        literals += copy->literals;
    }
    return zpz_crc32c(crc, literals, (size_t)(end - literals));
}

void zpz_pass_copies(struct zpz_pending_copies *pending, const struct zpz_record *block)
{
    size_t trailing = record_literal_count(block);

    for (size_t i = 0; i < block->copy_count; i++, pending->count--, pending->crcs++)
        trailing -= pending->items++->literals;
    if (pending->count > 0)
        pending->items->literals -= (uint32_t)trailing;
}

bool zpz_write_copies(struct zpz_record *block, struct zpz_copies copies, uint8_t *payload)
{
    size_t capacity = COPY_LIST_MAX(copies.count);

    if (copies.count == 0)
        return true;
    block->list_size = zpz_copy_list_encode(copies, record_first_source(block),
                                            payload + block->coded_size, capacity);
    block->coded_size += block->list_size;
    return block->list_size <= capacity;
}

/* A copy lies wholly in the reference, or wholly in the window. */
static bool are_within_reach(const struct zpz_record *block, struct zpz_copies copies)
{
    uint64_t end = record_window_end(block);
    uint64_t floor = block->reference_size + end - min_u64(end, block->window);

    for (size_t i = 0; i < copies.count; i++)
        if (copies.items[i].source < floor &&
            copies.items[i].source + copies.items[i].length > block->reference_size)
            return false;
    return true;
}

struct zpz_fault zpz_read_copies(const struct zpz_record *block, const uint8_t *payload,
                                 struct zpz_copy *items)
{
    struct zpz_decoded_copies list = {.items = items, .capacity = block->copy_count};

    if (block->copy_count == 0)
        return NO_FAULT;
    if (!zpz_copy_list_decode(payload + record_method_size(block), block->list_size,
                              record_first_source(block), block->decoded_size, &list) ||
        list.count != block->copy_count || list.copied != block->copied_size ||
        list_crc_of(block, (struct zpz_copies){items, list.count}) != block->list_crc)
        return damage("a block is damaged: its copies cannot be decoded");
    return are_within_reach(block, (struct zpz_copies){items, list.count})
               ? NO_FAULT
               : damage("a block copies from outside the window");
}
