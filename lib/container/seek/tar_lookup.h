/* SPDX-License-Identifier: BSD-2-Clause */

/* Reads tar headers from the blocks' tar sections, without decoding the blocks' data. */

#ifndef ZPZ_CONTAINER_SEEK_TAR_LOOKUP_H
#define ZPZ_CONTAINER_SEEK_TAR_LOOKUP_H

#include "container/seek/seek_decoder.h"

/* Starts as zeros. The table's memory is taken from the limit of the seeker's decoder. */
struct zpz_tar_lookup {
    const struct zpz_index_entry *block; /* Whose table this is, or NULL. */
    size_t block_size;
    struct zpz_buffer table; /* Empty if it has none that can be had. */
    struct zpz_tar_walk walk;
    bool is_ended; /* Its memory was needed for a block, so it loads no more tables. */
};

/* Copies the headers from `offset` on, as far as one block has them without a gap. */
size_t zpz_tar_look_up(struct zpz_tar_lookup *lookup, struct zpz_seek_decoder *seeker,
                       uint64_t offset, uint8_t *buffer, size_t size);

/* Gives the memory back for good. Returns whether there was any. */
bool zpz_tar_lookup_end(struct zpz_tar_lookup *lookup, struct zpz_seek_decoder *seeker);

#endif
