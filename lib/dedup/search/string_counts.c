/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Counts a sample of a job's 12-byte strings, in a hash table without keys: a count-min sketch of
 * one row.
 *
 * Block sorting pays in full for the first occurrence of a string. The second sorts next to the
 * first and only lengthens its runs, and each further one costs less again. So the cost of a byte
 * is taken to fall with the count of its string. The counts are of the whole job, and not only of
 * what came before: a string that is common should stay a literal from its first occurrence on.
 */

#include "dedup/search/string_counts.h"

#define SPARSENESS 3U

/* At a string's first occurrence, and its second. By trial, on programs, source and tables. */
#define COST_OF_NEW    (45 * BIT / 10)
#define COST_OF_SECOND (17 * BIT / 10)

void zpz_count_strings(struct zpz_string_counts counts, const uint8_t *job, size_t size)
{
    uint16_t offsets[BATCH_SIZE];
    uint32_t slots[BATCH_SIZE];

    memset(counts.table, 0, (size_t)1 << counts.bits);
    for (size_t start = 0; start + ANCHOR_SPAN < size; start += BATCH_SIZE) {
        size_t count = collect_anchors(
            job + start, min_size(BATCH_SIZE, size - ANCHOR_SPAN - start), SPARSENESS, offsets);

        for (size_t i = 0; i < count; i++) {
            slots[i] = (uint32_t)(string_count(counts, job + start + offsets[i]) - counts.table);
            PREFETCH(counts.table, slots[i]);
        }
        for (size_t i = 0; i < count; i++)
            counts.table[slots[i]] = (uint8_t)min_unsigned(counts.table[slots[i]] + 1U, UINT8_MAX);
    }
}

uint32_t zpz_sorting_cost(struct zpz_string_counts counts, const uint8_t *data, size_t size,
                          bool is_local)
{
    uint16_t offsets[COST_SAMPLE_MAX];
    size_t count = collect_anchors(data, size, SPARSENESS, offsets);
    int sum = 0;

    for (size_t i = 0; i < count; i++) {
        int occurrences = *string_count(counts, data + offsets[i]); /* This one was counted. */

        sum += is_local ? COST_OF_SECOND / (occurrences - (occurrences > 1))
                        : COST_OF_NEW / occurrences;
    }

    /* Few anchors are a sign of runs, which cost little. Many are mere chance. */
    return (uint32_t)(count << SPARSENESS > size ? (size_t)sum * size / count
                                                 : (size_t)sum << SPARSENESS);
}
