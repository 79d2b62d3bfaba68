/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Choosing the format that a gzFile is written in. Data that is there already decides first, then
 * the setting, and then the name.
 */

#include "format_choice.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>

static bool ends_with(const char *text, const char *ending)
{
    size_t size = strlen(text);

    return size >= strlen(ending) && strcmp(text + size - strlen(ending), ending) == 0;
}

static enum gz_format format_for_new_file(const struct zpz_z_settings *settings, const char *path)
{
    if (settings->write == WRITE_AS_USUAL && path != NULL &&
        (ends_with(path, ".gz") || ends_with(path, ".tgz")))
        return GZ_GZIP;
    return zpz_z_writes_zpz(settings) ? GZ_ZPZ : GZ_GZIP;
}

int zpz_z_gz_reopen(int original, int access, const struct stat *wanted)
{
    char link[32];

    snprintf(link, sizeof link, "/proc/self/fd/%d", original);

    int fd = open(link, access | O_CLOEXEC | O_NONBLOCK);
    struct stat found;

    if (fd == -1 || (fstat(fd, &found) == 0 && found.st_dev == wanted->st_dev &&
                     found.st_ino == wanted->st_ino))
        return fd;
    close(fd);
    errno = ENOENT;
    return -1;
}

/* A caller's descriptor can seldom be read. Returns -1 if no other can be had. */
static int open_second_fd(struct gz_file *file, const struct stat *status)
{
    if ((fcntl(file->fd, F_GETFL) & O_ACCMODE) == O_RDWR)
        return file->fd;
    file->second_fd = zpz_z_gz_reopen(file->fd, O_RDWR, status);
    if (file->second_fd == -1)
        file->second_fd = zpz_z_gz_reopen(file->fd, O_RDONLY, status);
    return file->second_fd;
}

bool zpz_z_gz_choose_format(struct gz_file *file, const char *path)
{
    uint8_t first[ZPZ_DETECT_SIZE];
    struct stat status;

    file->format = format_for_new_file(file->settings, path);
    if (file->start <= 0 || fstat(file->fd, &status) != 0 || !S_ISREG(status.st_mode))
        return true;

    int fd = open_second_fd(file, &status);

    /* A file that may not be read can still be written. */
    if (fd == -1)
        return errno != EMFILE && errno != ENFILE && errno != ENOMEM;

    ssize_t count = pread(fd, first, sizeof first, 0);

    if (count >= 2 && memcmp(first, "\x1F\x8B", 2) == 0)
        file->format = GZ_GZIP;
    if (count >= 1 && first[0] == FIRST_ZPZ_BYTE &&
        (count < (ssize_t)sizeof first || zpz_detect(first, sizeof first) == ZPZ_FORMAT_ZPZ))
        file->format = GZ_ZPZ;
    return count >= 0;
}
