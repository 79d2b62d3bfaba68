/* SPDX-License-Identifier: BSD-2-Clause */

/* The Burrows-Wheeler transform, from a suffix array. */

#include "blocksort/sort.h"

#include <divsufsort.h>

#define PREFETCH_DISTANCE 32

size_t zpz_bwt_forward_scratch(size_t size)
{
    return scratch_cost((size + PREFETCH_DISTANCE) * sizeof(saidx_t));
}

uint8_t *zpz_bwt_forward(const uint8_t *text, size_t size, uint8_t *scratch, unsigned start_shift,
                         uint32_t *starts)
{
    saidx_t *suffixes = scratch_take(&scratch, size * sizeof *suffixes);
    uint8_t *transform = (uint8_t *)suffixes;
    size_t written = 1;

    if (divsufsort(text, suffixes, (saidx_t)size) != 0)
        return NULL;

    /* The bytes overwrite only entries that have been read. */
    for (size_t row = 0; row < size; row++) {
        uint32_t suffix = (uint32_t)suffixes[row];

        PREFETCH(text, suffixes[row + PREFETCH_DISTANCE]);
        if ((suffix & ((1U << start_shift) - 1)) == 0)
            starts[suffix >> start_shift] = (uint32_t)row;
        if (suffix > 0)
            transform[written++] = text[suffix - 1];
    }
    transform[0] = text[size - 1];
    return transform;
}
