/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Counts a sample of a job's 12-byte strings, in a hash table without keys: a count-min sketch of
 * one row.
 *
 * Block sorting pays in full for the first occurrence of a string. The second sorts next to the
 * first and only lengthens its runs, and each further one costs less again. So the cost of a byte
 * is taken to fall with the count of its string. The counts are of the whole job, and not only of
 * what came before: a string that is common should stay a literal from its first occurrence on.
 *
 * That is the cost of one more occurrence. A long string that recurs as a whole, such as a message
 * in a log, is copied everywhere or nowhere. Each of its bytes makes a run as long as the count,
 * whose length takes bits by its logarithm, and all occurrences share those.
 *
 * At the end each string's count is copied out of the table, into the order of the job. The search
 * finds it there by rank in a bit vector, and so neither hashes nor misses the cache.
 */

#include "dedup/search/string_counts.h"

/* At a string's first occurrence, and its second. By trial, on programs, source and tables. */
#define COST_OF_NEW    (45 * BIT / 10)
#define COST_OF_SECOND (17 * BIT / 10)

/*
 * What a run costs more for each doubling of its length from RUN_FROM on. Strings that are rarer
 * than that seldom recur as a whole. By trial, on logs and on those files.
 */
#define COST_OF_DOUBLING (56 * BIT / 10)
#define RUN_FROM         8

struct zpz_string_counts zpz_lay_out_string_counts(struct zpz_scratch *scratch, size_t job_size)
{
    size_t most = batch_count(job_size) * ANCHORS_PER_BATCH_MAX(STRING_SPARSENESS);
    struct zpz_string_counts counts = {.bits = ceil_log2((uint32_t)max_size(job_size / 4, KIB))};

    counts.groups = scratch_add(scratch, (batch_count(job_size) * BATCH_SIZE / GROUP_SIZE + 1) *
                                             sizeof *counts.groups);
    counts.counts = scratch_add(scratch, most);
    counts.costs = scratch_add(scratch, STRING_COSTS * sizeof *counts.costs);
    counts.table = scratch_add(scratch, (size_t)1 << counts.bits);
    counts.slots = scratch_add(scratch, most * sizeof *counts.slots);
    return counts;
}

void zpz_start_counting(struct zpz_string_counts *counts)
{
    memset(counts->table, 0, (size_t)1 << counts->bits);
    counts->groups[0] = (struct string_group){0};
}

/* Also opens the next batch's first group, so that the job's last position has a rank. */
static void mark_strings(struct string_group *groups, const uint16_t *offsets, size_t count)
{
    memset(groups + 1, 0, BATCH_SIZE / GROUP_SIZE * sizeof *groups);
    for (size_t i = 0; i < count; i++)
        groups[offsets[i] / GROUP_SIZE].starts |= UINT64_C(1) << offsets[i] % GROUP_SIZE;
    for (size_t i = 0; i < BATCH_SIZE / GROUP_SIZE; i++)
        groups[i + 1].rank = groups[i].rank + count_ones(groups[i].starts);
}

void zpz_count_strings(struct zpz_string_counts *counts, const uint8_t *job, size_t start,
                       const uint16_t *offsets, size_t count)
{
    uint8_t *table = counts->table;
    uint32_t *slots = counts->slots + counts->string_count;
    unsigned shift = 32 - counts->bits;

    for (size_t i = 0; i < count; i++) {
        const uint8_t *at = job + start + offsets[i];

        slots[i] = string_hash32(at, load_le32(at + 8)) >> shift;
        PREFETCH(table, slots[i]);
    }
    mark_strings(counts->groups + start / GROUP_SIZE, offsets, count);
    for (size_t i = 0; i < count; i++)
        table[slots[i]] = (uint8_t)min_unsigned(table[slots[i]] + 1U, UINT8_MAX);
    counts->string_count += count;
}

static int cost_of_run(int length)
{
    if (length < RUN_FROM)
        return 0;
    return COST_OF_DOUBLING * (int)(rough_log2((uint32_t)length) - rough_log2(RUN_FROM)) / BIT;
}

void zpz_finish_counting(const struct zpz_string_counts *counts)
{
    const uint8_t *table = counts->table;
    const uint32_t *slots = counts->slots;
    uint8_t *in_order = counts->counts;

    for (size_t i = 0, end = counts->string_count; i < end; i++)
        in_order[i] = table[slots[i]];
    for (int count = 1; count <= UINT8_MAX; count++) {
        counts->costs[COST_IF_NEW][count] = (uint16_t)(COST_OF_NEW / count);
        counts->costs[COST_IF_LOCAL][count] = (uint16_t)(COST_OF_SECOND / (count - (count > 1)));
        counts->costs[COST_OF_RUNS][count] = (uint16_t)(cost_of_run(count) / count);
    }
}

uint32_t zpz_sorting_cost(const struct zpz_string_counts *counts, size_t start, size_t end,
                          enum string_cost kind)
{
    size_t first = string_rank(counts, start);
    size_t count = string_rank(counts, end) - first;
    uint32_t sum = 0;

    for (size_t i = 0; i < count; i++)
        sum += counts->costs[kind][counts->counts[first + i]];

    /* Few strings are a sign of runs, which cost little. Many are mere chance. */
    return count << STRING_SPARSENESS > end - start
               ? sum * (uint32_t)(end - start) / (uint32_t)count
               : sum << STRING_SPARSENESS;
}
