/* SPDX-License-Identifier: BSD-2-Clause */

/* Small files whose jobs are put off, so that they can be coded side by side meanwhile. */

#ifndef CLI_OPERATIONS_BACKLOG_H
#define CLI_OPERATIONS_BACKLOG_H

#include "files/source.h"

/* For a run that may have several inputs. Without it, or if the settings forbid, none is taken. */
void backlog_start(const struct settings *settings);

/*
 * Takes over the job for a file, if it is a small one, and may run earlier jobs to make room. Says
 * nothing about this file yet. The place is copied.
 */
bool backlog_add(const struct place *place, bool follow_links);

/* Whether the waiting jobs would still find descriptors if this one stayed open. */
bool backlog_can_spare(int fd);

bool backlog_is_empty(void);

/* Runs the waiting jobs. It must come before any other job or message, to keep them in order. */
void backlog_finish(void);

#endif
