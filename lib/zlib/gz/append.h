/* SPDX-License-Identifier: BSD-2-Clause */

/* Appending a .zpz stream to a file. */

#ifndef ZPZ_ZLIB_GZ_APPEND_H
#define ZPZ_ZLIB_GZ_APPEND_H

#include "file.h"

/*
 * Waits until no other writer is appending, and ends the stream of one that has died. Returns
 * false, and sets errno, if that failed.
 */
bool zpz_z_gz_start_appending(struct gz_file *file);

/* After the descriptor is closed. Any file may be given. */
void zpz_z_gz_end_appending(struct gz_file *file);

#endif
