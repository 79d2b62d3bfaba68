/* SPDX-License-Identifier: BSD-2-Clause */

/* Waits for the signal in a thread of its own, since one library call can take many seconds. */

#include "inquiry.h"

#include <signal.h>
#include <stdatomic.h>

#include "progress.h"
#include "thread.h"

static sigset_t inquiries;
static pthread_t listener;
static bool listening;
static atomic_bool stopping;

static void *keep_answering(void *unused)
{
    for (int number = 0; sigwait(&inquiries, &number) == 0 && !atomic_load(&stopping);)
        progress_print();
    return unused;
}

void inquiry_start(void)
{
    sigemptyset(&inquiries);
    sigaddset(&inquiries, SIGUSR1);
    pthread_sigmask(SIG_BLOCK, &inquiries, NULL);
    listening = thread_start(&listener, keep_answering, NULL);
}

void inquiry_stop(void)
{
    if (!listening)
        return;
    atomic_store(&stopping, true);
    pthread_kill(listener, SIGUSR1);
    pthread_join(listener, NULL);
}
