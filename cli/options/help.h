/* SPDX-License-Identifier: BSD-2-Clause */

/* The texts of --help and --version. */

#ifndef CLI_OPTIONS_HELP_H
#define CLI_OPTIONS_HELP_H

#include <stdbool.h>

void help_print_usage(bool is_long);
void help_print_version(void);

#endif
