/* SPDX-License-Identifier: BSD-2-Clause */

/* The methods that the format allows a piece. The table of all methods holds `regions` too. */

#include "regions/piece_methods.h"

#include "blocksort/bwt_method.h"
#include "lz77/lz77_method.h"
#include "lz77/optimal_method.h"
#include "methods/cm/cm_method.h"
#include "methods/lpc/lpc_method.h"

static const struct zpz_block_method *const piece_methods[] = {
    [ZPZ_METHOD_BWT] = &zpz_bwt_method,
    [ZPZ_METHOD_LZ77] = &zpz_lz77_method,
    [ZPZ_METHOD_LZ77_ZP] = &zpz_lz77_zp_method,
    [ZPZ_METHOD_CM] = &zpz_cm_method,
    [ZPZ_METHOD_LPC] = &zpz_lpc_method,
    [ZPZ_METHOD_LZ77_OPT] = &zpz_lz77_opt_method,
    [ZPZ_METHOD_LZ77_OPT_ZP] = &zpz_lz77_opt_zp_method,
};

const struct zpz_block_method *zpz_piece_method(uint64_t id)
{
    return id < COUNT_OF(piece_methods) ? piece_methods[id] : NULL;
}

static size_t largest_scratch(size_t size, bool encoding)
{
    size_t largest = size;

    for (unsigned id = 0; id < COUNT_OF(piece_methods); id++)
        if (piece_methods[id] != NULL)
            largest = max_size(largest, encoding ? piece_methods[id]->encode_scratch(size)
                                                 : piece_methods[id]->decode_scratch(size));
    return largest;
}

size_t zpz_pieces_encode_scratch(size_t size)
{
    return largest_scratch(size, true);
}

size_t zpz_pieces_decode_scratch(size_t size)
{
    return largest_scratch(size, false);
}

size_t zpz_encode_piece(struct zpz_block_task task, unsigned method, uint8_t *data, size_t size)
{
    task.in = data;
    task.in_size = task.out_size = size;
    if (!task.settings.fast_decode) {
        task.settings.search = SPARSE_SEARCH;
        task.settings.effort = task.settings.choice.effort;
    }

    size_t coded_size = piece_methods[method]->encode(&task);

    if (coded_size == NEEDS_HALVING)
        return coded_size;
    return coded_size == 0 ? size : min_size(coded_size, size);
}
