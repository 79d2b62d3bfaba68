/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * The inverse BWT without sampled rows, by the list ranking of Helman and JaJa (1999).
 *
 * A walk through the psi array can start at any row; only its position in the text is unknown. So
 * evenly spaced rows are chosen as splitters, many walks at once decode the sublists from one
 * splitter to the next, and the sublists are joined in order afterwards. As in inverse_bwt.c, the
 * gain is that the walks' cache misses overlap.
 */

#include "blocksort/inverse_bwt_unsampled.h"

#include <string.h>

#include "blocksort/psi.h"

#define SPLITTER_SPACING 512U
#define WALKS_MAX        64U

struct sublist {
    uint32_t start; /* In the buffers. */
    uint32_t length;
    uint32_t next_row; /* A splitter, unless the walks stopped before the sublist was whole. */
};

struct sublists {
    uint32_t *psi;
    uint32_t first_splitter;
    uint32_t count;
    struct sublist *all;
    uint8_t *buffers; /* One for each walk. */
};

/* An odd number of cache lines, so that the buffers do not evict each other. */
static uint32_t buffer_size(size_t size, unsigned walk_count)
{
    return (uint32_t)((size / walk_count / 64 + 1) | 1) * 64;
}

static struct sublists lay_out(struct zpz_scratch *scratch, size_t size)
{
    struct sublists sublists = {0};

    sublists.psi = scratch_add(scratch, size * sizeof *sublists.psi);
    sublists.all = scratch_add(scratch, (size / SPLITTER_SPACING + 1) * sizeof *sublists.all);
    sublists.buffers = scratch_add(scratch, size + WALKS_MAX * 128);
    return sublists;
}

size_t zpz_bwt_inverse_unsampled_scratch(size_t size)
{
    struct zpz_scratch scratch = {0};

    lay_out(&scratch, size);
    return scratch.size;
}

static void close_sublist(struct sublist *sublist, uint32_t end, uint32_t next_row)
{
    sublist->length = end - sublist->start;
    sublist->next_row = next_row;
}

/* The walks go in step and visit no row twice, so none can outrun its buffer. */
static void walk_sublists(struct sublists sublists, size_t size)
{
    unsigned walk_count = min_unsigned(sublists.count, WALKS_MAX);
    uint32_t stride = buffer_size(size, walk_count);
    struct sublist *open[WALKS_MAX];
    uint32_t rows[WALKS_MAX];
    uint32_t started = 0;
    uint32_t steps = 0;

    for (; started < walk_count; started++) {
        open[started] = &sublists.all[started];
        open[started]->start = started * stride;
        rows[started] = sublists.first_splitter + started * SPLITTER_SPACING;
    }
    for (bool all_busy = true; all_busy; steps++) {
        for (uint32_t w = 0, at = steps; w < walk_count; w++, at += stride) {
            uint32_t entry = sublists.psi[rows[w]];
            uint32_t row = entry >> 8;

            sublists.buffers[at] = (uint8_t)entry;
            if (UNLIKELY(row % SPLITTER_SPACING == sublists.first_splitter)) {
                close_sublist(open[w], at + 1, row);
                all_busy = started < sublists.count;
                open[w] = all_busy ? &sublists.all[started] : NULL;
                if (!all_busy)
                    continue;
                open[w]->start = at + 1;
                row = sublists.first_splitter + started++ * SPLITTER_SPACING;
            }
            rows[w] = row;
            PREFETCH_TO_L2(&sublists.psi[row]);
        }
    }
    for (uint32_t w = 0; w < walk_count; w++)
        if (open[w] != NULL)
            close_sublist(open[w], w * stride + steps, rows[w]);
}

/* Returns the length of the cycle through text_row. */
static size_t join_sublists(struct sublists sublists, uint32_t text_row, uint8_t *text)
{
    uint32_t row = text_row;
    size_t done = 0;

    do {
        const struct sublist *sublist = &sublists.all[row / SPLITTER_SPACING];

        /* A sublist that was started in the last round is empty. */
        if (row % SPLITTER_SPACING == sublists.first_splitter && sublist->length > 0) {
            memcpy(text + done, sublists.buffers + sublist->start, sublist->length);
            done += sublist->length;
            row = sublist->next_row;
        } else {
            text[done++] = (uint8_t)sublists.psi[row];
            row = sublists.psi[row] >> 8;
        }
    } while (row != text_row);
    return done;
}

bool zpz_bwt_inverse_unsampled(uint8_t *block, size_t size, uint8_t *scratch, uint32_t text_row)
{
    struct zpz_scratch layout = scratch_at(scratch);
    struct sublists sublists = lay_out(&layout, size);
    uint32_t ends[256];

    sublists.first_splitter = text_row % SPLITTER_SPACING;
    sublists.count = (uint32_t)(size - 1 - sublists.first_splitter) / SPLITTER_SPACING + 1;
    zpz_bwt_psi(block, size, text_row, sublists.psi, ends, NULL);
    walk_sublists(sublists, size);

    size_t cycle_length = join_sublists(sublists, text_row, block);

    scratch_clear(&layout);
    return cycle_length == size;
}
