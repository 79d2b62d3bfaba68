/* SPDX-License-Identifier: BSD-2-Clause */

/* A writer of .zpz data among the other writers of its file. Failures set errno. */

#ifndef ZPZ_ZLIB_GZ_APPEND_H
#define ZPZ_ZLIB_GZ_APPEND_H

#include "file.h"

/* An appender waits until no other writer is alive, and ends the stream of one that has died. */
bool zpz_z_gz_join_writers(struct gz_file *file, bool appends, bool is_callers_descriptor);

/* Gives up the locks until zpz_z_gz_resume(). Of a stream, only the first byte may be written. */
void zpz_z_gz_pause(struct gz_file *file);

/* Clears is_begun if the first byte is no longer the end of the file. */
bool zpz_z_gz_resume(struct gz_file *file);

/* Each of these must allow it before the first byte of a stream, or more of it, is written. */
bool zpz_z_gz_may_begin(struct gz_file *file);
bool zpz_z_gz_may_continue(struct gz_file *file);

/* Before the descriptor is closed. Any file may be given. */
void zpz_z_gz_leave_writers(struct gz_file *file);

#endif
