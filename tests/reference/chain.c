/* SPDX-License-Identifier: BSD-2-Clause */
/* The model of a chain of docs/spec/container.md, whichever method it has. */
#include "reference.h"

#include <stdlib.h>

enum {
    ZP = 4,
    LZ77 = 12,
    LZ77_ZP = 13
};

bool can_be_chained(unsigned method)
{
    return method == ZP || method == LZ77 || method == LZ77_ZP;
}

bool is_open(struct chain chain)
{
    return chain.zp || chain.lz77;
}

struct chain open_chain(unsigned method)
{
    if (method == ZP)
        return (struct chain){.zp = open_zp_chain()};
    return (struct chain){.lz77 = open_lz77_chain(method == LZ77_ZP)};
}

void learn_in_chain(struct chain chain, struct input data)
{
    if (chain.zp)
        learn_in_zp_chain(chain.zp, data);
    else
        learn_in_lz77_chain(chain.lz77, data);
}

void decode_in_chain(struct chain chain, struct input in, uint8_t *block, size_t n)
{
    if (chain.zp)
        decode_in_zp_chain(chain.zp, in, block, n);
    else
        decode_in_lz77_chain(chain.lz77, in, block, n);
}

void close_chain(struct chain *chain)
{
    free(chain->zp);
    free(chain->lz77);
    *chain = (struct chain){NULL, NULL};
}
