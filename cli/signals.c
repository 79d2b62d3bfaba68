/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Fatal signals keep their default action until there is a file to clean up. After that, the
 * handler records the signal and wakes a thread, because the main thread may be inside the library
 * for a long block, or stuck in a write. If that thread cannot start, the main thread acts at its
 * next read or write.
 */

#include "signals.h"

#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdatomic.h>
#include <stdbool.h>
#include <unistd.h>

#include "thread.h"

static const int fatal_signals[] = {SIGHUP, SIGINT, SIGPIPE, SIGTERM, SIGXCPU, SIGXFSZ};

#define FATAL_SIGNAL_COUNT (sizeof fatal_signals / sizeof fatal_signals[0])

static atomic_int caught;
static int wake_pipe[2] = {-1, -1};
static void (*clean_up_hook)(void);
static pthread_t watcher;
static bool watcher_started;

static pthread_mutex_t hold_lock = PTHREAD_MUTEX_INITIALIZER;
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

/* The lock is never given back, so no file is created or renamed after the clean-up. */
static _Noreturn void die(int number)
{
    pthread_mutex_lock(&hold_lock);
    if (clean_up_hook != NULL)
        clean_up_hook();
    restore_default(number);
    (void)raise(number);

    /* A container's first process is immune to signals that it does not handle. */
    _exit(128 + number);
}

/* A full pipe is as good as a successful write. */
static void record_signal(int number)
{
    int saved_errno = errno;

    atomic_store(&caught, number);

    ssize_t written = write(wake_pipe[1], "", 1);

    (void)written;
    errno = saved_errno;
}

static void *watch(void *unused)
{
    char byte = 0;

    while (read(wake_pipe[0], &byte, 1) < 0 && errno == EINTR)
        continue;
    signals_check();
    return unused;
}

void signals_init(void)
{
    restore_default(SIGPIPE);
}

void signals_watch(void (*clean_up)(void))
{
    if (clean_up_hook != NULL)
        return;
    clean_up_hook = clean_up;
    watcher_started = pipe(wake_pipe) == 0 && fcntl(wake_pipe[1], F_SETFL, O_NONBLOCK) == 0 &&
                      thread_start(&watcher, watch, NULL);

    for (size_t i = 0; i < FATAL_SIGNAL_COUNT; i++) {
        struct sigaction inherited;

        if (sigaction(fatal_signals[i], NULL, &inherited) == 0 && inherited.sa_handler != SIG_IGN)
            set_action(fatal_signals[i], record_signal);
    }
}

void signals_hold(void)
{
    sigset_t set;

    signals_check();
    sigemptyset(&set);
    for (size_t i = 0; i < FATAL_SIGNAL_COUNT; i++)
        sigaddset(&set, fatal_signals[i]);
    pthread_sigmask(SIG_BLOCK, &set, &mask_before_hold);
    pthread_mutex_lock(&hold_lock);
}

void signals_release(void)
{
    int saved_errno = errno;

    pthread_mutex_unlock(&hold_lock);
    pthread_sigmask(SIG_SETMASK, &mask_before_hold, NULL);
    errno = saved_errno;
}

void signals_check(void)
{
    int number = atomic_load(&caught);

    if (number != 0)
        die(number);
}

void signals_die_by_broken_pipe(void)
{
    die(SIGPIPE);
}

void signals_finish(void)
{
    if (watcher_started) {
        int writing_end = wake_pipe[1];

        /* Unlike a write, closing cannot fail to wake the watcher. */
        wake_pipe[1] = -1;
        close(writing_end);
        pthread_join(watcher, NULL);
        watcher_started = false;
    }
    signals_check();
}
