/* SPDX-License-Identifier: BSD-2-Clause */

/* A method's id in a block header is its zpz_method value. */

#include "container/format/methods.h"

#include "blocksort/bwt_method.h"
#include "deflate/deflate_method.h"
#include "lz77/lz77_method.h"
#include "lz77/optimal_method.h"
#include "lzw/lzw.h"
#include "methods/bilevel/bilevel.h"
#include "methods/classic/classic.h"
#include "methods/classic/zp_method.h"
#include "methods/cm/cm_method.h"
#include "methods/lpc/lpc_method.h"
#include "regions/regions_method.h"

static const struct zpz_block_method stored_method = {.name = "stored"};

static const struct zpz_block_method *const methods[] = {
    [ZPZ_METHOD_STORED] = &stored_method,
    [ZPZ_METHOD_BWT] = &zpz_bwt_method,
    [ZPZ_METHOD_LZW] = &zpz_lzw_method,
    [ZPZ_METHOD_ZP] = &zpz_zp_method,
    [ZPZ_METHOD_HUFFMAN] = &zpz_huffman_method,
    [ZPZ_METHOD_SHANNON_FANO] = &zpz_shannon_fano_method,
    [ZPZ_METHOD_ADAPTIVE_HUFFMAN] = &zpz_adaptive_huffman_method,
    [ZPZ_METHOD_ARITHMETIC] = &zpz_arithmetic_method,
    [ZPZ_METHOD_RLE] = &zpz_rle_method,
    [ZPZ_METHOD_BILEVEL] = &zpz_bilevel_method,
    [ZPZ_METHOD_BILEVEL_COUNTS] = &zpz_bilevel_counts_method,
    [ZPZ_METHOD_LZ77] = &zpz_lz77_method,
    [ZPZ_METHOD_LZ77_ZP] = &zpz_lz77_zp_method,
    [ZPZ_METHOD_CM] = &zpz_cm_method,
    [ZPZ_METHOD_LPC] = &zpz_lpc_method,
    [ZPZ_METHOD_REGIONS] = &zpz_regions_method,
    [ZPZ_METHOD_LZ77_OPT] = &zpz_lz77_opt_method,
    [ZPZ_METHOD_LZ77_OPT_ZP] = &zpz_lz77_opt_zp_method,
    [METHOD_DEFLATE] = &zpz_deflate_method,
};

const struct zpz_block_method *zpz_method_of(unsigned id)
{
    return id < COUNT_OF(methods) ? methods[id] : NULL;
}

bool zpz_method_exists_in(unsigned id, unsigned version)
{
    return zpz_method_of(id) != NULL && version >= first_version_of(id);
}

bool zpz_method_can_chain(unsigned id)
{
    return zpz_method_of(id) != NULL && methods[id]->carried != NULL;
}

size_t zpz_method_scratch(zpz_direction direction, unsigned id, size_t size)
{
    const struct zpz_block_method *method = methods[id];

    if (method == NULL || method->encode_scratch == NULL)
        return 0;

    /* An encoder may have to decode too, to verify. */
    return max_size(method->decode_scratch(size),
                    direction == ZPZ_ENCODE ? method->encode_scratch(size) : 0);
}

size_t zpz_largest_decode_scratch(size_t size)
{
    size_t largest = 0;

    for (unsigned id = 0; id <= LAST_METHOD; id++)
        largest = max_size(largest, zpz_method_scratch(ZPZ_DECODE, id, size));
    return largest;
}

size_t zpz_largest_carried_model(void)
{
    return zpz_zp_method.carried->size(ZPZ_ENCODE, 0);
}
