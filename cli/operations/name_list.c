/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Reading the list of --files. A name in a list is always that of a file, even "-". Empty names are
 * passed over.
 */

#include "operations/name_list.h"

#include <poll.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "batch/backlog.h"
#include "files/io.h"
#include "operations/walk.h"
#include "report/message.h"

/* Returns what is wrong with a name, or NULL. The start of a name might be that of another file. */
static const char *walk_names(const struct settings *settings, FILE *list)
{
    const char *fault = NULL;
    char *name = NULL;
    size_t capacity = 0;

    for (ssize_t size; fault == NULL &&
                       (size = getdelim(&name, &capacity, settings->name_end, list)) > 0 &&
                       !ferror(list);) {
        if (name[size - 1] == settings->name_end)
            name[--size] = '\0';
        else if (settings->name_end == '\0')
            fault = "the last name is cut short";
        if (strlen(name) != (size_t)size)
            fault = "a name holds a zero byte; use --files0 for such a list";
        if (fault == NULL && size > 0)
            walk_file(settings, name);

        /* The next name may be long in coming. */
        if (!io_wait_or_signal(fileno(list), POLLIN, 0))
            backlog_finish();
    }
    free(name);
    return fault;
}

bool name_list_walk(const struct settings *settings)
{
    bool is_stdin = strcmp(settings->name_list, "-") == 0;
    const char *shown = is_stdin ? STDIN_NAME : settings->name_list;

    backlog_finish();

    FILE *list = is_stdin ? stdin : fopen(settings->name_list, "r");

    if (list == NULL) {
        message_errno(shown, NULL);
        return false;
    }

    const char *fault = walk_names(settings, list);

    backlog_finish();
    if (fault == NULL && !feof(list))
        fault = "cannot read the list to its end";
    if (fault != NULL)
        message_error(shown, "%s", fault);
    if (!is_stdin)
        (void)fclose(list);
    return fault == NULL;
}
