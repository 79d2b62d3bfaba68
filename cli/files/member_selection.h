/* SPDX-License-Identifier: BSD-2-Clause */

/* Tells which members of a tar the user's names and patterns select. */

#ifndef CLI_FILES_MEMBER_SELECTION_H
#define CLI_FILES_MEMBER_SELECTION_H

#include "options/settings.h"

struct member_selection {
    const struct settings *settings;
    struct selector *selectors; /* Sorted, and all different. */
    size_t count;
    size_t *selector_of; /* For each of the settings' names. */
};

/* Returns false if memory ran out. The selection must be closed even then. */
bool member_selection_open(struct member_selection *selection, const struct settings *settings);

/* Whether the path is selected. It is changed during the call, and then restored. */
bool member_selection_has(const struct member_selection *selection, char *path);

/* The same, and the names that select it count as found. */
bool member_selection_find(struct member_selection *selection, char *path);

/* Reports each name that was not found, and returns whether all were. */
bool member_selection_report(const struct member_selection *selection);

void member_selection_close(struct member_selection *selection);

#endif
