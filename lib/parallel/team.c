/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Runs the parts of a job's work by fork and join. The threads last for one call: a part takes
 * milliseconds, beside which starting a thread is nothing, and none is left over for fork() or the
 * end of a stream to deal with.
 */

#include "parallel/team.h"

#include "support/system/thread.h"

/* Less work than this is done sooner than a thread is started. */
#define PART_SIZE_MIN (512 * KIB)

struct parts {
    zpz_part_work *work;
    void *context;
    unsigned count;
    unsigned next;
};

void zpz_team_enter(struct zpz_team *team)
{
    __atomic_fetch_sub(&team->idle, 1, __ATOMIC_RELAXED);
}

void zpz_team_leave(struct zpz_team *team)
{
    __atomic_fetch_add(&team->idle, 1, __ATOMIC_RELAXED);
}

unsigned zpz_team_parts(const struct zpz_team *team, size_t size)
{
    int idle = team == NULL ? 0 : __atomic_load_n(&team->idle, __ATOMIC_RELAXED);

    return (unsigned)clamp_int(1 + idle, 1,
                               (int)max_size(min_size(size / PART_SIZE_MIN, TEAM_SIZE_MAX), 1));
}

static void *run_parts(void *argument)
{
    struct parts *parts = argument;

    for (unsigned part;
         (part = __atomic_fetch_add(&parts->next, 1, __ATOMIC_RELAXED)) < parts->count;)
        parts->work(parts->context, part);
    return NULL;
}

static bool start_helper(struct zpz_team *team, pthread_t *thread, struct parts *parts)
{
    if (__atomic_fetch_sub(&team->idle, 1, __ATOMIC_RELAXED) > 0 &&
        zpz_thread_start(thread, run_parts, parts))
        return true;
    zpz_team_leave(team);
    return false;
}

void zpz_team_run(struct zpz_team *team, zpz_part_work *work, void *context, unsigned part_count)
{
    struct parts parts = {work, context, part_count, 0};
    pthread_t threads[TEAM_SIZE_MAX - 1];
    unsigned started = 0;

    while (team != NULL && started + 1 < min_unsigned(part_count, TEAM_SIZE_MAX) &&
           start_helper(team, &threads[started], &parts))
        started++;
    run_parts(&parts);
    while (started > 0) {
        pthread_join(threads[--started], NULL);
        zpz_team_leave(team);
    }
}
