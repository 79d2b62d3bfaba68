/* SPDX-License-Identifier: BSD-2-Clause */

/* Finds the ranks by a move-to-front pass from the last run to the first. */

#include "blocksort/runs.h"

/* Returns the place that the byte had. It must be in the queue. */
static ALWAYS_INLINE unsigned move_to_front(uint8_t *bytes, uint8_t byte)
{
    uint64_t pattern = repeat_byte(byte);
    uint64_t carried = byte;

    for (unsigned place = 0;; place += 8) {
        uint64_t word = load_le64(bytes + place);
        uint64_t differing = word ^ pattern;
        uint64_t found = (differing - repeat_byte(1)) & ~differing & repeat_byte(0x80);
        uint64_t moved = found ^ (found - 1);

        store_le64(bytes + place, ((word << 8 | carried) & moved) | (word & ~moved));
        if (found != 0)
            return place + trailing_zeros(found) / 8;
        carried = word >> 56;
    }
}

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
        *run = (uint8_t)move_to_front(queue->bytes, *run);
    }
    ranks_end[-1] = 1;
    queue->count = count;
    return first;
}
