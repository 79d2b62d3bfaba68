/* SPDX-License-Identifier: BSD-2-Clause */

/* What opening and closing need from the writer of a gzFile. */

#ifndef ZPZ_ZLIB_GZ_WRITE_H
#define ZPZ_ZLIB_GZ_WRITE_H

#include "file.h"

/* Starts the encoder for the file's format. Returns false if memory is short. */
bool zpz_z_gz_start_encoder(struct gz_file *file);

/* Writes a stream's first byte ahead of the rest, so that an unclosed file reads as cut short. */
bool zpz_z_gz_begin(struct gz_file *file);

#endif
