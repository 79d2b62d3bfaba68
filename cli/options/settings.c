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

bool settings_measure(const struct settings *settings)
{
    return settings->mode == MODE_COMPARE || settings->mode == MODE_BENCHMARK;
}

bool settings_inspect(const struct settings *settings)
{
    return settings->mode == MODE_TEST || settings->mode == MODE_LIST || settings_measure(settings);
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

const char *settings_extent_flag(const struct settings *settings)
{
    static const char *const flags[] = {[EXTENT_RANGE] = "--range",
                                        [EXTENT_SPLIT] = "--split",
                                        [EXTENT_SURVIVING] = "--recover",
                                        [EXTENT_MEMBERS] = "--member",
                                        [EXTENT_NAMES] = "--members"};

    return flags[settings->extent];
}

zpz_format settings_format(const struct settings *settings)
{
    zpz_format chosen = settings->options.format;

    return chosen == ZPZ_FORMAT_UNKNOWN ? ZPZ_FORMAT_ZPZ : chosen;
}
