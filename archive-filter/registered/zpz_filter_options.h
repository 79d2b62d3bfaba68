/* SPDX-License-Identifier: BSD-2-Clause */

/* The options of the registered filter. Without libzpz, they become flags of the command. */

#ifndef ARCHIVE_FILTER_REGISTERED_ZPZ_FILTER_OPTIONS_H
#define ARCHIVE_FILTER_REGISTERED_ZPZ_FILTER_OPTIONS_H

#include <stdbool.h>

#include "archive.h"

#ifdef HAVE_LIBZPZ
#include "zpz_pump.h"
#endif

#define ZPZ_COMMAND_MAX 512

struct zpz_filter_options {
    bool stores; /* The level is 0, and no method was named after it. */
    bool has_other_format;
#ifdef HAVE_LIBZPZ
    zpz_options options;
#else
    char flags[ZPZ_COMMAND_MAX / 2];
#endif
};

void zpz_filter_options_init(struct zpz_filter_options *options);

/* Returns ARCHIVE_WARN for an unknown key, and ARCHIVE_FAILED for a bad value. */
int zpz_filter_set_option(struct archive *archive, struct zpz_filter_options *options,
                          const char *key, const char *value);

#ifdef HAVE_LIBZPZ
zpz_options zpz_filter_library_options(const struct zpz_filter_options *options);
#else
/* Writes less than ZPZ_COMMAND_MAX bytes. The mode is a flag, such as "-d". */
void zpz_filter_command(const struct zpz_filter_options *options, const char *mode, char *command);
#endif

#endif
