/* SPDX-License-Identifier: BSD-2-Clause */

/* Turns a decoded block into its data. That is done in order, in the calling thread. */

#ifndef ZPZ_CONTAINER_DECODE_ASSEMBLY_H
#define ZPZ_CONTAINER_DECODE_ASSEMBLY_H

#include "container/decode/decoder_state.h"

/*
 * Gives the oldest block's literals to the window, and moves them to their places. A block without
 * copies is then complete.
 */
struct zpz_fault zpz_assembly_start(struct decoder *decoder, struct zpz_block_job *block);

/* The extents that are to be filled in a span of a started block. */
struct zpz_extents zpz_assembly_extents(struct zpz_block_job *block, size_t from, size_t to);

/*
 * Makes a span ready whose extents are filled: puts its tar headers back, and checks the block's
 * data if that is now all there.
 */
struct zpz_fault zpz_assembly_finish(struct zpz_block_job *block, size_t from, size_t to);

/* Takes all the steps for a block in the window, with no decoder and no tolerance of losses. */
struct zpz_fault zpz_assemble(struct zpz_window *window, const zpz_source *reference,
                              struct zpz_block_job *block);

/* Writes a block's data, and fails at each stretch that is lost. */
zpz_writing zpz_assembly_write;

/*
 * Starts the oldest block after its fault with the cause ZPZ_CAUSE_BLOCK_PART, and passes any loss
 * at its start. The fault is cleared, unless a new one takes its place.
 */
void zpz_assembly_start_damaged(struct decoder *decoder, struct zpz_block_job *block);

#endif
