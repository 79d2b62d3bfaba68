/* SPDX-License-Identifier: BSD-2-Clause */

/* Answering SIGUSR1 with the progress of the work at hand. */

#ifndef CLI_REPORT_PROGRESS_SIGNAL_H
#define CLI_REPORT_PROGRESS_SIGNAL_H

/* Without a thread to answer it, the signal does nothing. */
void progress_signal_start(void);
void progress_signal_stop(void);

#endif
