/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Reads, locks and cuts files by descriptor, on POSIX and on Windows. Windows has no pread() or
 * pwrite(), and its descriptors translate line ends unless told not to.
 */

#include "support/system/descriptor.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#ifdef _WIN32

#include <io.h>
#include <windows.h>

/* The system's own calls move the file's position too, but translate nothing. */
static ssize_t transfer(int fd, void *buffer, size_t size, off_t position, bool writes)
{
    HANDLE file = (HANDLE)_get_osfhandle(fd);
    OVERLAPPED place = {.Offset = (DWORD)position, .OffsetHigh = (DWORD)(position >> 32)};
    off_t kept = lseek(fd, 0, SEEK_CUR);
    DWORD wanted = (DWORD)min_size(size, 1024 * MIB);
    DWORD count = 0;

    if (kept < 0)
        return -1;

    bool moved = writes ? WriteFile(file, buffer, wanted, &count, &place)
                        : ReadFile(file, buffer, wanted, &count, &place) ||
                              GetLastError() == ERROR_HANDLE_EOF;

    if (lseek(fd, kept, SEEK_SET) < 0 || !moved) {
        errno = EIO;
        return -1;
    }
    return count;
}

static ssize_t pread(int fd, void *buffer, size_t size, off_t position)
{
    return transfer(fd, buffer, size, position, false);
}

static ssize_t pwrite(int fd, const void *data, size_t size, off_t position)
{
    return transfer(fd, (void *)data, size, position, true);
}

/* A seek in a pipe seems to succeed. */
static bool may_seek(int fd)
{
    errno = ESPIPE;
    return fd >= 0 && GetFileType((HANDLE)_get_osfhandle(fd)) == FILE_TYPE_DISK;
}

#else

static bool may_seek(int fd)
{
    errno = EBADF;
    return fd >= 0;
}

#endif

#if defined(_WIN32)

/* The zlib layer, whose writers take the locks, is not built here. */
bool zpz_lock_out_writers(int fd)
{
    (void)fd;
    return true;
}

void zpz_let_in_writers(int fd)
{
    (void)fd;
}

#elif defined(F_OFD_SETLK)

/* lib/zlib/gz/locks.c takes these. */
#define TURN_BYTE    (INT64_MAX - 1)
#define WRITER_BYTES 64
#define FIRST_WRITER (TURN_BYTE - 1 - WRITER_BYTES)

static struct flock range_of(short type, off_t start, off_t length)
{
    return (struct flock){.l_type = type, .l_whence = SEEK_SET, .l_start = start, .l_len = length};
}

bool zpz_lock_out_writers(int fd)
{
    struct flock writers = range_of(F_WRLCK, FIRST_WRITER, WRITER_BYTES);
    struct flock turn = range_of(F_WRLCK, TURN_BYTE, 1);

    /* A wider lock of this process keeps writers out just as well. */
    if (fcntl(fd, F_OFD_SETLK, &writers) != 0 && (errno == EAGAIN || errno == EACCES))
        return fcntl(fd, F_OFD_GETLK, &writers) == 0 && writers.l_type != F_UNLCK &&
               writers.l_pid == getpid();

    /* A writer of zpz 0.2 holds only the lock that writers take in turn. */
    if (fcntl(fd, F_OFD_GETLK, &turn) != 0 || turn.l_type == F_UNLCK)
        return true;
    zpz_let_in_writers(fd);
    return false;
}

void zpz_let_in_writers(int fd)
{
    struct flock writers = range_of(F_UNLCK, FIRST_WRITER, WRITER_BYTES);

    fcntl(fd, F_OFD_SETLK, &writers);
}

#else

#include <sys/file.h>

bool zpz_lock_out_writers(int fd)
{
    return flock(fd, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK;
}

void zpz_let_in_writers(int fd)
{
    flock(fd, LOCK_UN);
}

#endif

ptrdiff_t zpz_read_descriptor(void *handle, uint8_t *buffer, size_t size, uint64_t position)
{
    ssize_t count = 0;

    do
        count = pread(*(const int *)handle, buffer, size, (off_t)position);
    while (count < 0 && errno == EINTR);
    return count;
}

/* A device tells its size only to lseek. */
bool zpz_descriptor_size(int fd, uint64_t *size)
{
    struct stat status;

    if (!may_seek(fd))
        return false;
    if (fstat(fd, &status) == 0 && S_ISREG(status.st_mode)) {
        *size = (uint64_t)status.st_size;
        return true;
    }

    off_t position = lseek(fd, 0, SEEK_CUR);
    off_t end = position < 0 ? -1 : lseek(fd, 0, SEEK_END);

    *size = (uint64_t)end;
    return end >= 0 && lseek(fd, position, SEEK_SET) >= 0;
}

bool zpz_replace_file_end(int fd, uint64_t position, const uint8_t *data, size_t size)
{
    if (ftruncate(fd, (off_t)position) != 0)
        return false;
    for (size_t done = 0; done < size;) {
        ssize_t count = pwrite(fd, data + done, size - done, (off_t)(position + done));

        if (count < 0 && errno != EINTR)
            return false;
        done += count < 0 ? 0 : (size_t)count;
    }
    return true;
}
