/* SPDX-License-Identifier: BSD-2-Clause */

/* Data that is there already decides first, then the setting, and then the name. */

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

/* Returns -1 unless the path still leads to the same file. */
static int reopen(const char *path, int access, const struct stat *wanted)
{
    int fd = open(path, access | O_CLOEXEC | O_NONBLOCK);
    struct stat found;

    if (fd == -1 || (fstat(fd, &found) == 0 && found.st_dev == wanted->st_dev &&
                     found.st_ino == wanted->st_ino))
        return fd;
    close(fd);
    return -1;
}

/* The file's own descriptor can seldom be read. Returns -1 if no other can be had. */
static int open_probe(struct gz_file *file, const char *path, const struct stat *status)
{
    char link[32];

    if ((fcntl(file->fd, F_GETFL) & O_ACCMODE) == O_RDWR)
        return file->fd;
    snprintf(link, sizeof link, "/proc/self/fd/%d", file->fd);
    file->probe_fd = reopen(path != NULL ? path : link, O_RDWR, status);
    if (file->probe_fd == -1)
        file->probe_fd = reopen(path != NULL ? path : link, O_RDONLY, status);
    return file->probe_fd;
}

/*
 * Damage is no reason to refuse new data, which zpz --recover can still get at. Nor is a file that
 * can only be appended to.
 */
static bool repair(struct gz_file *file, int fd)
{
    if ((fcntl(fd, F_GETFL) & O_ACCMODE) != O_RDWR)
        return true;

    zpz_status status = zpz_repair_fd(fd, &file->settings->options);

    if (zpz_z_status(status) == Z_MEM_ERROR)
        errno = ENOMEM;
    file->start = lseek(file->fd, 0, SEEK_END);
    return status != ZPZ_E_IO && zpz_z_status(status) != Z_MEM_ERROR;
}

bool zpz_z_gz_choose_format(struct gz_file *file, const char *path, bool appends)
{
    uint8_t first[ZPZ_DETECT_SIZE];
    struct stat status;

    file->format = format_for_new_file(file->settings, path);
    if (file->start <= 0 || fstat(file->fd, &status) != 0 || !S_ISREG(status.st_mode))
        return true;

    int fd = open_probe(file, path, &status);
    ssize_t count = fd == -1 ? 0 : pread(fd, first, sizeof first, 0);

    if (count >= 2 && memcmp(first, "\x1F\x8B", 2) == 0)
        file->format = GZ_GZIP;
    if (count < 1 || first[0] != FIRST_ZPZ_BYTE ||
        (count == sizeof first && zpz_detect(first, sizeof first) != ZPZ_FORMAT_ZPZ))
        return count >= 0;
    file->format = GZ_ZPZ;
    return !appends || repair(file, fd);
}
