/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * "sorter zpz|divsufsort MIB" writes the transform of each block, after its size and its text's
 * row. "sorter -d" restores the data, always by zpz.
 */

#include <divsufsort.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "blocksort/forward_bwt.h"
#include "blocksort/inverse_bwt.h"

#define BLOCK_MAX (16 * MIB)
#define ONE_START 24

static void forward(bool by_zpz, size_t block_size, uint8_t *block, uint8_t *scratch, size_t room)
{
    for (uint32_t head[2]; (head[0] = (uint32_t)fread(block, 1, block_size, stdin)) > 0;) {
        const uint8_t *transform = block;

        if (by_zpz)
            transform = zpz_bwt_forward(block, head[0], scratch, room, ONE_START, &head[1], NULL);
        else
            head[1] = (uint32_t)divbwt(block, block, (saidx_t *)scratch, (saidx_t)head[0]) - 1;
        fwrite(head, sizeof head, 1, stdout);
        fwrite(transform, 1, head[0], stdout);
    }
}

static void backward(uint8_t *block, uint8_t *scratch)
{
    uint32_t head[2];

    while (fread(head, sizeof head, 1, stdin) == 1 && fread(block, head[0], 1, stdin) == 1) {
        zpz_bwt_inverse(block, head[0], scratch, ONE_START, &head[1], NULL);
        fwrite(block, 1, head[0], stdout);
    }
}

/* Both sorters get the same memory, with huge pages. */
int main(int argc, char **argv)
{
    const struct zpz_allocator allocator = {0};
    size_t room = zpz_bwt_forward_scratch_for_any(BLOCK_MAX);
    uint8_t *block = zpz_allocate(&allocator, BLOCK_MAX + BWT_TEXT_SLACK);
    uint8_t *scratch = zpz_allocate(&allocator, room);

    if (block == NULL || scratch == NULL)
        return EXIT_FAILURE;
    if (argc == 3)
        forward(strcmp(argv[1], "zpz") == 0, min_size(strtoul(argv[2], NULL, 10) * MIB, BLOCK_MAX),
                block, scratch, room);
    else
        backward(block, scratch);
    return fflush(stdout) == 0 ? EXIT_SUCCESS : EXIT_FAILURE;
}
