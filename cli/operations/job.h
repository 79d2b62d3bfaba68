/* SPDX-License-Identifier: BSD-2-Clause */

/* What happens to one input. */

#ifndef CLI_OPERATIONS_JOB_H
#define CLI_OPERATIONS_JOB_H

#include "files/source.h"

/* Compresses, restores, tests or lists an open source. The outcome goes to the exit status. */
void job_run(const struct settings *settings, struct source *source);

#endif
