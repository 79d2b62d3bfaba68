/* SPDX-License-Identifier: BSD-2-Clause */

/* What opening and closing need from the writer of a gzFile. */

#ifndef ZPZ_ZLIB_GZ_WRITE_H
#define ZPZ_ZLIB_GZ_WRITE_H

#include "gz_file.h"

/* Writes a stream's first byte ahead of the rest, so that an unclosed file reads as cut short. */
bool zpz_z_gz_begin(gzFile file);

/* Ends the last stream. Returns a status. */
int zpz_z_gz_finish(gzFile file);

#endif
