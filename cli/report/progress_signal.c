/* SPDX-License-Identifier: BSD-2-Clause */

/* Waits for the signal in a thread of its own, since one library call can take many seconds. */

#include "report/progress_signal.h"

#include <signal.h>
#include <stdatomic.h>

#include "report/progress.h"
#include "report/thread.h"

static sigset_t awaited;
static pthread_t listener;
static bool listening;
static atomic_bool stopping;

static void *keep_answering(void *unused)
{
    for (int number = 0; sigwait(&awaited, &number) == 0 && !atomic_load(&stopping);)
        progress_print();
    return unused;
}

void progress_signal_start(void)
{
    sigemptyset(&awaited);
    sigaddset(&awaited, SIGUSR1);
    pthread_sigmask(SIG_BLOCK, &awaited, NULL);
    listening = thread_start(&listener, THREAD_STACK_SMALL, keep_answering, NULL);
}

void progress_signal_stop(void)
{
    if (!listening)
        return;
    atomic_store(&stopping, true);
    pthread_kill(listener, SIGUSR1);
    pthread_join(listener, NULL);
}
