/* SPDX-License-Identifier: BSD-2-Clause */

/* The threads that code drafts, oldest first. All these calls are for the main thread. */

#ifndef CLI_BATCH_DRAFT_POOL_H
#define CLI_BATCH_DRAFT_POOL_H

#include "batch/draft.h"

/* Takes a loaded draft, which must stay in its place until the pool has dropped it. */
void draft_pool_add(struct draft *draft, unsigned threads_max);

bool draft_pool_is_empty(void);

/* Waits for the oldest draft. NULL if there is none, or no thread to code it. */
const struct draft *draft_pool_await_oldest(void);

/* Frees the oldest draft, if there is one. */
void draft_pool_drop_oldest(void);

/* Ends the threads and frees all drafts, so that another coder can have their share. */
void draft_pool_clear(void);

#endif
