/* SPDX-License-Identifier: BSD-2-Clause */

/* What follows from the settings. */

#include "options/settings.h"

#include <stdlib.h>

void settings_free(struct settings *settings)
{
    for (size_t i = 0; i < settings->member_count; i++)
        free(settings->members[i]);
    free((void *)settings->members);
    free(settings->dictionary);
    zpz_dictionary_free(settings->prepared_dictionary);
}

bool settings_inspect(const struct settings *settings)
{
    enum mode mode = settings->mode;

    return mode == MODE_TEST || mode == MODE_LIST || mode == MODE_COMPARE;
}

bool settings_write_files(const struct settings *settings)
{
    return !settings->to_stdout && !settings_inspect(settings) &&
           (settings->output == NULL || !settings->keep);
}

bool settings_read_back(const struct settings *settings, enum mode mode)
{
    return mode == MODE_COMPRESS && !settings->keep && !settings->no_verify;
}

bool settings_read_tar(const struct settings *settings)
{
    return settings->extent == EXTENT_MEMBERS || settings->extent == EXTENT_NAMES;
}

bool settings_select_members(const struct settings *settings)
{
    return settings->member_count > 0 || settings->member_list != NULL;
}

zpz_format settings_format(const struct settings *settings)
{
    zpz_format chosen = settings->options.format;

    return chosen == ZPZ_FORMAT_UNKNOWN ? ZPZ_FORMAT_ZPZ : chosen;
}
