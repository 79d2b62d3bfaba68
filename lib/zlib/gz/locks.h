/* SPDX-License-Identifier: BSD-2-Clause */

/* The locks by which writers of .zpz data show that they are alive. None of these calls waits. */

#ifndef ZPZ_ZLIB_GZ_LOCKS_H
#define ZPZ_ZLIB_GZ_LOCKS_H

#include <stdbool.h>

enum gz_lock {
    GZ_LOCKED, /* Also where the file system has no locks. */
    GZ_BUSY,   /* Another writer, or a repair, is in the way. */
    GZ_COVERED /* A program's own lock on the whole file is in the way. */
};

/* The right to append. It is busy, too, while any other writer is alive. */
enum gz_lock zpz_z_lock_turn(int fd);

/* Whether another writer has that right. */
bool zpz_z_turn_is_taken(int fd);

/* Keeps zpz_repair_fd() and appenders away. */
enum gz_lock zpz_z_lock_as_writer(int fd);

/* Gives up both, also for the processes that have inherited the descriptor. */
void zpz_z_unlock(int fd);

#endif
