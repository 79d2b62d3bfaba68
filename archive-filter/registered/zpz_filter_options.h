/* SPDX-License-Identifier: BSD-2-Clause */

/* The options of the registered filter. */

#ifndef ARCHIVE_FILTER_REGISTERED_ZPZ_FILTER_OPTIONS_H
#define ARCHIVE_FILTER_REGISTERED_ZPZ_FILTER_OPTIONS_H

#include "zpz_pump.h"

/*
 * Returns ARCHIVE_WARN for an unknown key. A bad value is ARCHIVE_FATAL, since libarchive 3.6
 * replaces the message of anything milder.
 */
int zpz_filter_set_option(struct archive *archive, zpz_options *options, const char *key,
                          const char *value);

#endif
