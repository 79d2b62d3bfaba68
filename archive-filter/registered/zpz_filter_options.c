/* SPDX-License-Identifier: BSD-2-Clause */

/* Values mean what they mean to the command. How they go together is checked at the open. */

#include "archive_platform.h"

#include "zpz_filter_options.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

static bool is_on(const char *value)
{
    return value != NULL && strcmp(value, "0") != 0;
}

#ifdef HAVE_LIBZPZ

void zpz_filter_options_init(struct zpz_filter_options *options)
{
    *options = (struct zpz_filter_options){.options = zpz_pump_options(NULL)};
}

/* Sets *complaint for a bad value. Returns false for an unknown key. */
static bool set(struct zpz_filter_options *filter, const char *key, const char *value,
                const char **complaint)
{
    zpz_options *options = &filter->options;

    if (strcmp(key, "compression-level") == 0) {
        options->level = value[0] == '0' ? ZPZ_LEVEL_MIN : value[0] - '0';
    } else if (strcmp(key, "verify") == 0) {
        options->verify = is_on(value);
    } else if (strcmp(key, "method") == 0) {
        options->method = zpz_method_by_name(value);
        *complaint = options->method == ZPZ_METHOD_UNKNOWN ? "unknown method" : NULL;
    } else if (strcmp(key, "format") == 0) {
        options->format = zpz_format_by_name(value);
        *complaint = options->format == ZPZ_FORMAT_UNKNOWN ? "unknown format" : NULL;
    } else {
        return zpz_options_set(options, key, value, complaint) != ZPZ_E_UNSUPPORTED;
    }
    return true;
}

zpz_options zpz_filter_library_options(const struct zpz_filter_options *options)
{
    zpz_options result = options->options;

    if (options->stores)
        result.method = ZPZ_METHOD_STORED;
    return result;
}

#else

void zpz_filter_options_init(struct zpz_filter_options *options)
{
    *options = (struct zpz_filter_options){0};
}

static const char *flag_for(const char *key)
{
    static const char *const flags[][2] = {{"block-size", "--block-size="},
                                           {"compression-level", "-"},
                                           {"format", "--format="},
                                           {"format-version", "--format-version="},
                                           {"memory-limit", "--memlimit="},
                                           {"method", "--method="},
                                           {"threads", "--threads="},
                                           {"verify", "--verify"},
                                           {"window", "--long="}};

    for (size_t i = 0; i < sizeof flags / sizeof flags[0]; i++)
        if (strcmp(key, flags[i][0]) == 0)
            return flags[i][1];
    return NULL;
}

/* The command judges the value. Here it only must not become a further word. */
static bool set(struct zpz_filter_options *filter, const char *key, const char *value,
                const char **complaint)
{
    static const char plain[] = "%-0123456789BGIKMTabcdefghijklmnopqrstuvwxyz";
    const char *flag = flag_for(key);
    bool is_switch = strcmp(key, "verify") == 0;
    size_t used = strlen(filter->flags);
    size_t room = sizeof filter->flags - used;

    if (flag == NULL || (is_switch && !is_on(value)))
        return flag != NULL;
    if (value == NULL || value[strspn(value, plain)] != '\0')
        *complaint = "it holds an unusual character, or nothing";
    else if ((size_t)snprintf(filter->flags + used, room, " %s%s", flag, is_switch ? "" : value) >=
             room)
        *complaint = "there are too many options";
    return true;
}

void zpz_filter_command(const struct zpz_filter_options *options, const char *mode, char *command)
{
    snprintf(command, ZPZ_COMMAND_MAX, "zpz %s%s%s", mode, options->flags,
             options->stores ? " --method=stored" : "");
}

#endif

int zpz_filter_set_option(struct archive *archive, struct zpz_filter_options *options,
                          const char *key, const char *value)
{
    struct zpz_filter_options changed = *options;
    bool is_level = strcmp(key, "compression-level") == 0;
    const char *complaint = NULL;

    if (is_level && (value == NULL || value[0] < '0' || value[0] > '9' || value[1] != '\0'))
        complaint = "the level must be from 0 to 9";
    else if (!set(&changed, key, value, &complaint))
        return ARCHIVE_WARN;
    if (complaint != NULL) {
        archive_set_error(archive, EINVAL, "zpz: bad value for %s: %s", key, complaint);
        return ARCHIVE_FAILED;
    }
    if (is_level || strcmp(key, "method") == 0)
        changed.stores = is_level && !is_on(value);
    if (strcmp(key, "format") == 0)
        changed.has_other_format = value != NULL && strcmp(value, "zpz") != 0;
    *options = changed;
    return ARCHIVE_OK;
}
