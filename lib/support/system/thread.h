/* SPDX-License-Identifier: BSD-2-Clause */

/* Starting a thread of the library's own. */

#ifndef ZPZ_SUPPORT_SYSTEM_THREAD_H
#define ZPZ_SUPPORT_SYSTEM_THREAD_H

#include <pthread.h>
#include <stdbool.h>

#ifndef HAS_THREADS
#define HAS_THREADS 1
#endif

/* The thread is joinable, and blocks all signals, which belong to the program's own threads. */
bool zpz_thread_start(pthread_t *thread, void *(*run)(void *), void *argument);

#endif
