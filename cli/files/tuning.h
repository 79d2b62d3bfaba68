/* SPDX-License-Identifier: BSD-2-Clause */

/* Completing the user's options for one input on this machine. */

#ifndef CLI_FILES_TUNING_H
#define CLI_FILES_TUNING_H

#include "files/source.h"

/* The next two functions need a source that has been peeked at. */

/* The format to decode: the one asked for, or else that of the magic, the suffix or the default. */
zpz_format tuning_input_format(const struct settings *settings, const struct source *source);

zpz_options tuning_options(const struct settings *settings, zpz_direction direction,
                           const struct source *source);

/* Says that the limit in these options is below what is wanted. */
void tuning_report_need(const char *shown, uint64_t wanted, const zpz_options *options);

#endif
