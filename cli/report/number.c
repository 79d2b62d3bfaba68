/* SPDX-License-Identifier: BSD-2-Clause */

/* Parses and formats counts, sizes, ratios and times. */

#include "report/number.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <strings.h>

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

bool number_parse(const char *text, const char *ending, uint64_t *value)
{
    const char *rest = parse_digits(text, value);

    return rest != NULL && strcmp(rest, ending) == 0;
}

bool number_parse_size(const char *text, uint64_t *size)
{
    static const char units[] = "KMGT";
    const char *rest = parse_digits(text, size);

    if (rest == NULL)
        return false;
    if (rest[0] == '\0')
        return true;

    const char *unit = strchr(units, toupper((unsigned char)rest[0]));
    const char *tail = rest + 1;

    if (unit == NULL || (*tail != '\0' && strcasecmp(tail, "B") != 0 &&
                         strcasecmp(tail, "i") != 0 && strcasecmp(tail, "iB") != 0))
        return false;

    unsigned shift = 10 * (unsigned)(unit - units + 1);

    if (*size > UINT64_MAX >> shift)
        return false;
    *size <<= shift;
    return true;
}

struct number_text number_size(uint64_t size)
{
    struct number_text result;
    const char *unit = "KMGTPE";
    double scaled = (double)size / 1024;

    for (; scaled >= 1024; unit++)
        scaled /= 1024;
    if (size < 1024)
        (void)snprintf(result.text, sizeof result.text, "%" PRIu64 " B", size);
    else
        (void)snprintf(result.text, sizeof result.text, "%.1f %ciB", scaled, *unit);
    return result;
}

struct number_text number_size_at_least(uint64_t size)
{
    struct number_text result;
    bool in_mib = size >= UINT64_C(1) << 20;
    uint64_t unit = UINT64_C(1) << (in_mib ? 20U : 10U);

    (void)snprintf(result.text, sizeof result.text, "%" PRIu64 " %s",
                   size / unit + (size % unit != 0), in_mib ? "MiB" : "KiB");
    return result;
}

struct number_text number_ratio(uint64_t coded_size, uint64_t decoded_size)
{
    struct number_text result = {"-"};

    if (decoded_size > 0)
        (void)snprintf(result.text, sizeof result.text, "%.3f",
                       (double)coded_size / (double)decoded_size);
    return result;
}

struct number_text number_duration(uint64_t seconds)
{
    struct number_text result;
    unsigned minute = (unsigned)(seconds / 60 % 60);
    unsigned second = (unsigned)(seconds % 60);

    if (seconds < 3600)
        (void)snprintf(result.text, sizeof result.text, "%u:%02u", minute, second);
    else
        (void)snprintf(result.text, sizeof result.text, "%" PRIu64 ":%02u:%02u", seconds / 3600,
                       minute, second);
    return result;
}
