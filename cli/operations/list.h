/* SPDX-License-Identifier: BSD-2-Clause */

/* The table that -l prints. */

#ifndef CLI_OPERATIONS_LIST_H
#define CLI_OPERATIONS_LIST_H

#include "files/source.h"

/* Prints the source's row, after the heading if it is the first. */
void list_source(const struct settings *settings, struct source *source);

/* Prints the totals if there were several rows. */
void list_finish(void);

#endif
