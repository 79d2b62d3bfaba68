/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Handling the signals that end the command. The handler itself cleans up and dies, because the
 * main thread may be inside the library for a long block, or stuck in a write. Other threads block
 * all signals, so it runs only in that one.
 */

#include "files/signals.h"

#include <errno.h>
#include <pthread.h>
#include <signal.h>
#include <stdint.h>
#include <time.h>
#include <unistd.h>

#include "system/quirks.h"

/* timeout(1) signals its child and then its group. A repeat this soon is the same request. */
#define REPEAT_MS 100

/* After these, nothing more can be written. */
static const int failures[] = {
    SIGABRT, SIGBUS, SIGFPE, SIGILL, SIGPIPE, SIGSEGV, SIGSYS, SIGTRAP, SIGXFSZ,
#ifdef SIGEMT
    SIGEMT,
#endif
};

/* The other fatal signals, but for the real-time ones and for SIGUSR1, which asks for progress. */
static const int requests[] = {
    SIGALRM,   SIGHUP, SIGINT, SIGPROF, SIGQUIT, SIGTERM, SIGUSR2, SIGVTALRM, SIGXCPU,
#ifdef SIGPOLL
    SIGPOLL,
#endif
#if defined(SYSTEM_DIES_OF_SIGPWR) && defined(SIGPWR)
    SIGPWR,
#endif
#ifdef SIGSTKFLT
    SIGSTKFLT,
#endif
};

static volatile sig_atomic_t deferring;
static volatile sig_atomic_t pending;
static int wake_pipe[2] = {-1, -1};
static void (*volatile clean_up_hook)(void);
static sigset_t mask_before_hold;

static void set_action(int number, void (*handler)(int))
{
    struct sigaction action = {.sa_handler = handler};

    sigfillset(&action.sa_mask);
    sigaction(number, &action, NULL);
}

static void restore_default(int number)
{
    sigset_t set;

    set_action(number, SIG_DFL);
    sigemptyset(&set);
    sigaddset(&set, number);
    pthread_sigmask(SIG_UNBLOCK, &set, NULL);
}

static _Noreturn void die(int number)
{
    /* Ctrl-C ends the reader of the output too, and is the real cause. */
    if (number == SIGPIPE && pending != 0)
        number = (int)pending;
    if (clean_up_hook != NULL)
        clean_up_hook();
    restore_default(number);
    (void)raise(number);

    /* A container's first process is immune to signals that it does not handle. */
    _exit(128 + number);
}

static int64_t now_ms(void)
{
    struct timespec now = {0};

    clock_gettime(CLOCK_MONOTONIC, &now);
    return (int64_t)now.tv_sec * 1000 + now.tv_nsec / 1000000;
}

static void take_request(int number)
{
    static int64_t pending_since;
    int saved_errno = errno;

    if (!deferring || (pending != 0 && now_ms() - pending_since > REPEAT_MS))
        die(number);
    if (pending == 0) {
        pending = number;
        pending_since = now_ms();

        /* Unlike a write, closing cannot fail to wake a poll(). */
        close(wake_pipe[1]);
    }
    errno = saved_errno;
}

/* A handler that is already there belongs to a profiler or a sanitizer. */
static void catch_if_fatal(int number, void (*handler)(int))
{
    struct sigaction inherited;

    if (sigaction(number, NULL, &inherited) == 0 && inherited.sa_handler == SIG_DFL)
        set_action(number, handler);
}

void signals_init(void)
{
    restore_default(SIGPIPE);
    for (size_t i = 0; i < sizeof failures / sizeof failures[0]; i++)
        catch_if_fatal(failures[i], die);
    for (size_t i = 0; i < sizeof requests / sizeof requests[0]; i++)
        catch_if_fatal(requests[i], take_request);
#ifdef SIGRTMIN
    for (int number = SIGRTMIN; number <= SIGRTMAX; number++)
        catch_if_fatal(number, take_request);
#endif
}

void signals_watch(void (*clean_up)(void))
{
    clean_up_hook = clean_up;
}

void signals_hold(void)
{
    sigset_t all;

    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, &mask_before_hold);
}

void signals_release(void)
{
    int saved_errno = errno;

    pthread_sigmask(SIG_SETMASK, &mask_before_hold, NULL);
    errno = saved_errno;
}

void signals_defer(void)
{
    deferring = wake_pipe[0] >= 0 || pipe(wake_pipe) == 0;
}

void signals_resume(void)
{
    deferring = false;
    if (pending != 0)
        die((int)pending);
}

bool signals_are_pending(void)
{
    return pending != 0;
}

int signals_descriptor(void)
{
    return deferring ? wake_pipe[0] : -1;
}

void signals_die_by_broken_pipe(void)
{
    die(SIGPIPE);
}
