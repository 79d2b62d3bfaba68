/* SPDX-License-Identifier: BSD-2-Clause */

/* Which format a gzFile is written in. zpz-zlib(3) has the table. */

#ifndef ZPZ_ZLIB_GZ_FORMAT_CHOICE_H
#define ZPZ_ZLIB_GZ_FORMAT_CHOICE_H

#include <sys/stat.h>

#include "file.h"

/* Opens a descriptor's file anew, where the system can. Returns -1 unless it is the wanted file. */
int zpz_z_gz_reopen(int original, int access, const struct stat *wanted);

/*
 * Sets the format, and may open second_fd. The path is NULL for a descriptor. Returns false, and
 * sets errno, if that failed.
 */
bool zpz_z_gz_choose_format(struct gz_file *file, const char *path);

#endif
