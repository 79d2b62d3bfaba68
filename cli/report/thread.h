/* SPDX-License-Identifier: BSD-2-Clause */

/* The command's own background threads. */

#ifndef CLI_REPORT_THREAD_H
#define CLI_REPORT_THREAD_H

#include <pthread.h>
#include <stdbool.h>

/* Starts a joinable thread with a small stack, which takes no signals. */
bool thread_start(pthread_t *thread, void *(*run)(void *), void *argument);

#endif
