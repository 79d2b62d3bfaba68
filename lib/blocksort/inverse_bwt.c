/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * The inverse Burrows-Wheeler transform, by walks through the psi array (psi.h).
 *
 * Each step of a walk gives one byte of the text and misses the cache. The encoder therefore
 * samples the inverse suffix array: it stores the row of every 2^k-th text position. The walks from
 * all these sampled rows advance in turn, and each step prefetches an entry that is not needed
 * until the other walks have moved, so that their misses overlap (after Karkkainen, Kempa and
 * Puglisi, "Slashing the Time for BWT Inversion", 2012).
 */

#include "blocksort/inverse_bwt.h"

#include "blocksort/psi.h"
#include "support/bytes.h"

#define LOOKUP_SIZE ((size_t)1 << 14)

struct table {
    const uint32_t *psi;

    /* For psi too large to hold a byte: the first byte of every (1 << lookup_shift)th row. */
    const uint32_t *ends;
    const uint8_t *first_bytes;
    unsigned lookup_shift;
};

struct space {
    uint32_t *psi;
    uint8_t *first_bytes;
};

static struct space lay_out(struct zpz_scratch *scratch, size_t size)
{
    struct space space;

    space.psi = scratch_add(scratch, size * sizeof *space.psi);
    space.first_bytes = scratch_add(scratch, LOOKUP_SIZE);
    return space;
}

size_t zpz_bwt_inverse_scratch(size_t size)
{
    struct zpz_scratch scratch = {0};

    lay_out(&scratch, size);
    return scratch.size;
}

static void make_lookup(struct table *table, size_t size, uint8_t *first_bytes)
{
    unsigned byte = 0;

    table->first_bytes = first_bytes;
    table->lookup_shift = ceil_log2((uint32_t)size) - floor_log2(LOOKUP_SIZE);
    for (size_t i = 0; i << table->lookup_shift < size; i++) {
        while (table->ends[byte] <= i << table->lookup_shift)
            byte++;
        first_bytes[i] = (uint8_t)byte;
    }
}

/* Returns the row's first byte, and moves on to the row of the next text position. */
static ALWAYS_INLINE uint8_t step(const struct table *table, uint32_t *row, bool packed)
{
    uint32_t entry = table->psi[*row];
    uint8_t byte = packed ? (uint8_t)entry : table->first_bytes[*row >> table->lookup_shift];

    while (!packed && UNLIKELY(table->ends[byte] <= *row))
        byte++;
    *row = packed ? entry >> 8 : entry;
    PREFETCH_TO_L2(&table->psi[*row]);
    return byte;
}

/*
 * Takes steps `from` to `to` of each walk. The walks' outputs lie a power of two apart, where they
 * would evict each other from the cache, so their bytes are gathered a cache line at a time.
 */
static ALWAYS_INLINE void walk(struct table table, uint32_t *rows, size_t walk_count, uint8_t *text,
                               unsigned sample_shift, size_t from, size_t to, bool packed)
{
    uint8_t lines[BWT_SAMPLES_MAX][64];

    for (size_t done = from; done < to; done += sizeof lines[0]) {
        size_t count = min_size(to - done, sizeof lines[0]);

        for (size_t i = 0; i < count; i++)
            for (size_t w = 0; w < walk_count; w++)
                lines[w][i] = step(&table, &rows[w], packed);
        for (size_t w = 0; w < walk_count; w++)
            memcpy(text + (w << sample_shift) + done, lines[w], count);
    }
}

struct inversion {
    struct table table;
    uint8_t *text;
    size_t size;
    unsigned sample_shift;
    const uint32_t *sampled_rows;
    unsigned part_count;
};

/* Only the text's last walk may be short. */
static ALWAYS_INLINE void walk_all(const struct inversion *inversion, size_t first, size_t count,
                                   bool packed)
{
    unsigned shift = inversion->sample_shift;
    uint8_t *text = inversion->text + (first << shift);
    size_t last_length =
        min_size(inversion->size - ((first + count - 1) << shift), (size_t)1 << shift);
    uint32_t rows[BWT_SAMPLES_MAX];

    memcpy(rows, inversion->sampled_rows + first, count * sizeof *rows);
    walk(inversion->table, rows, count, text, shift, 0, last_length, packed);
    if (count > 1)
        walk(inversion->table, rows, count - 1, text, shift, last_length, (size_t)1 << shift,
             packed);
}

static void walk_part(void *context, unsigned part)
{
    const struct inversion *inversion = context;
    size_t walk_count = bwt_sample_count(inversion->size, inversion->sample_shift);
    size_t first = part_start(walk_count, part, inversion->part_count);
    size_t count = part_start(walk_count, part + 1, inversion->part_count) - first;

    if (count > 0 && inversion->size <= PACKED_SIZE_MAX)
        walk_all(inversion, first, count, true);
    else if (count > 0)
        walk_all(inversion, first, count, false);
}

void zpz_bwt_inverse(uint8_t *block, size_t size, uint8_t *scratch, unsigned sample_shift,
                     const uint32_t *sampled_rows, struct zpz_team *team)
{
    struct zpz_scratch layout = scratch_at(scratch);
    struct space space = lay_out(&layout, size);
    uint32_t ends[256];
    struct inversion inversion = {
        {.psi = space.psi, .ends = ends}, block, size, sample_shift, sampled_rows, 0};

    zpz_bwt_psi(block, size, sampled_rows[0], space.psi, ends, team);
    if (size > PACKED_SIZE_MAX)
        make_lookup(&inversion.table, size, space.first_bytes);
    inversion.part_count = zpz_team_parts(team, size);
    zpz_team_run(team, walk_part, &inversion, inversion.part_count);
    scratch_clear(&layout);
}
