/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Stand-ins for POSIX threads, which --disable-threads puts ahead of every source file. All code
 * copes with a thread that cannot be started, so none ever is, and locks do nothing. Of
 * <pthread.h>, only the types are used.
 */

#ifndef ZPZ_SUPPORT_SYSTEM_NO_THREADS_H
#define ZPZ_SUPPORT_SYSTEM_NO_THREADS_H

#include <errno.h>
#include <pthread.h>
#include <signal.h>

#define HAS_THREADS 0

static inline int zpz_answer(int answer, ...)
{
    return answer;
}

#define pthread_create(...)            zpz_answer(EAGAIN, __VA_ARGS__)
#define pthread_attr_destroy(...)      zpz_answer(0, __VA_ARGS__)
#define pthread_attr_init(...)         zpz_answer(0, __VA_ARGS__)
#define pthread_attr_setstacksize(...) zpz_answer(0, __VA_ARGS__)
#define pthread_cond_broadcast(...)    zpz_answer(0, __VA_ARGS__)
#define pthread_cond_destroy(...)      zpz_answer(0, __VA_ARGS__)
#define pthread_cond_init(...)         zpz_answer(0, __VA_ARGS__)
#define pthread_cond_signal(...)       zpz_answer(0, __VA_ARGS__)
#define pthread_cond_timedwait(...)    zpz_answer(0, __VA_ARGS__)
#define pthread_cond_wait(...)         zpz_answer(0, __VA_ARGS__)
#define pthread_join(...)              zpz_answer(0, __VA_ARGS__)
#define pthread_kill(...)              zpz_answer(0, __VA_ARGS__)
#define pthread_mutex_destroy(...)     zpz_answer(0, __VA_ARGS__)
#define pthread_mutex_init(...)        zpz_answer(0, __VA_ARGS__)
#define pthread_mutex_lock(...)        zpz_answer(0, __VA_ARGS__)
#define pthread_mutex_trylock(...)     zpz_answer(0, __VA_ARGS__)
#define pthread_mutex_unlock(...)      zpz_answer(0, __VA_ARGS__)

#ifndef _WIN32
#define pthread_sigmask sigprocmask
#endif

/* Each file has at most one thing to do once. The program that calls it may still have threads. */
#define pthread_once(once, run) zpz_run_once(once, run)

static inline void zpz_run_once(const pthread_once_t *once, void (*run)(void))
{
    static char has_begun;
    static int is_done;

    (void)once;
    if (!__atomic_test_and_set(&has_begun, __ATOMIC_RELAXED)) {
        run();
        __atomic_store_n(&is_done, 1, __ATOMIC_RELEASE);
    }
    while (!__atomic_load_n(&is_done, __ATOMIC_ACQUIRE))
        continue;
}

#endif
