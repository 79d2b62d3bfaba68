/* SPDX-License-Identifier: BSD-2-Clause */

/* Opening and closing a gzFile. */

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "gz_file.h"
#include "gz_write.h"

struct mode {
    int flags; /* For open(), or -1 for a bad mode. */
    int level;
    bool direct;
};

static struct mode parse_mode(const char *letters)
{
    struct mode mode = {-1, Z_DEFAULT_COMPRESSION, strchr(letters, 'T') != NULL};
    int creating = O_WRONLY | O_CREAT | (strchr(letters, 'x') != NULL ? O_EXCL : 0);

    for (const char *letter = letters; *letter != '\0'; letter++) {
        if (*letter >= '0' && *letter <= '9')
            mode.level = *letter - '0';
        else if (*letter == 'r')
            mode.flags = O_RDONLY;
        else if (*letter == 'w' || *letter == 'a')
            mode.flags = creating | (*letter == 'w' ? O_TRUNC : O_APPEND);
    }
    if (strchr(letters, '+') != NULL || (mode.direct && mode.flags == O_RDONLY))
        mode.flags = -1;
    if (mode.flags != -1 && strchr(letters, 'e') != NULL)
        mode.flags |= O_CLOEXEC;
    return mode;
}

static void free_file(gzFile file)
{
    int cause = errno;

    zpz_end(&file->stream);
    free(file->message);
    free(file->path);
    free(file);
    errno = cause;
}

/* Opens the path if fd is -1. */
static gzFile open_file(const char *path, int fd, const char *letters)
{
    struct mode mode = parse_mode(letters);
    bool writing = (mode.flags & O_ACCMODE) != O_RDONLY;
    zpz_options options = zpz_z_options(mode.level);

    if (mode.flags == -1)
        return NULL;
    options.full_header = 1;

    gzFile file = calloc(1, sizeof *file + (writing ? 0 : GZ_PUSH_BACK + GZ_BUFFER_SIZE));

    if (file == NULL)
        return NULL;
    file->writing = writing;
    file->content = mode.direct ? GZ_DIRECT : GZ_UNSEEN;
    file->plain_start = file->plain_end = GZ_PUSH_BACK;
    file->path = strdup(path);
    if (file->path == NULL ||
        zpz_init(&file->stream, writing ? ZPZ_ENCODE : ZPZ_DECODE, &options) != ZPZ_OK)
        file->fd = -1;
    else
        file->fd = fd == -1 ? open(path, mode.flags, 0666) : fd;
    if (file->fd == -1) {
        free_file(file);
        return NULL;
    }
    file->start = lseek(file->fd, 0, mode.flags & O_APPEND ? SEEK_END : SEEK_CUR);
    if (writing && !mode.direct && ((mode.flags & O_TRUNC) != 0 || file->start == 0))
        zpz_z_gz_begin(file);
    return file;
}

gzFile gzopen(const char *path, const char *mode)
{
    return path == NULL || mode == NULL ? NULL : open_file(path, -1, mode);
}

gzFile gzdopen(int fd, const char *mode)
{
    char name[32];

    snprintf(name, sizeof name, "<fd:%d>", fd);
    return fd == -1 || mode == NULL ? NULL : open_file(name, fd, mode);
}

/* The buffers have one size, so this is a hint. */
int gzbuffer(gzFile file, unsigned size)
{
    return file == NULL || file->was_used || 2 * size < size ? -1 : 0;
}

int gzclose(gzFile file)
{
    if (file == NULL)
        return Z_STREAM_ERROR;

    int status = file->error == Z_BUF_ERROR ? Z_BUF_ERROR : Z_OK;

    if (file->writing)
        status = zpz_z_gz_finish(file);
    if (close(file->fd) != 0)
        status = Z_ERRNO;
    free_file(file);
    return status;
}

int gzclose_r(gzFile file)
{
    return file == NULL || file->writing ? Z_STREAM_ERROR : gzclose(file);
}

int gzclose_w(gzFile file)
{
    return file == NULL || !file->writing ? Z_STREAM_ERROR : gzclose(file);
}
