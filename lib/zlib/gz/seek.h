/* SPDX-License-Identifier: BSD-2-Clause */

/* What reading needs from seeking. */

#ifndef ZPZ_ZLIB_GZ_SEEK_H
#define ZPZ_ZLIB_GZ_SEEK_H

#include "file.h"

/* Passes as much of the gap as it can without decoding it. No decoded bytes may be at hand. */
void zpz_z_gz_leap(struct gz_file *file);

#endif
