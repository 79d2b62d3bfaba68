/* SPDX-License-Identifier: BSD-2-Clause */

/* The operands that --files and --files0 give. */

#ifndef CLI_OPERATIONS_NAME_LIST_H
#define CLI_OPERATIONS_NAME_LIST_H

#include "options/settings.h"

/* Runs the tasks for all names in the settings' list. False if the list itself is at fault. */
bool name_list_walk(const struct settings *settings);

#endif
