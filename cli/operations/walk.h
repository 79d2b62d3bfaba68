/* SPDX-License-Identifier: BSD-2-Clause */

/* From an operand to the inputs that it names. */

#ifndef CLI_OPERATIONS_WALK_H
#define CLI_OPERATIONS_WALK_H

#include "options/settings.h"

/*
 * Runs a task for standard input ("-"), for a file or, with -r, for each file below a directory.
 * Some tasks may be left in the backlog. With --train, the inputs become samples instead.
 */
void walk_operand(const struct settings *settings, const char *operand);

/* The same, where "-" is the name of a file. */
void walk_file(const struct settings *settings, const char *path);

/* Whether a file or a directory could not be opened, which has been reported. */
bool walk_has_missed_input(void);

#endif
