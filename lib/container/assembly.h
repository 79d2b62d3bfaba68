/* SPDX-License-Identifier: BSD-2-Clause */

/* Turns a decoded block into its data. That is done in order, in the calling thread. */

#ifndef ZPZ_CONTAINER_ASSEMBLY_H
#define ZPZ_CONTAINER_ASSEMBLY_H

#include "container/decoder_state.h"

#define LOST_SOURCE damage("data is copied from a block that is damaged or missing")

/*
 * Gives the oldest block's literals to the window, and moves them to their places. A block without
 * copies is then complete.
 */
struct zpz_fault zpz_assembly_start(struct decoder *decoder, struct zpz_block_job *block);

/* The extents that are to be filled in a span of a started block. */
struct zpz_extents zpz_assembly_extents(struct zpz_block_job *block, size_t from, size_t to);

/* For a block whose extents are all filled. */
struct zpz_fault zpz_assembly_check(const struct zpz_block_job *block);

/* Writes a block's data, and fails at each stretch whose source is lost. */
zpz_writing zpz_assembly_write;

/* After such a failure, passes the stretch. Returns false if there was none. */
bool zpz_assembly_pass_loss(struct decoder *decoder);

/* Puts the tar headers back into a span. That comes last, since the checks are on the zeros. */
void zpz_assembly_restore_tar(const struct zpz_block_job *block, size_t from, size_t to);

#endif
