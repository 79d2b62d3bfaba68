/* SPDX-License-Identifier: BSD-2-Clause */

/* Lends idle threads to a job, for the parts of its work that are independent. */

#ifndef ZPZ_PARALLEL_TEAM_H
#define ZPZ_PARALLEL_TEAM_H

#include "support/system/compiler.h"

/* More threads than this gain little on one block. */
#define TEAM_SIZE_MAX 8U

/* Any thread may use it at any time. */
struct zpz_team {
    int idle; /* The threads that may still be started. Below 0 while there are too many. */
};

typedef void zpz_part_work(void *context, unsigned part);

/* For a job, around its work. */
void zpz_team_enter(struct zpz_team *team);
void zpz_team_leave(struct zpz_team *team);

/*
 * Into how many parts to cut so many bytes of work, where that changes no result. The team may be
 * NULL, here and below, for the calling thread alone.
 */
unsigned zpz_team_parts(const struct zpz_team *team, size_t size);

/* Runs all parts, in any order, and returns when they are done. It cannot fail. */
void zpz_team_run(struct zpz_team *team, zpz_part_work *work, void *context, unsigned part_count);

/* Where a part starts, and so where the one before ends. */
static inline size_t part_start(size_t size, unsigned part, unsigned part_count)
{
    return (size_t)((uint64_t)size * part / part_count);
}

#endif
