/* SPDX-License-Identifier: BSD-2-Clause */

/* Dying by a signal without leaving a partial file. */

#ifndef CLI_SIGNALS_H
#define CLI_SIGNALS_H

/* Restores SIGPIPE's default action: bsdtar passes it on ignored, yet expects to see it kill. */
void signals_init(void);

/*
 * From now on, a fatal signal runs clean_up before it takes effect. That may happen in another
 * thread, but never between signals_hold() and signals_release(). Later calls do nothing.
 */
void signals_watch(void (*clean_up)(void));

void signals_hold(void);
void signals_release(void);

/* Does not return if a signal has been caught. Not to be called while signals are held. */
void signals_check(void);

/* Dies as a write to a closed pipe would. */
_Noreturn void signals_die_by_broken_pipe(void);

/* Ends the watch, acting on any signal caught until then. */
void signals_finish(void);

#endif
