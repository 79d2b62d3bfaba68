/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Finds a group's damaged shards and their errors. Both follow from syndromes: the differences
 * between the parity that was written and that of the data as it is now.
 */

#ifndef ZPZ_PARITY_SOLVER_H
#define ZPZ_PARITY_SOLVER_H

#include "parity/group_coder.h"

struct zpz_solver {
    /* From the caller: the parity shards that survive, each once, and their checks' syndromes. */
    size_t survivor_count;
    uint16_t survivors[PARITY_COUNT_MAX];
    uint32_t syndromes[CHECK_COUNT_MAX];

    /* The damaged data shards, which are no more than the survivors. */
    size_t damaged_count;
    uint16_t damaged[PARITY_COUNT_MAX];

    /* Working space. */
    uint16_t points[CHECK_COUNT_MAX];
    uint16_t factors[CHECK_COUNT_MAX];
    uint16_t power_sums[CHECK_COUNT_MAX];
    uint16_t locator[CHECK_COUNT_MAX + 1];
    uint16_t earlier[CHECK_COUNT_MAX + 1];
    uint16_t spare[CHECK_COUNT_MAX + 1];
};

/* Lists the damaged shards. Returns false if they are too many to find. */
bool zpz_solver_locate(struct zpz_solver *solver, const struct zpz_field *field,
                       size_t shard_count);

/*
 * Adds its error to the shard that solver->damaged[which] names, which mends it. For the first
 * damaged_count survivors, the coder must hold the syndrome in the place of the parity.
 */
void zpz_solver_mend(const struct zpz_solver *solver, const struct zpz_group_coder *coder,
                     size_t which, uint8_t *shard);

#endif
