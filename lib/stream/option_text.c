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

/* These setters return a complaint, or NULL. */

static const char *set_format(zpz_options *options, const char *value)
{
    options->format = zpz_format_by_name(value);
    return options->format == ZPZ_FORMAT_UNKNOWN ? "unknown format" : NULL;
}

static const char *set_method(zpz_options *options, const char *value)
{
    options->method = zpz_method_by_name(value);
    return options->method == ZPZ_METHOD_UNKNOWN ? "unknown method" : NULL;
}

static const char *set_transforms(zpz_options *options, const char *value)
{
    bool is_none = strcmp(value, "none") == 0;

    options->transforms = is_none ? ZPZ_TRANSFORMS_NONE : ZPZ_TRANSFORMS_AUTO;
    return is_none || strcmp(value, "auto") == 0 ? NULL : "the transforms must be auto or none";
}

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

static const char *set_parity(zpz_options *options, const char *value)
{
    uint64_t percent = 0;
    bool is_number = parse_number(value, "", &percent) || parse_number(value, "%", &percent);

    options->parity = (int)min_u64(percent, ZPZ_PARITY_MAX);
    return is_number && percent <= ZPZ_PARITY_MAX
               ? NULL
               : "the parity must be a whole percentage from 0 to 100";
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

enum value_kind {
    VALUE_FLAG,   /* An int that is 0 or 1. */
    VALUE_NUMBER, /* An int within a range. */
    VALUE_SIZE,   /* Any uint64_t. */
    VALUE_OTHER   /* It has a setter of its own. */
};

struct option_row {
    const char *name;
    enum value_kind kind;
    size_t field_offset;
    unsigned least;
    unsigned most;
    const char *range_complaint;
    const char *(*set)(zpz_options *options, const char *value);
};

#define FIELD(name)                .field_offset = offsetof(zpz_options, name)
#define RANGE(from, to, complaint) .least = (from), .most = (to), .range_complaint = (complaint)

/* One row for each field of zpz_options. */
static const struct option_row rows[] = {
    {"format", VALUE_OTHER, .set = set_format},
    {"level", VALUE_NUMBER, FIELD(level),
     RANGE(ZPZ_LEVEL_MIN, ZPZ_LEVEL_MAX, "the level must be from 1 to 9")},
    {"method", VALUE_OTHER, .set = set_method},
    {"threads", VALUE_OTHER, .set = set_threads},
    {"block-size", VALUE_OTHER, .set = set_block_size},
    {"memory-limit", VALUE_OTHER, .set = set_memory_limit},
    {"output-limit", VALUE_SIZE, FIELD(output_limit)},
    {"concatenated", VALUE_FLAG, FIELD(concatenated)},
    {"max-bits", VALUE_NUMBER, FIELD(max_bits),
     RANGE(10, 16, "the widest code must have 10 to 16 bits")},
    {"early-change", VALUE_NUMBER, FIELD(early_change), RANGE(0, 1, "EarlyChange must be 0 or 1")},
    {"code-size", VALUE_NUMBER, FIELD(code_size), RANGE(2, 8, "the code size must be from 2 to 8")},
    {"input-size", VALUE_SIZE, FIELD(input_size)},
    {"output-size", VALUE_SIZE, FIELD(output_size)},
    {"verify", VALUE_FLAG, FIELD(verify)},
    {"format-version", VALUE_NUMBER, FIELD(format_version),
     RANGE(1, FORMAT_VERSION_NEWEST, "the format version must be 1, 2 or 3")},
    {"full-header", VALUE_FLAG, FIELD(full_header)},
    {"transforms", VALUE_OTHER, .set = set_transforms},
    {"fast-decode", VALUE_FLAG, FIELD(fast_decode)},
    {"rsyncable", VALUE_FLAG, FIELD(rsyncable)},
    {"parity", VALUE_OTHER, .set = set_parity},
    {"window", VALUE_OTHER, .set = set_window},
};

static const char *set_number(int *field, const struct option_row *row, const char *value)
{
    uint64_t number = 0;

    if (!parse_number(value, "", &number) || number < row->least || number > row->most)
        return row->range_complaint;
    *field = (int)number;
    return NULL;
}

static const char *set_option(zpz_options *options, const struct option_row *row, const char *value)
{
    void *field = (char *)options + row->field_offset;
    const char *text = value == NULL ? "" : value;

    switch (row->kind) {
    case VALUE_FLAG:
        /* libarchive gives NULL for an option that is negated. */
        *(int *)field = value != NULL && strcmp(value, "0") != 0;
        return NULL;
    case VALUE_NUMBER:
        return set_number(field, row, text);
    case VALUE_SIZE:
        return zpz_parse_size(text, field) == ZPZ_OK ? NULL : NOT_A_SIZE;
    default:
        return row->set(options, text);
    }
}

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
    for (size_t i = 0; i < COUNT_OF(rows); i++) {
        if (strcmp(name, rows[i].name) != 0)
            continue;

        zpz_options changed = *options;
        const char *complaint = set_option(&changed, &rows[i], value);

        if (complaint == NULL)
            *options = changed;
        return report(msg, complaint == NULL ? ZPZ_OK : ZPZ_E_USAGE, complaint);
    }
    return report(msg, ZPZ_E_UNSUPPORTED, "unknown option");
}
