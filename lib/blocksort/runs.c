/* SPDX-License-Identifier: BSD-2-Clause */

/* Finds the ranks by a move-to-front pass from the last run to the first. */

#include "blocksort/runs.h"

uint8_t *zpz_runs_rank(const uint8_t *transform, size_t size, uint8_t *ranks_end,
                       struct zpz_run_queue *queue)
{
    uint8_t *first = ranks_end - 1;
    bool seen[256] = {false};
    unsigned count = 0;

    /* First the byte of each run, without a branch. */
    *first = transform[size - 1];
    for (size_t i = size - 1; i > 0; i--) {
        first[-1] = transform[i - 1];
        first -= transform[i - 1] != transform[i];
    }

    /* A byte's last run sends it behind all the bytes that are still to come. */
    memset(queue->bytes, 0, sizeof queue->bytes);
    for (uint8_t *run = ranks_end; run-- > first;) {
        if (UNLIKELY(!seen[*run])) {
            seen[*run] = true;
            queue->bytes[count++] = *run;
        }
        *run = (uint8_t)byte_list_take(queue->bytes, *run, *run);
    }
    ranks_end[-1] = 1;
    queue->count = count;
    return first;
}
