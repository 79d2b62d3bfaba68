/* SPDX-License-Identifier: BSD-2-Clause */

/* The one place that decides whether an input file is deleted. */

#ifndef CLI_FILES_REMOVAL_H
#define CLI_FILES_REMOVAL_H

#include "files/source.h"

/*
 * For a file whose output is complete: removes it if that output accounts for all of it, and
 * otherwise says why it stays.
 */
void removal_remove_if_safe(const struct settings *settings, enum mode mode, struct source *source);

/* Whether the source's name still leads to the file as it was opened. If not, it says so. */
bool removal_is_as_read(const struct source *source, const char *consequence);

#endif
