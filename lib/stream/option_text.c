/* SPDX-License-Identifier: BSD-2-Clause */

/* Options as people write them, so that the command, the filter and the zlib layer agree. */

#include <string.h>
#include <zpz.h>

#include "container/format/record.h"

#define NOT_A_SIZE "not a size, such as 4096, 64K, 16M or 2G"

/* Returns what follows the digits, or NULL if there are none or they overflow. */
static const char *parse_digits(const char *text, uint64_t *value)
{
    const char *next = text;

    *value = 0;
    for (; *next >= '0' && *next <= '9'; next++) {
        uint64_t digit = (uint64_t)(*next - '0');

        if (*value > (UINT64_MAX - digit) / 10)
            return NULL;
        *value = *value * 10 + digit;
    }
    return next == text ? NULL : next;
}

static bool parse_number(const char *text, const char *ending, uint64_t *value)
{
    const char *rest = parse_digits(text, value);

    return rest != NULL && strcmp(rest, ending) == 0;
}

zpz_status zpz_parse_size(const char *text, uint64_t *size)
{
    static const char units[] = "KkMmGgTt";
    uint64_t value = 0;
    const char *rest = text == NULL || size == NULL ? NULL : parse_digits(text, &value);
    unsigned shift = 0;

    if (rest != NULL && *rest != '\0' && strchr(units, *rest) != NULL) {
        shift = 10 * (unsigned)((strchr(units, *rest++) - units) / 2 + 1);
        rest += *rest == 'i' || *rest == 'I';
        rest += *rest == 'b' || *rest == 'B';
    }
    if (rest == NULL || *rest != '\0' || value > UINT64_MAX >> shift)
        return ZPZ_E_USAGE;
    *size = value << shift;
    return ZPZ_OK;
}

/* Each of these returns a complaint, or NULL. */

/* Large counts are capped, not refused, so that the output of nproc works on any machine. */
static const char *set_threads(zpz_options *options, const char *value)
{
    uint64_t count = 0;

    if (!parse_number(value, "", &count))
        return "not a number of threads";
    options->threads = (int)min_u64(count, ZPZ_THREADS_MAX);
    return NULL;
}

static const char *set_block_size(zpz_options *options, const char *value)
{
    if (zpz_parse_size(value, &options->block_size) != ZPZ_OK)
        return NOT_A_SIZE;
    if (options->block_size < ZPZ_BLOCK_SIZE_MIN || options->block_size > ZPZ_BLOCK_SIZE_MAX)
        return "the block size must be from 1K to 256M";
    return NULL;
}

static const char *set_window(zpz_options *options, const char *value)
{
    if (zpz_parse_size(value, &options->window) != ZPZ_OK)
        return NOT_A_SIZE;
    if (options->window != 0 &&
        (options->window < ZPZ_WINDOW_MIN || options->window > ZPZ_WINDOW_MAX))
        return "the window must be from 1K to 16G, or 0 for none";
    return NULL;
}

static const char *set_memory_limit(zpz_options *options, const char *value)
{
    uint64_t limit = 0;

    if (parse_number(value, "%", &limit)) {
        options->memory_limit = zpz_physical_memory() / 100 * limit;
        return limit < 1 || limit > 100 ? "a share of memory must be from 1% to 100%" : NULL;
    }
    if (strcmp(value, "max") != 0 && zpz_parse_size(value, &limit) != ZPZ_OK)
        return NOT_A_SIZE;
    options->memory_limit = limit == 0 ? ZPZ_NO_LIMIT : limit;
    return NULL;
}

static const char *set_format_version(zpz_options *options, const char *value)
{
    uint64_t version = 0;

    if (!parse_number(value, "", &version) || version < 1 || version > FORMAT_VERSION_NEWEST)
        return "the format version must be 1, 2 or 3";
    options->format_version = (int)version;
    return NULL;
}

static const struct {
    const char *name;
    const char *(*set)(zpz_options *options, const char *value);
} setters[] = {
    {"threads", set_threads},
    {"block-size", set_block_size},
    {"window", set_window},
    {"memory-limit", set_memory_limit},
    {"format-version", set_format_version},
};

static zpz_status report(const char **msg, zpz_status status, const char *complaint)
{
    if (msg != NULL)
        *msg = complaint;
    return status;
}

zpz_status zpz_options_set(zpz_options *options, const char *name, const char *value,
                           const char **msg)
{
    if (options == NULL || name == NULL)
        return report(msg, ZPZ_E_USAGE, "an argument is NULL");
    for (size_t i = 0; i < COUNT_OF(setters); i++) {
        if (strcmp(name, setters[i].name) != 0)
            continue;

        zpz_options changed = *options;
        const char *complaint = setters[i].set(&changed, value == NULL ? "" : value);

        if (complaint == NULL)
            *options = changed;
        return report(msg, complaint == NULL ? ZPZ_OK : ZPZ_E_USAGE, complaint);
    }
    return report(msg, ZPZ_E_UNSUPPORTED, "unknown option");
}
