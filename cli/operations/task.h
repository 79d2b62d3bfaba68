/* SPDX-License-Identifier: BSD-2-Clause */

/* A task is all that is done with one input. */

#ifndef CLI_OPERATIONS_TASK_H
#define CLI_OPERATIONS_TASK_H

#include "files/source.h"

/* Compresses, restores, tests or lists an open source. The outcome goes to the exit status. */
void task_run(const struct settings *settings, struct source *source);

#endif
