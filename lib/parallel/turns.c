/* SPDX-License-Identifier: BSD-2-Clause */

/* A ticket lock on the pipeline's mutex. A job that runs alone neither locks nor waits. */

#include "parallel/turns.h"

static void enter(const struct zpz_workspace *workspace)
{
    if (!workspace->is_alone)
        pthread_mutex_lock(&workspace->pipeline->lock);
}

static void wake_and_leave(const struct zpz_workspace *workspace)
{
    if (workspace->is_alone)
        return;
    pthread_cond_broadcast(&workspace->pipeline->turn_over);
    pthread_mutex_unlock(&workspace->pipeline->lock);
}

struct zpz_fault zpz_turn_begin(const struct zpz_workspace *workspace, uint64_t ticket)
{
    struct zpz_pipeline *pipeline = workspace->pipeline;

    if (workspace->is_alone)
        return pipeline->turns.served == ticket ? NO_FAULT : MEMORY_FAULT;
    pthread_mutex_lock(&pipeline->lock);
    while (pipeline->turns.served != ticket && !pipeline->turns.is_stalled)
        pthread_cond_wait(&pipeline->turn_over, &pipeline->lock);

    bool has_come = pipeline->turns.served == ticket;

    pthread_mutex_unlock(&pipeline->lock);
    return has_come ? NO_FAULT : MEMORY_FAULT;
}

void zpz_turn_end(const struct zpz_workspace *workspace)
{
    enter(workspace);
    workspace->pipeline->turns.served++;
    wake_and_leave(workspace);
}

void zpz_turns_stall(const struct zpz_workspace *workspace)
{
    enter(workspace);
    workspace->pipeline->turns.is_stalled = true;
    wake_and_leave(workspace);
}
