/* SPDX-License-Identifier: BSD-2-Clause */

/* Starts the library's threads. Their stacks are small, since they count against ulimit -v. */

#include "support/system/thread.h"

#include <signal.h>

#include "support/system/compiler.h"

#define STACK_SIZE (512 * KIB)

#ifdef __GLIBC__
#include <link.h>

static int add_thread_locals(struct dl_phdr_info *module, size_t info_size, void *total)
{
    (void)info_size;
    for (size_t i = 0; i < module->dlpi_phnum; i++)
        if (module->dlpi_phdr[i].p_type == PT_TLS)
            *(size_t *)total += module->dlpi_phdr[i].p_memsz + 2 * module->dlpi_phdr[i].p_align;
    return 0;
}
#endif

/* glibc takes the thread-local data of the whole program out of each thread's stack. */
static size_t stack_size(void)
{
    size_t size = STACK_SIZE;

#ifdef __GLIBC__
    dl_iterate_phdr(add_thread_locals, &size);
#endif
    return size;
}

#ifdef _WIN32

static bool create(pthread_t *thread, const pthread_attr_t *attributes, void *(*run)(void *),
                   void *argument)
{
    return pthread_create(thread, attributes, run, argument) == 0;
}

#else

/* A new thread inherits the mask. */
static bool create(pthread_t *thread, const pthread_attr_t *attributes, void *(*run)(void *),
                   void *argument)
{
    sigset_t all;
    sigset_t saved;

    sigfillset(&all);
    pthread_sigmask(SIG_SETMASK, &all, &saved);

    bool started = pthread_create(thread, attributes, run, argument) == 0;

    pthread_sigmask(SIG_SETMASK, &saved, NULL);
    return started;
}

#endif

bool zpz_thread_start(pthread_t *thread, void *(*run)(void *), void *argument)
{
    pthread_attr_t attributes;

    if (pthread_attr_init(&attributes) != 0)
        return false;
    pthread_attr_setstacksize(&attributes, stack_size());

    bool started = create(thread, &attributes, run, argument);

    pthread_attr_destroy(&attributes);
    return started;
}
