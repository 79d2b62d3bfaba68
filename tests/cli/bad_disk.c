/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * A failing disk: the linker puts wrap_read() between the command and read(). With
 * BAD_BYTES='FIRST END ...', a read fails if it touches any of those stretches of the input. A
 * pipe's bytes are counted as they pass. A file that the command writes lies on a good disk.
 */

#include <errno.h>
#include <fcntl.h>
#include <stdbool.h>
#include <stdlib.h>
#include <unistd.h>

ssize_t real_read(int fd, void *buffer, size_t size) __asm__("__real_read");
ssize_t wrap_read(int fd, void *buffer, size_t size) __asm__("__wrap_read");

static bool touches_bad_bytes(off_t start, off_t end)
{
    for (char *next = getenv("BAD_BYTES"); next != NULL && *next != '\0';) {
        long bad_start = strtol(next, &next, 10);
        long bad_end = strtol(next, &next, 10);

        if (start < bad_end && end > bad_start)
            return true;
    }
    return false;
}

ssize_t wrap_read(int fd, void *buffer, size_t size)
{
    static off_t passed;
    off_t position = lseek(fd, 0, SEEK_CUR);

    if (position < 0) {
        position = passed++;
        size = 1;
    }

    ssize_t count = real_read(fd, buffer, size);

    if (count <= 0 || (fcntl(fd, F_GETFL) & O_ACCMODE) == O_RDWR ||
        !touches_bad_bytes(position, position + count))
        return count;
    lseek(fd, position, SEEK_SET);
    errno = EIO;
    return -1;
}
