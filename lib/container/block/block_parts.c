/* SPDX-License-Identifier: BSD-2-Clause */

/* The one place that works out where a block's parts lie. */

#include "container/block/block_parts.h"

enum part {
    PART_DATA,
    PART_COPIES,
    PART_COPY_CRCS,
    PART_TAR_TABLE,
    PART_STREAM_LIST,
    PART_COUNT
};

struct layout {
    size_t sizes[PART_COUNT];
    size_t starts[PART_COUNT + 1];
};

static ALWAYS_INLINE struct layout layout_of(zpz_direction direction,
                                             const struct zpz_record *block)
{
    bool encodes = direction == ZPZ_ENCODE;
    struct layout layout = {
        .sizes = {(encodes ? record_literal_count(block) : block->decoded_size) + BLOCK_SLACK,
                  block->copy_count * sizeof(struct zpz_copy),
                  encodes ? block->copy_count * sizeof(uint32_t) : 0,
                  encodes || block->window > 0 ? block->tar_table_size : 0,
                  encodes ? block->stream_list_size : 0}};

#pragma GCC unroll 5
    for (size_t i = 0; i < PART_COUNT; i++) {
        size_t size = layout.sizes[i];

        layout.starts[i + 1] =
            layout.starts[i] + size + (size == 0 ? 0 : -size % PART_ALIGNMENT + GUARD_SIZE);
    }
    return layout;
}

size_t zpz_block_parts_size(zpz_direction direction, const struct zpz_record *block)
{
    return layout_of(direction, block).starts[PART_COUNT];
}

struct zpz_block_parts zpz_block_parts(zpz_direction direction, const struct zpz_record *block,
                                       uint8_t *buffer)
{
    struct layout layout = layout_of(direction, block);

    return (struct zpz_block_parts){buffer,
                                    (void *)(buffer + layout.starts[PART_COPIES]),
                                    (void *)(buffer + layout.starts[PART_COPY_CRCS]),
                                    buffer + layout.starts[PART_TAR_TABLE],
                                    layout.sizes[PART_TAR_TABLE],
                                    layout.sizes[PART_STREAM_LIST] > 0
                                        ? (void *)(buffer + layout.starts[PART_STREAM_LIST])
                                        : NULL};
}

struct zpz_block_parts zpz_lay_out_block(zpz_direction direction, const struct zpz_record *block,
                                         uint8_t *buffer)
{
    struct layout layout = layout_of(direction, block);

    unpoison(buffer, layout.starts[PART_COUNT]);
    for (size_t i = 0; i < PART_COUNT; i++) {
        size_t end = layout.starts[i] + layout.sizes[i];

        poison(buffer + end, layout.starts[i + 1] - end);
    }
    return zpz_block_parts(direction, block, buffer);
}
