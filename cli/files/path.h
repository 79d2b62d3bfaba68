/* SPDX-License-Identifier: BSD-2-Clause */

/* File names, and the files behind them. */

#ifndef CLI_FILES_PATH_H
#define CLI_FILES_PATH_H

#include <stdbool.h>
#include <stddef.h>

#include "system/quirks.h"

/* Where a file is. Inside a walk, names are relative to the open directory that holds them. */
struct place {
    int directory;     /* A descriptor, or AT_FDCWD. */
    const char *name;  /* Relative to that directory. */
    const char *shown; /* The whole path, for messages. It ends in name. */
};

/* What follows the last slash. */
const char *path_base(const char *path);

/* The first length bytes of path, then tail, in new memory. NULL if memory runs out. */
char *path_splice(const char *path, size_t length, const char *tail);

/* The same for a name in the directory that holds path. */
char *path_beside(const char *path, const char *name);

bool path_same_file(const struct stat *one, const struct stat *other);

/* Judges by the size and the time of modification. */
bool path_same_contents(const struct stat *before, const struct stat *now);

#endif
