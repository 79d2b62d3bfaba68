/* SPDX-License-Identifier: BSD-2-Clause */

/* A name in a list is always that of a file, even "-". Empty names are passed over. */

#include "operations/name_list.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "operations/backlog.h"
#include "operations/walk.h"
#include "report/message.h"

/* Returns false for a name with a zero byte, whose start might be that of another file. */
static bool walk_names(const struct settings *settings, FILE *list)
{
    char *name = NULL;
    size_t capacity = 0;
    bool is_sound = true;

    for (ssize_t size;
         is_sound && (size = getdelim(&name, &capacity, settings->name_end, list)) > 0;) {
        if (name[size - 1] == settings->name_end)
            name[--size] = '\0';
        is_sound = strlen(name) == (size_t)size;
        if (is_sound && size > 0)
            walk_file(settings, name);
    }
    free(name);
    return is_sound;
}

void name_list_walk(const struct settings *settings)
{
    bool is_stdin = strcmp(settings->name_list, "-") == 0;
    const char *shown = is_stdin ? STDIN_NAME : settings->name_list;

    backlog_finish();

    FILE *list = is_stdin ? stdin : fopen(settings->name_list, "r");

    if (list == NULL) {
        message_errno(shown, NULL);
        return;
    }

    bool is_sound = walk_names(settings, list);

    backlog_finish();
    if (!is_sound)
        message_error(shown, "a name holds a zero byte; use --files0 for such a list");
    else if (!feof(list))
        message_error(shown, "cannot read the list to its end");
    if (!is_stdin)
        (void)fclose(list);
}
