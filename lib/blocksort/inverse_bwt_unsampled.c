/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * A walk can start at any row; only its place in the text is unknown. So evenly spaced rows are
 * marked, many walks at once spell the pieces from one mark to the next, and the pieces are put in
 * order afterwards.
 */

#include "blocksort/inverse_bwt_unsampled.h"

#include <string.h>

#include "blocksort/psi.h"

#define MARK_SPACING 512U
#define WALKS_MAX    64U

struct piece {
    uint32_t start; /* In the lanes. */
    uint32_t length;
    uint32_t next_row; /* A mark, unless the walks stopped before the piece was whole. */
};

struct puzzle {
    const uint32_t *entries;
    uint32_t first_mark;
    uint32_t piece_count;
    struct piece *pieces;
    uint8_t *lanes; /* One for each walk. */
};

static size_t pieces_size(size_t size)
{
    return (size / MARK_SPACING + 1) * sizeof(struct piece);
}

/* An odd number of cache lines, so that the lanes do not evict each other. */
static uint32_t lane_size(size_t size, unsigned walk_count)
{
    return (uint32_t)((size / walk_count / 64 + 1) | 1) * 64;
}

static size_t lanes_size(size_t size)
{
    return size + WALKS_MAX * 128;
}

size_t zpz_bwt_inverse_unsampled_scratch(size_t size)
{
    return scratch_cost(size * sizeof(uint32_t)) + scratch_cost(pieces_size(size)) +
           scratch_cost(lanes_size(size));
}

static void close_piece(struct piece *piece, uint32_t end, uint32_t next_row)
{
    piece->length = end - piece->start;
    piece->next_row = next_row;
}

/* The walks go in step and visit no row twice, so none can outrun its lane. */
static void spell_pieces(struct puzzle puzzle, size_t size)
{
    unsigned walk_count = min_unsigned(puzzle.piece_count, WALKS_MAX);
    uint32_t stride = lane_size(size, walk_count);
    struct piece *open[WALKS_MAX];
    uint32_t rows[WALKS_MAX];
    uint32_t started = 0;
    uint32_t steps = 0;

    for (; started < walk_count; started++) {
        open[started] = &puzzle.pieces[started];
        open[started]->start = started * stride;
        rows[started] = puzzle.first_mark + started * MARK_SPACING;
    }
    for (bool all_busy = true; all_busy; steps++) {
        for (uint32_t w = 0, at = steps; w < walk_count; w++, at += stride) {
            uint32_t entry = puzzle.entries[rows[w]];
            uint32_t row = entry >> 8;

            puzzle.lanes[at] = (uint8_t)entry;
            if (UNLIKELY(row % MARK_SPACING == puzzle.first_mark)) {
                close_piece(open[w], at + 1, row);
                all_busy = started < puzzle.piece_count;
                open[w] = all_busy ? &puzzle.pieces[started] : NULL;
                if (!all_busy)
                    continue;
                open[w]->start = at + 1;
                row = puzzle.first_mark + started++ * MARK_SPACING;
            }
            rows[w] = row;
            PREFETCH_TO_L2(&puzzle.entries[row]);
        }
    }
    for (uint32_t w = 0; w < walk_count; w++)
        if (open[w] != NULL)
            close_piece(open[w], w * stride + steps, rows[w]);
}

/* Returns the length of the cycle through text_row. */
static size_t join_pieces(struct puzzle puzzle, uint32_t text_row, uint8_t *text)
{
    uint32_t row = text_row;
    size_t done = 0;

    do {
        const struct piece *piece = &puzzle.pieces[row / MARK_SPACING];

        /* A piece that was started in the last round is empty. */
        if (row % MARK_SPACING == puzzle.first_mark && piece->length > 0) {
            memcpy(text + done, puzzle.lanes + piece->start, piece->length);
            done += piece->length;
            row = piece->next_row;
        } else {
            text[done++] = (uint8_t)puzzle.entries[row];
            row = puzzle.entries[row] >> 8;
        }
    } while (row != text_row);
    return done;
}

bool zpz_bwt_inverse_unsampled(uint8_t *block, size_t size, uint8_t *scratch, uint32_t text_row)
{
    uint32_t *entries = scratch_take(&scratch, size * sizeof *entries);
    uint32_t ends[256];
    struct puzzle puzzle = {.entries = entries, .first_mark = text_row % MARK_SPACING};

    puzzle.piece_count = (uint32_t)(size - 1 - puzzle.first_mark) / MARK_SPACING + 1;
    puzzle.pieces = scratch_take(&scratch, pieces_size(size));
    puzzle.lanes = scratch_take(&scratch, lanes_size(size));
    zpz_bwt_psi(block, size, text_row, entries, ends);
    spell_pieces(puzzle, size);
    return join_pieces(puzzle, text_row, block) == size;
}
