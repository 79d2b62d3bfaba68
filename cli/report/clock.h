/* SPDX-License-Identifier: BSD-2-Clause */

/* The time, for speeds and timeouts. */

#ifndef CLI_REPORT_CLOCK_H
#define CLI_REPORT_CLOCK_H

/* Seconds on a clock that only runs forward. */
double clock_seconds(void);

#endif
