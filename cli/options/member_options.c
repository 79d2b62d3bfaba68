/* SPDX-License-Identifier: BSD-2-Clause */

/* Gathers the names of --member and --members-from. Empty names in a list are passed over. */

#include "options/member_options.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "options/flags.h"
#include "options/parse.h"
#include "report/message.h"

static void add_name(struct settings *settings, const char *name)
{
    size_t count = settings->member_count;

    /* The array is full whenever the count is a power of two. */
    if ((count & (count - 1)) == 0) {
        char **larger =
            (char **)realloc((void *)settings->members, (2 * count + 1) * sizeof *larger);

        if (larger == NULL)
            parse_reject("--member", "out of memory");
        settings->members = larger;
    }
    if ((settings->members[count] = strdup(name)) == NULL)
        parse_reject("--member", "out of memory");
    settings->member_count++;
}

void member_options_apply(struct settings *settings, int code, const char *value)
{
    switch (code) {
    case OPTION_MEMBER:
        if (value[0] == '\0')
            parse_reject("--member", "must not be empty");
        add_name(settings, value);
        break;
    case OPTION_MEMBERS_FROM:
        if (settings->member_list != NULL)
            parse_reject("--members-from", "only one list can be given");
        settings->member_list = value;
        break;
    case OPTION_WILDCARDS:
        settings->wildcards = true;
        break;
    case OPTION_IGNORE_ZEROS:
        settings->ignore_zeros = true;
        break;
    case OPTION_NULL:
        settings->null_separated = true;
        break;
    default:
        break;
    }
}

/* Returns what is wrong with the list, or NULL. The start of a name might be that of a folder. */
static const char *add_names(struct settings *settings, FILE *list)
{
    const char end = settings->null_separated ? '\0' : '\n';
    const char *fault = NULL;
    char *name = NULL;
    size_t capacity = 0;

    for (ssize_t size;
         fault == NULL && (size = getdelim(&name, &capacity, end, list)) > 0 && !ferror(list);) {
        if (name[size - 1] == end)
            name[--size] = '\0';
        else if (end == '\0')
            fault = "the last name is cut short";
        if (strlen(name) != (size_t)size)
            fault = "a name holds a zero byte; use --null for such a list";
        if (fault == NULL && size > 0)
            add_name(settings, name);
    }
    free(name);
    return fault == NULL && !feof(list) ? "cannot read the list to its end" : fault;
}

static void read_list(struct settings *settings, bool is_stdin)
{
    const char *shown = is_stdin ? STDIN_NAME : settings->member_list;
    FILE *list = is_stdin ? stdin : fopen(settings->member_list, "r");

    if (list == NULL) {
        message_errno(shown, NULL);
        exit(message_finish());
    }

    const char *fault = add_names(settings, list);

    if (!is_stdin)
        (void)fclose(list);
    if (fault != NULL) {
        message_error(shown, "%s", fault);
        exit(message_finish());
    }
}

static bool has_other_use_for_stdin(const struct settings *settings, char **operands)
{
    for (size_t i = 0; operands[i] != NULL; i++)
        if (strcmp(operands[i], "-") == 0)
            return true;
    return settings->name_list != NULL ? strcmp(settings->name_list, "-") == 0
                                       : operands[0] == NULL;
}

void member_options_settle(struct settings *settings, char **operands)
{
    bool selects = settings_select_members(settings);

    if (settings->null_separated && settings->extent != EXTENT_NAMES &&
        settings->member_list == NULL)
        parse_reject("--null", "this option needs --members or --members-from");
    if (settings->wildcards && !selects)
        parse_reject("--wildcards", "this option needs --member or --members-from");
    if (settings->ignore_zeros && !selects && settings->extent != EXTENT_NAMES)
        parse_reject("--ignore-zeros", "this option needs --members, --member or --members-from");
    if (settings->member_list == NULL)
        return;

    bool is_stdin = strcmp(settings->member_list, "-") == 0;

    if (is_stdin && has_other_use_for_stdin(settings, operands))
        parse_reject("--members-from", "standard input cannot hold both this list and an input");
    read_list(settings, is_stdin);
}
