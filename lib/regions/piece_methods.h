/* SPDX-License-Identifier: BSD-2-Clause */

/* The methods that a piece of a byte stream can have. */

#ifndef ZPZ_REGIONS_PIECE_METHODS_H
#define ZPZ_REGIONS_PIECE_METHODS_H

#include "methods/method.h"

/* NULL for `stored`, and for any method that no piece can have. */
const struct zpz_block_method *zpz_piece_method(uint64_t id);

/* For a byte stream of this size, or for any shorter one. */
size_t zpz_pieces_encode_scratch(size_t size);
size_t zpz_pieces_decode_scratch(size_t size);

/*
 * Codes the data to task->out, with the task's settings and scratch space. Returns the coded size,
 * which is the size itself if the data is better stored; or NEEDS_HALVING.
 */
size_t zpz_encode_piece(struct zpz_block_task task, unsigned method, uint8_t *data, size_t size);

#endif
