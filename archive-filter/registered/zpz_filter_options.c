/* SPDX-License-Identifier: BSD-2-Clause */

/* Parses the options of the registered filter. libzpz checks how they go together, at the open. */

#include "zpz_filter_options.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

/* Digits, and perhaps K, M or G. */
static bool parse_number(const char *text, uint64_t most, uint64_t *number)
{
    static const char units[] = "kKmMgG";
    char *end = NULL;
    unsigned shift = 0;

    if (*text < '0' || *text > '9')
        return false;
    *number = strtoull(text, &end, 10);
    if (*end != '\0' && strchr(units, *end) != NULL)
        shift = 10 * (unsigned)((strchr(units, *end++) - units) / 2 + 1);
    if (*end != '\0' || *number > most >> shift)
        return false;
    *number <<= shift;
    return true;
}

static bool set_level(zpz_options *options, const char *value)
{
    uint64_t level = 0;

    if (!parse_number(value, ZPZ_LEVEL_MAX, &level))
        return false;
    options->level = level == 0 ? ZPZ_LEVEL_MIN : (int)level;
    options->method = level == 0 ? ZPZ_METHOD_STORED : options->method;
    return true;
}

static bool set_threads(zpz_options *options, const char *value)
{
    uint64_t threads = 0;

    if (!parse_number(value, ZPZ_THREADS_MAX, &threads))
        return false;
    options->threads = (int)threads;
    return true;
}

static bool set_block_size(zpz_options *options, const char *value)
{
    return parse_number(value, ZPZ_BLOCK_SIZE_MAX, &options->block_size) &&
           options->block_size >= ZPZ_BLOCK_SIZE_MIN;
}

static bool set_window(zpz_options *options, const char *value)
{
    return parse_number(value, ZPZ_WINDOW_MAX, &options->window) &&
           (options->window == 0 || options->window >= ZPZ_WINDOW_MIN);
}

static bool set_memory_limit(zpz_options *options, const char *value)
{
    return parse_number(value, INT64_MAX, &options->memory_limit);
}

static bool set_method(zpz_options *options, const char *value)
{
    options->method = zpz_method_by_name(value);
    return options->method != ZPZ_METHOD_UNKNOWN;
}

static bool set_format(zpz_options *options, const char *value)
{
    options->format = zpz_format_by_name(value);
    return options->format != ZPZ_FORMAT_UNKNOWN;
}

static bool set_format_version(zpz_options *options, const char *value)
{
    uint64_t version = 0;

    if (!parse_number(value, 2, &version) || version == 0)
        return false;
    options->format_version = (int)version;
    return true;
}

static const struct {
    const char *key;
    bool (*set)(zpz_options *options, const char *value);
} setters[] = {
    {"compression-level", set_level},
    {"threads", set_threads},
    {"block-size", set_block_size},
    {"window", set_window},
    {"memory-limit", set_memory_limit},
    {"method", set_method},
    {"format", set_format},
    {"format-version", set_format_version},
};

int zpz_filter_set_option(struct archive *archive, zpz_options *options, const char *key,
                          const char *value)
{
    for (size_t i = 0; i < sizeof setters / sizeof setters[0]; i++) {
        zpz_options changed = *options;

        if (strcmp(key, setters[i].key) != 0)
            continue;
        if (value == NULL || !setters[i].set(&changed, value)) {
            archive_set_error(archive, EINVAL, "zpz: bad value for %s", key);
            return ARCHIVE_FATAL;
        }
        *options = changed;
        return ARCHIVE_OK;
    }
    return ARCHIVE_WARN;
}
