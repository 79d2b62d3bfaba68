/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Linked into the command, this reports the CPU time of the encoder's serial work: that of the
 * calling thread, and that of the workers' turns. Neither gets shorter with more threads.
 */

#include <stdio.h>
#include <time.h>

#include "parallel/turns.h"

/* The linker sends every use of NAME from another file to __wrap_NAME. */
#define WRAP(name) extern __typeof__(name) __real_##name, __wrap_##name

/* Only the job whose turn it is touches this. */
static double turn_seconds;

static double seconds_of(clockid_t clock)
{
    struct timespec now = {0};
    clock_gettime(clock, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

/* NOLINTBEGIN(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */

/* A turn that the calling thread takes is in that thread's time already. */
WRAP(zpz_turn_begin);
struct zpz_fault __wrap_zpz_turn_begin(const struct zpz_workspace *workspace, uint64_t ticket)
{
    struct zpz_fault fault = __real_zpz_turn_begin(workspace, ticket);
    if (fault.status == ZPZ_OK && !workspace->is_alone)
        turn_seconds -= seconds_of(CLOCK_THREAD_CPUTIME_ID);
    return fault;
}

WRAP(zpz_turn_end);
void __wrap_zpz_turn_end(const struct zpz_workspace *workspace)
{
    if (!workspace->is_alone)
        turn_seconds += seconds_of(CLOCK_THREAD_CPUTIME_ID);
    __real_zpz_turn_end(workspace);
}

/* NOLINTEND(bugprone-reserved-identifier,cert-dcl37-c,cert-dcl51-cpp) */

/* Runs in the calling thread, as the command exits. */
__attribute__((destructor)) static void report(void)
{
    fprintf(stderr, "%.6f\t%.6f\t%.6f\n", seconds_of(CLOCK_PROCESS_CPUTIME_ID),
            seconds_of(CLOCK_THREAD_CPUTIME_ID), turn_seconds);
}
