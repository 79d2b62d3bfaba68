/* SPDX-License-Identifier: BSD-2-Clause */

/* Turns the bytes of a gzFile into its data, member by member. */

#ifndef ZPZ_ZLIB_GZ_MEMBERS_H
#define ZPZ_ZLIB_GZ_MEMBERS_H

#include "file.h"

/* Finds out what comes next. Returns false at the end of the data, for a stall or an error. */
bool zpz_z_gz_detect(struct gz_file *file);

/* Gives from 1 to `size` bytes; or none at the end of the data, for a stall or an error. */
size_t zpz_z_gz_decode(struct gz_file *file, uint8_t *out, size_t size);

/* Goes on from this place in the file, in this stage. */
bool zpz_z_gz_resume_at(struct gz_file *file, z_off_t position, enum gz_stage stage);

#endif
