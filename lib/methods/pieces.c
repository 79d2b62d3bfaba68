/* SPDX-License-Identifier: BSD-2-Clause */

/* Drives block splitting, for the blocks of a job and for the byte streams of `regions`. */

#include "methods/pieces.h"

/* NOLINTNEXTLINE(misc-no-recursion): the size halves. */
static void code_or_halve(uint8_t *data, size_t size, bool is_half, zpz_piece_coder *code,
                          void *context)
{
    if (code(context, data, size, is_half))
        return;
    code_or_halve(data, size / 2, true, code, context);
    code_or_halve(data + size / 2, size - size / 2, true, code, context);
}

void zpz_code_in_pieces(zpz_block_splitter *split, uint8_t *data, size_t size, uint8_t *scratch,
                        zpz_piece_coder *code, void *context)
{
    size_t ends[PIECES_MAX] = {size};
    size_t count = split != NULL && size > 0 ? split(data, size, scratch, ends) : 1;

    for (size_t i = 0, start = 0; i < count; start = ends[i++])
        code_or_halve(data + start, ends[i] - start, false, code, context);
}
