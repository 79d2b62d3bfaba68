/* SPDX-License-Identifier: BSD-2-Clause */

/* What happens to one input. */

#ifndef CLI_JOB_H
#define CLI_JOB_H

#include "source.h"

/* Compresses, restores, tests or lists an open source. The outcome goes to the exit status. */
void job_run(const struct settings *settings, struct source *source);

#endif
