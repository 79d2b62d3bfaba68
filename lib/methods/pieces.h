/* SPDX-License-Identifier: BSD-2-Clause */

/* Block splitting: cuts data into pieces, and has each one coded in turn. */

#ifndef ZPZ_METHODS_PIECES_H
#define ZPZ_METHODS_PIECES_H

#include "methods/method.h"

/*
 * Codes the next piece. Returns false, with nothing written, if its method gave NEEDS_HALVING. Its
 * two halves then come next.
 */
typedef bool zpz_piece_coder(void *context, uint8_t *data, size_t size, bool is_half);

/* Data with no splitter is one piece, and so is empty data. */
void zpz_code_in_pieces(zpz_block_splitter *split, uint8_t *data, size_t size, uint8_t *scratch,
                        zpz_piece_coder *code, void *context);

#endif
