/* SPDX-License-Identifier: BSD-2-Clause */

/* Finds the runs of a BWT and their QLFC ranks. It is a part of each kernel. */

#ifndef ZPZ_BLOCKSORT_QLFC_RUNS_H
#define ZPZ_BLOCKSORT_QLFC_RUNS_H

#include <string.h>

#include "blocksort/qlfc/classes.h"
#include "blocksort/qlfc/qlfc.h"

struct run {
    uint32_t rank;
    uint32_t length;
};

/* Lists the byte of each run so that the list stops at `end`, and returns its start. */
static uint8_t *list_run_bytes(const uint8_t *transform, size_t size, uint8_t *end)
{
    uint8_t *next = end - 1;

#pragma GCC unroll 8
    for (size_t i = size - 1; i > 0; i--) {
        *next = transform[i];
        next -= transform[i - 1] != transform[i];
    }
    *next = transform[0];
    return next;
}

/* The ranks are those of a move-to-front pass from the last run to the first. */
static void rank_runs(struct zpz_qlfc *runs)
{
    uint8_t *rank = list_run_bytes(runs->transform, runs->size, runs->ranks_end);
    size_t run_count = (size_t)(runs->ranks_end - rank);
    struct mtf mtf;
    unsigned count = 0;

    mtf_start(&mtf);
    mtf_rank_backward(&mtf, rank, run_count);

    /* A byte's last run sends it just behind all the bytes that are still to come. */
    for (size_t i = run_count; i-- > 0 && count < 256;)
        if (UNLIKELY(rank[i] >= count))
            rank[i] = (uint8_t)count++;
    mtf_copy_list(&mtf, runs->list.bytes);
    memset(runs->list.bytes + count, 0, sizeof runs->list.bytes - count);
    runs->list.count = count;
    runs->ranks = rank;
}

/* Encoding: the run, or the part of one, that starts at `next`. */
static ALWAYS_INLINE struct run read_run(const uint8_t *next, const uint8_t *end,
                                         const uint8_t **ranks)
{
    size_t length = run_length(next, min_size((size_t)(end - next), RUN_LENGTH_MAX + 1));

    if (UNLIKELY(length > RUN_LENGTH_MAX))
        return (struct run){0, RUN_LENGTH_MAX};
    return (struct run){*(*ranks)++, (uint32_t)length};
}

static ALWAYS_INLINE void write_run(uint8_t *out, uint8_t byte, size_t length)
{
    fill_32(out, byte);
    if (UNLIKELY(length > 32))
        for (size_t done = 32; done < length; done += 32)
            fill_32(out + done, byte);
}

#endif
