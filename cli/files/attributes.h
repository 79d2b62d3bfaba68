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
 * The mode to create the source's output with. A regular file's output is private until it gets a
 * copy of the attributes. Any other asks for what a shell would, less what a named pipe or a device
 * denies, and the system applies the umask or the directory's default list.
 */
mode_t attributes_rights_to_ask(const struct source *source);

/* Gives a file back the rights that it was created with. */
void attributes_restore(int fd, const char *shown, const struct stat *created);

#endif
