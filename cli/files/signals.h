/* SPDX-License-Identifier: BSD-2-Clause */

/* Dying by a signal without leaving a partial file or dropping input. All for the main thread. */

#ifndef CLI_FILES_SIGNALS_H
#define CLI_FILES_SIGNALS_H

#include <stdbool.h>

/*
 * Catches every fatal signal that was not inherited as ignored. SIGPIPE is caught even then: bsdtar
 * passes it on ignored, yet expects to see it kill.
 */
void signals_init(void);

/*
 * From now on, a fatal signal runs clean_up before it takes effect. That happens in a signal
 * handler, but never between signals_hold() and signals_release().
 */
void signals_watch(void (*clean_up)(void));

void signals_hold(void);
void signals_release(void);

/* Until signals_resume(), a first signal only becomes pending, unless it tells of a failure. */
void signals_defer(void);

/* Does not return if a signal is pending. */
void signals_resume(void);

bool signals_are_pending(void);

/* A descriptor that poll() finds ready once a signal is pending. -1 unless they are deferred. */
int signals_descriptor(void);

/* Dies as a write to a closed pipe would. */
_Noreturn void signals_die_by_broken_pipe(void);

#endif
