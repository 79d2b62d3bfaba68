/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Lets jobs take turns at shared state, in the order in which they were submitted, like OpenMP's
 * `ordered` section. Jobs start in that order too, so none waits for one that has no thread.
 */

#ifndef ZPZ_PARALLEL_TURNS_H
#define ZPZ_PARALLEL_TURNS_H

#include "parallel/jobs.h"

/* For the calling thread, before it submits a job that will take a turn. */
static inline uint64_t zpz_turn_ticket(struct zpz_pipeline *pipeline)
{
    return pipeline->turns.issued++;
}

/*
 * Waits for the ticket's turn. Gives MEMORY_FAULT if another job has got no memory. The job must
 * then return that fault with its input unchanged, and the pipeline runs both again, in order.
 */
struct zpz_fault zpz_turn_begin(const struct zpz_workspace *workspace, uint64_t ticket);

/* A job that gets no memory in its turn skips this, and so keeps the turn. None may fail later. */
void zpz_turn_end(const struct zpz_workspace *workspace);

/* For the pipeline, after a job's MEMORY_FAULT. */
void zpz_turns_stall(const struct zpz_workspace *workspace);

#endif
