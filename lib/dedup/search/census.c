/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Counts a sample of a job's 12-byte strings, in a hash table without keys.
 *
 * Block sorting pays in full for the first occurrence of a string. The second sorts next to the
 * first and only lengthens its runs, and each further one costs less again. So the cost of a byte
 * is taken to fall with the count of its string. The counts are of the whole job, and not only of
 * what came before: a string that is common should stay a literal from its first occurrence on.
 */

#include "dedup/search/census.h"

#define SPARSENESS 3U

/* For a byte whose string is new, or has one twin. By trial, on programs, source code and tables.
 */
#define COST_OF_NEW  (45 * BIT / 10)
#define COST_OF_TWIN (17 * BIT / 10)

void zpz_census_take(struct zpz_census census, const uint8_t *job, size_t size)
{
    uint16_t offsets[BATCH_SIZE];
    uint32_t slots[BATCH_SIZE];

    memset(census.counts, 0, (size_t)1 << census.bits);
    for (size_t start = 0; start + ANCHOR_SPAN < size; start += BATCH_SIZE) {
        size_t count = collect_anchors(
            job + start, min_size(BATCH_SIZE, size - ANCHOR_SPAN - start), SPARSENESS, offsets);

        for (size_t i = 0; i < count; i++) {
            slots[i] = (uint32_t)(census_count(census, job + start + offsets[i]) - census.counts);
            PREFETCH(census.counts, slots[i]);
        }
        for (size_t i = 0; i < count; i++)
            census.counts[slots[i]] =
                (uint8_t)min_unsigned(census.counts[slots[i]] + 1U, UINT8_MAX);
    }
}

uint32_t zpz_census_cost(struct zpz_census census, const uint8_t *data, size_t size, bool has_twin)
{
    uint16_t offsets[CENSUS_SAMPLE_MAX];
    size_t count = collect_anchors(data, size, SPARSENESS, offsets);
    int sum = 0;

    for (size_t i = 0; i < count; i++) {
        int occurrences = *census_count(census, data + offsets[i]); /* This one was counted. */

        sum +=
            has_twin ? COST_OF_TWIN / (occurrences - (occurrences > 1)) : COST_OF_NEW / occurrences;
    }

    /* Few anchors are a sign of runs, which cost little. Many are mere chance. */
    return (uint32_t)(count << SPARSENESS > size ? (size_t)sum * size / count
                                                 : (size_t)sum << SPARSENESS);
}
