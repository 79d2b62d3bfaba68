/* SPDX-License-Identifier: BSD-2-Clause */

/* Formats counts, sizes, ratios and times. */

#include "report/number.h"

#include <inttypes.h>
#include <stdio.h>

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
