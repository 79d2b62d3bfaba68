/* SPDX-License-Identifier: BSD-2-Clause */

/* The command's own background threads. */

#ifndef CLI_REPORT_THREAD_H
#define CLI_REPORT_THREAD_H

#include <pthread.h>
#include <stdbool.h>

/* A thread that codes gets as much stack as the library gives its own. */
#define THREAD_STACK_SMALL  ((size_t)256 * 1024)
#define THREAD_STACK_CODING ((size_t)512 * 1024)

/* Starts a joinable thread, which takes no signals. */
bool thread_start(pthread_t *thread, size_t stack_size, void *(*run)(void *), void *argument);

#endif
