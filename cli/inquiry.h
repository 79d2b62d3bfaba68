/* SPDX-License-Identifier: BSD-2-Clause */

/* Answering SIGUSR1 with the progress of the work at hand. */

#ifndef CLI_INQUIRY_H
#define CLI_INQUIRY_H

/* Without a thread to answer it, the signal does nothing. */
void inquiry_start(void);
void inquiry_stop(void);

#endif
