/* SPDX-License-Identifier: BSD-2-Clause */

/* A method's id in a block header is its zpz_method value. */

#include "container/methods.h"

#include "blocksort/bwt_method.h"
#include "container/record.h"
#include "lzw/lzw.h"
#include "methods/bilevel.h"
#include "methods/classic.h"
#include "methods/zp_method.h"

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
};

const struct zpz_block_method *zpz_method_of(unsigned id)
{
    return id < COUNT_OF(methods) ? methods[id] : NULL;
}

bool zpz_method_exists_in(unsigned id, unsigned version)
{
    return zpz_method_of(id) != NULL && (version > 1 || id <= VERSION_1_METHOD_ID_MAX);
}

bool zpz_method_can_chain(unsigned id)
{
    return zpz_method_of(id) != NULL && methods[id]->carried != NULL;
}

static size_t scratch_of(zpz_direction direction, const struct zpz_block_method *method,
                         size_t size)
{
    if (method == NULL || method->encode_scratch == NULL)
        return 0;
    return direction == ZPZ_ENCODE ? method->encode_scratch(size) : method->decode_scratch(size);
}

size_t zpz_method_scratch(zpz_direction direction, unsigned id, size_t size)
{
    size_t largest = 0;

    if (id != ZPZ_METHOD_AUTO && !(direction == ZPZ_ENCODE && methods[id]->takes_rasters))
        return scratch_of(direction, methods[id], size);
    for (size_t i = 0; i < COUNT_OF(methods); i++)
        largest = max_size(largest, scratch_of(direction, methods[i], size));
    return largest;
}

size_t zpz_largest_carried_model(void)
{
    size_t largest = 0;

    for (size_t i = 0; i < COUNT_OF(methods); i++)
        if (methods[i] != NULL && methods[i]->carried != NULL)
            largest = max_size(largest, methods[i]->carried->size);
    return largest;
}
