/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Finds holes with SEEK_DATA and SEEK_HOLE. Reading a hole is always right, so only where data ends
 * is remembered. A hole is looked up anew for each part of it, as it may be filled or cut off.
 */

#include "files/holes.h"

#include <errno.h>
#include <unistd.h>

#include "files/io.h"

/* The unit of st_blocks. Where it is larger, some files are searched in vain. */
#define STAT_BLOCK_SIZE 512

/* Files in /proc and /sys have a size and no blocks, but nearly all claim to be small. */
struct holes holes_start(const struct stat *status)
{
    return (struct holes){.expected = S_ISREG(status->st_mode) &&
                                      status->st_size > (off_t)IO_BUFFER_SIZE &&
                                      status->st_blocks < status->st_size / STAT_BLOCK_SIZE};
}

#if defined(SEEK_DATA) && defined(SEEK_HOLE)

static off_t file_size(int fd)
{
    struct stat status;

    return fstat(fd, &status) == 0 ? status.st_size : -1;
}

/* Where the zeros at this position end, or -1 if that cannot be told. */
static off_t find_hole_end(int fd, off_t position)
{
    off_t size_before = file_size(fd);
    off_t data = lseek(fd, position, SEEK_DATA);

    if (data >= 0 || errno != ENXIO)
        return data;

    /* No data follows. That says nothing of bytes that came, or went, around the seek. */
    off_t size_after = file_size(fd);

    return size_before < size_after ? size_before : size_after;
}

ssize_t holes_skip(struct holes *holes, int fd, size_t most)
{
    off_t position = holes->expected ? lseek(fd, 0, SEEK_CUR) : -1;

    if (position < 0 || position < holes->data_end)
        return 0;

    off_t end = find_hole_end(fd, position);
    off_t count = end > position ? end - position : 0;

    if (end < 0)
        holes->expected = false;
    else if (count == 0)
        holes->data_end = lseek(fd, position, SEEK_HOLE);
    if (count > (off_t)most)
        count = (off_t)most;
    return lseek(fd, position + count, SEEK_SET) < 0 ? -1 : (ssize_t)count;
}

#else

ssize_t holes_skip(struct holes *holes, int fd, size_t most)
{
    (void)holes;
    (void)fd;
    (void)most;
    return 0;
}

#endif
