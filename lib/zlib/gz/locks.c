/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * The file locks of a gzFile's writers. The locks belong to the open file description. Unlike a
 * process's record locks, they pass through fork(), outlast the closing of other descriptors, and
 * tell two writers in one process apart.
 *
 * They lie far beyond the data: a byte for each writer, and a byte for the turn to append, which is
 * the one that zpz 0.2 locks. zpz_repair_fd() locks all the writers' bytes. Where the system has no
 * such locks, flock() stands for all of them.
 */

#include "locks.h"

#include <errno.h>
#include <fcntl.h>
#include <stdint.h>
#include <sys/file.h>

#ifdef F_OFD_SETLK

#define TURN_BYTE    (INT64_MAX - 1)
#define WRITER_BYTES 64
#define FIRST_WRITER (TURN_BYTE - 1 - WRITER_BYTES)

static struct flock range_of(short type, off_t start, off_t length)
{
    return (struct flock){.l_type = type, .l_whence = SEEK_SET, .l_start = start, .l_len = length};
}

/* GZ_LOCKED if nothing is in the way. */
static enum gz_lock examine(int fd, struct flock range)
{
    if (fcntl(fd, F_OFD_GETLK, &range) != 0 || range.l_type == F_UNLCK)
        return GZ_LOCKED;
    return range.l_start < FIRST_WRITER ? GZ_COVERED : GZ_BUSY;
}

static enum gz_lock lock_byte(int fd, off_t position)
{
    struct flock byte = range_of(F_WRLCK, position, 1);

    if (fcntl(fd, F_OFD_SETLK, &byte) == 0 || (errno != EAGAIN && errno != EACCES))
        return GZ_LOCKED;
    return examine(fd, byte) == GZ_COVERED ? GZ_COVERED : GZ_BUSY;
}

enum gz_lock zpz_z_lock_turn(int fd)
{
    enum gz_lock turn = lock_byte(fd, TURN_BYTE);

    return turn == GZ_LOCKED ? examine(fd, range_of(F_WRLCK, FIRST_WRITER, WRITER_BYTES)) : turn;
}

bool zpz_z_turn_is_taken(int fd)
{
    return examine(fd, range_of(F_WRLCK, TURN_BYTE, 1)) == GZ_BUSY;
}

enum gz_lock zpz_z_lock_as_writer(int fd)
{
    enum gz_lock result = GZ_BUSY;

    for (int i = 0; i < WRITER_BYTES && result == GZ_BUSY; i++)
        result = lock_byte(fd, FIRST_WRITER + i);
    return result;
}

void zpz_z_unlock(int fd)
{
    struct flock all = range_of(F_UNLCK, FIRST_WRITER, TURN_BYTE + 1 - FIRST_WRITER);

    fcntl(fd, F_OFD_SETLK, &all);
}

#else

enum gz_lock zpz_z_lock_turn(int fd)
{
    return flock(fd, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK ? GZ_LOCKED : GZ_BUSY;
}

bool zpz_z_turn_is_taken(int fd)
{
    return zpz_z_lock_turn(fd) == GZ_BUSY;
}

enum gz_lock zpz_z_lock_as_writer(int fd)
{
    return zpz_z_lock_turn(fd);
}

void zpz_z_unlock(int fd)
{
    flock(fd, LOCK_UN);
}

#endif
