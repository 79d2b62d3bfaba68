/* SPDX-License-Identifier: BSD-2-Clause */

/* Small files whose tasks are put off, so that they can be coded side by side meanwhile. */

#ifndef CLI_BATCH_BACKLOG_H
#define CLI_BATCH_BACKLOG_H

#include "files/source.h"

/* A task is all that is done with one input. */
typedef void task_function(const struct settings *settings, struct source *source);

/* For a run that may have several inputs. Without it, or if the settings forbid, none is taken. */
void backlog_start(const struct settings *settings, task_function *run);

/*
 * Takes over the task for a file, if it is a small one, and may run earlier tasks to make room.
 * Says nothing about this file yet. The place is copied.
 */
bool backlog_add(const struct place *place, bool follow_links);

/* Whether the waiting tasks would still find descriptors if this one stayed open. */
bool backlog_can_spare(int fd);

bool backlog_is_empty(void);

/* Runs the waiting tasks. It must come before any other task or message, to keep them in order. */
void backlog_finish(void);

#endif
