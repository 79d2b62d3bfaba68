/* SPDX-License-Identifier: BSD-2-Clause */

/* Reads the monotonic clock. */

#include "report/clock.h"

#include <time.h>

double clock_seconds(void)
{
    struct timespec now = {0};

    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}
