/* SPDX-License-Identifier: BSD-2-Clause */

/* The command line. */

#ifndef CLI_OPTIONS_ARGS_H
#define CLI_OPTIONS_ARGS_H

#include "options/settings.h"

/* Returns the index of the first operand. Exits after --help, --version or a mistake. */
int args_parse(struct settings *settings, int argc, char **argv);

#endif
