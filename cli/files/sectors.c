/* SPDX-License-Identifier: BSD-2-Clause */

/* Repeats a failed read, sector by sector. */

#include "files/sectors.h"

#include <errno.h>
#include <string.h>
#include <unistd.h>

#include "files/io.h"
#include "report/message.h"
#include "system/quirks.h"

#define SECTOR_SIZE 512

void sectors_report(struct sectors *sectors, const char *shown)
{
    if (sectors->cause != 0)
        (sectors->is_mendable ? message_notice : message_error)(
            shown, "cannot read bytes %jd to %jd of the input: %s", (intmax_t)sectors->bad_start,
            (intmax_t)sectors->bad_end - 1, strerror(sectors->cause));
    sectors->cause = 0;
}

/* A disk has no size in fstat(), so the end is found by seeking. */
static ssize_t skip(struct sectors *sectors, int fd, off_t position, uint8_t *buffer, size_t size)
{
    int cause = errno;
    off_t end = lseek(fd, 0, SEEK_END);
    off_t next = end - position < (off_t)size ? end : position + (off_t)size;

    if (next <= position || lseek(fd, next, SEEK_SET) < 0) {
        errno = cause;
        return -1;
    }
    if (sectors->cause == 0)
        sectors->bad_start = position;
    sectors->bad_end = next;
    sectors->cause = cause;

    /* Zeros could pass for padding, so a repair would drop a stream that lay wholly in them. */
    memset(buffer, sectors->is_mendable ? 0xFF : 0, (size_t)(next - position));
    return (ssize_t)(next - position);
}

static ssize_t read_sector(struct sectors *sectors, int fd, off_t position, uint8_t *buffer,
                           size_t size)
{
    size_t to_boundary = (size_t)(SECTOR_SIZE - position % SECTOR_SIZE);
    size_t wanted = to_boundary < size ? to_boundary : size;
    ssize_t count = lseek(fd, position, SEEK_SET) < 0 ? -1 : io_read(fd, buffer, wanted);

    return count < 0 && system_means_damage(errno) ? skip(sectors, fd, position, buffer, wanted)
                                                   : count;
}

ssize_t sectors_read(struct sectors *sectors, int fd, const char *shown, uint8_t *buffer,
                     size_t size)
{
    off_t position = lseek(fd, 0, SEEK_CUR);
    ssize_t count = position >= sectors->suspect_end ? io_read(fd, buffer, size) : -1;

    if (count < 0) {
        /* A failing read may take seconds, so no large one is tried in this stretch again. */
        if (position >= sectors->suspect_end)
            sectors->suspect_end = position + (off_t)size;
        count = read_sector(sectors, fd, position, buffer, size);
    }
    if (count >= 0 && sectors->bad_end <= position)
        sectors_report(sectors, shown);
    return count;
}
