/* SPDX-License-Identifier: BSD-2-Clause */

/* Numbers as people read them. */

#ifndef CLI_REPORT_NUMBER_H
#define CLI_REPORT_NUMBER_H

#include <stdbool.h>
#include <stdint.h>

/* Returned by value, so that a call can stand among the arguments of printf. */
struct number_text {
    char text[32];
};

/* "512 B" or "1.5 MiB". */
struct number_text number_size(uint64_t size);

/* In whole KiB or MiB, rounded up, so that the text will do as a limit. */
struct number_text number_size_at_least(uint64_t size);

/* "0.250", or "-" if there is no decoded data. */
struct number_text number_ratio(uint64_t coded_size, uint64_t decoded_size);

/* "3:07" or "1:03:07". */
struct number_text number_duration(uint64_t seconds);

#endif
