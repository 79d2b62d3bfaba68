/* SPDX-License-Identifier: BSD-2-Clause */

/* Passing a file's owner, rights and times on to its replacement. */

#ifndef CLI_FILES_ATTRIBUTES_H
#define CLI_FILES_ATTRIBUTES_H

#include "files/source.h"

/*
 * The file at fd is private, and now has the attributes in current. What cannot be set gets a
 * notice.
 */
void attributes_copy(int fd, const char *shown, const struct source *source,
                     const struct stat *current);

/*
 * For a file that stands for no other: the rights that a shell would give it, less those that a
 * named pipe or a device denies.
 */
void attributes_set_default(int fd, const char *shown, const struct source *source);

#endif
