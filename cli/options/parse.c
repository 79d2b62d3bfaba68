/* SPDX-License-Identifier: BSD-2-Clause */

/* Reads the values of options. */

#include "options/parse.h"

#include <limits.h>
#include <stdlib.h>
#include <string.h>

#include "report/message.h"

_Noreturn void parse_reject(const char *word, const char *cause)
{
    message_error(word, "%s; try 'zpz --help'", cause);
    exit(message_finish());
}

/* Digits alone. */
static bool parse_count(const char *text, uint64_t *value)
{
    return text[strspn(text, "0123456789")] == '\0' && zpz_parse_size(text, value) == ZPZ_OK;
}

static uint64_t parse_size(const char *text)
{
    uint64_t size = 0;

    if (zpz_parse_size(text, &size) != ZPZ_OK)
        parse_reject(text, "not a size, such as 4096, 64K, 16M or 2G");
    return size;
}

int parse_milliseconds(const char *text)
{
    uint64_t value = 0;

    if (!parse_count(text, &value) || value > INT_MAX)
        parse_reject(text, "not a number of milliseconds");
    return (int)value;
}

/* As after bzz's -e, a small bare number counts KiB. In bytes it would be too small. */
static uint64_t parse_bzz_block_size(const char *text)
{
    const uint64_t kib = 1024;
    uint64_t size = 0;

    size = parse_count(text, &size) && size <= 4096 ? size * kib : parse_size(text);
    if (size < 10 * kib || size > 4096 * kib)
        parse_reject(text, "a BZZ block size must be from 10K to 4M");
    return size;
}

void parse_option(zpz_options *options, const char *name, const char *text)
{
    const char *complaint = NULL;

    if (strcmp(name, "block-size") == 0 && options->format == ZPZ_FORMAT_BZZ)
        options->block_size = parse_bzz_block_size(text);
    else if (strcmp(name, "format") == 0 && strcmp(text, "auto") == 0)
        options->format = ZPZ_FORMAT_UNKNOWN;
    else if (zpz_options_set(options, name, text, &complaint) != ZPZ_OK)
        parse_reject(text, complaint);
}

void parse_option_or_say(zpz_options *options, const char *name, const char *text,
                         const char *complaint)
{
    if (zpz_options_set(options, name, text, NULL) != ZPZ_OK)
        parse_reject(text, complaint);
}

/* No such power is a size that a window could have. */
void parse_window(zpz_options *options, const char *text)
{
    uint64_t power = 0;

    if (parse_count(text, &power) && power >= 10 && power <= 34)
        options->window = UINT64_C(1) << power;
    else
        parse_option_or_say(options, "window", text,
                            "the window must be a size from 1K to 16G, a power of two from 10 to "
                            "34, or 0 for none");
}

/* The value counts zstd's levels below 1, where zpz has none. */
int parse_fast_level(const char *text)
{
    uint64_t steps = 0;

    if (text != NULL && !parse_count(text, &steps))
        parse_reject(text, "--fast takes a number, or no value");
    return ZPZ_LEVEL_MIN;
}

const char *parse_suffix(const char *suffix)
{
    if (suffix[0] == '\0' || strchr(suffix, '/') != NULL)
        parse_reject("--suffix", "must not be empty or hold a slash");
    return suffix;
}

/* Copies what comes before the separator, and returns what follows it, or else NULL. */
static const char *cut_in_two(const char *text, char separator, char *first, size_t room)
{
    const char *found = strchr(text, separator);

    if (found == NULL || (size_t)(found - text) >= room)
        return NULL;
    memcpy(first, text, (size_t)(found - text));
    first[found - text] = '\0';
    return found + 1;
}

struct range parse_range(const char *text)
{
    char first[32];
    const char *second = cut_in_two(text, ':', first, sizeof first);
    uint64_t start = 0;
    uint64_t length = UINT64_MAX;

    if (second == NULL || zpz_parse_size(first, &start) != ZPZ_OK ||
        (*second != '\0' && zpz_parse_size(second, &length) != ZPZ_OK))
        parse_reject(text, "not a range, such as 4096:100, 1G:64K or 1G:");
    return (struct range){start, length < UINT64_MAX - start ? start + length : UINT64_MAX};
}

void parse_split(const char *text, uint32_t *share, uint32_t *share_count)
{
    char first[32];
    const char *second = cut_in_two(text, '/', first, sizeof first);
    uint64_t number = 0;
    uint64_t count = 0;

    if (second == NULL || !parse_count(first, &number) || !parse_count(second, &count) ||
        number < 1 || number > count || count > UINT32_MAX)
        parse_reject(text, "not a share K/N with K from 1 to N, such as 3/8");
    *share = (uint32_t)number;
    *share_count = (uint32_t)count;
}
