/* SPDX-License-Identifier: BSD-2-Clause */

/* For a reader: finds and decodes the blocks that hold the sources of a span. */

#ifndef ZPZ_CONTAINER_SEEK_SOURCE_BLOCKS_H
#define ZPZ_CONTAINER_SEEK_SOURCE_BLOCKS_H

#include "container/decode/decoder_state.h"
#include "container/seek/file_index.h"

/*
 * Fills the extents of the decoder's oldest block whose sources the window lacks, and gives those
 * sources to the window. If a source cannot be had, extents->to is lowered to the first byte that
 * needs it, and the fault is returned. All before that byte is filled.
 */
struct zpz_fault zpz_fill_from_source_blocks(struct decoder *decoder, const zpz_source *source,
                                             const struct zpz_file_index *index,
                                             struct zpz_block_job *block,
                                             struct zpz_extents *extents);

#endif
