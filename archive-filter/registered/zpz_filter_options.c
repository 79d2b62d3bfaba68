/* SPDX-License-Identifier: BSD-2-Clause */

/* The filter's options take the command's values. How they go together is checked at the open. */

#include "archive_platform.h"

#include "zpz_filter_options.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>

#define LEVEL_KEY "compression-level"

struct key {
    const char *name;
    const char *flag; /* The command's. */
    bool is_switch;
};

/* The filter takes the same keys with libzpz and without, and keeps the other options to itself. */
static const struct key keys[] = {
    {"block-size", "--block-size=", false}, {LEVEL_KEY, "-", false},
    {"format", "--format=", false},         {"format-version", "--format-version=", false},
    {"memory-limit", "--memlimit=", false}, {"method", "--method=", false},
    {"threads", "--threads=", false},       {"verify", "--verify", true},
    {"window", "--long=", false},           {"fast-decode", "--fast-decode", true},
    {"parity", "--parity=", false},
};

static const struct key *find_key(const char *name)
{
    for (size_t i = 0; i < sizeof keys / sizeof keys[0]; i++)
        if (strcmp(name, keys[i].name) == 0)
            return &keys[i];
    return NULL;
}

static bool is_on(const char *value)
{
    return value != NULL && strcmp(value, "0") != 0;
}

#ifdef HAVE_LIBZPZ

void zpz_filter_options_init(struct zpz_filter_options *options)
{
    *options = (struct zpz_filter_options){.options = zpz_pump_options(NULL)};
}

/* Returns a complaint, or NULL. */
static const char *set(struct zpz_filter_options *filter, const struct key *key, const char *value)
{
    const char *complaint = NULL;

    /* libzpz has no level 0. The field `stores` stands for it. */
    if (strcmp(key->name, LEVEL_KEY) == 0)
        zpz_options_set(&filter->options, "level", is_on(value) ? value : "1", &complaint);
    else
        zpz_options_set(&filter->options, key->name, value, &complaint);
    return complaint;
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

/* The command judges the value. Here it only must not become a further word. */
static const char *set(struct zpz_filter_options *filter, const struct key *key, const char *value)
{
    static const char plain[] = "%-0123456789BGIKMTabcdefghijklmnopqrstuvwxyz";
    size_t used = strlen(filter->flags);
    size_t room = sizeof filter->flags - used;

    if (key->is_switch && !is_on(value))
        return NULL;
    if (value == NULL || value[strspn(value, plain)] != '\0')
        return "it holds an unusual character, or nothing";

    int size =
        snprintf(filter->flags + used, room, " %s%s", key->flag, key->is_switch ? "" : value);

    return (size_t)size >= room ? "there are too many options" : NULL;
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
    const struct key *known = find_key(key);
    bool is_level = strcmp(key, LEVEL_KEY) == 0;
    const char *complaint = NULL;

    if (known == NULL)
        return ARCHIVE_WARN;

    /* libarchive gives "1" for a key that stands alone, and NULL for one that is negated. */
    if (strcmp(key, "parity") == 0 && (value == NULL || strcmp(value, "1") == 0))
        value = value == NULL ? "0" : "2";
    if (is_level && (value == NULL || value[0] < '0' || value[0] > '9' || value[1] != '\0'))
        complaint = "the level must be from 0 to 9";
    else
        complaint = set(&changed, known, value);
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
