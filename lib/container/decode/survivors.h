/* SPDX-License-Identifier: BSD-2-Clause */

/* Hands out what survives of a block whose assembly has gaps. */

#ifndef ZPZ_CONTAINER_DECODE_SURVIVORS_H
#define ZPZ_CONTAINER_DECODE_SURVIVORS_H

#include "container/decode/decoder_state.h"

/* Writes up to the block's end, or fails at the next stretch that is lost. */
struct zpz_fault zpz_survivors_write(struct decoder *decoder, struct zpz_block_job *block,
                                     struct zpz_io *io);

/* Passes all that is lost from the output's place on. Returns false if that is nothing. */
bool zpz_survivors_pass_loss(struct decoder *decoder, struct zpz_block_job *block);

#endif
