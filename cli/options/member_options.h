/* SPDX-License-Identifier: BSD-2-Clause */

/* The options that say which members of a tar are meant. A bad one ends the program. */

#ifndef CLI_OPTIONS_MEMBER_OPTIONS_H
#define CLI_OPTIONS_MEMBER_OPTIONS_H

#include "options/settings.h"

/* Takes the option if it is one of these, and otherwise does nothing. */
void member_options_apply(struct settings *settings, int code, const char *value);

/* Once all flags are known: checks these against the others, and reads the list of names. */
void member_options_settle(struct settings *settings, char **operands);

#endif
