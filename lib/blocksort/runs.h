/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * A transform as a series of runs.
 *
 * The decoder keeps a queue of the bytes in the order of their next runs. The front of the queue
 * is the byte of the current run, and the run's rank, from 1, is the place where that byte goes
 * back in. So the byte is known before the run's rank and length, and is a context for both.
 */

#ifndef ZPZ_BLOCKSORT_RUNS_H
#define ZPZ_BLOCKSORT_RUNS_H

#include "blocksort/byte_list.h"

struct zpz_run_queue {
    uint8_t bytes[256 + 16];
    unsigned count; /* The distinct bytes in the transform. */
};

/*
 * Writes the rank of each run so that the last run's is ranks_end[-1], and sets the first queue.
 * Returns the first run's rank.
 */
uint8_t *zpz_runs_rank(const uint8_t *transform, size_t size, uint8_t *ranks_end,
                       struct zpz_run_queue *queue);

/* The length of the run that starts at `run`. Reads up to 7 bytes past the end. */
static ALWAYS_INLINE size_t run_length(const uint8_t *run, const uint8_t *end)
{
    uint64_t pattern = repeat_byte(*run);
    size_t room = (size_t)(end - run);

    for (size_t length = 0; length < room; length += 8) {
        uint64_t differing = load_le64(run + length) ^ pattern;

        if (differing != 0)
            return min_size(length + trailing_zeros(differing) / 8, room);
    }
    return room;
}

/* Writes up to 15 bytes past the run. */
static ALWAYS_INLINE void run_write(uint8_t *out, uint8_t byte, size_t length)
{
    size_t done = 0;

    do {
        memset(out + done, byte, 16);
        done += 16;
    } while (done < length);
}

#endif
