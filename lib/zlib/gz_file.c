/* SPDX-License-Identifier: BSD-2-Clause */

/* Opening, positioning and closing a gzFile, and its errors. */

#include "gz_file.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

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

/* Errors */

bool zpz_z_gz_fail(gzFile file, int error, const char *cause)
{
    int saved = errno;
    size_t size = strlen(file->path) + strlen(cause) + 3;

    free(file->message);
    file->error = error;
    file->message = malloc(size);
    if (file->message != NULL)
        snprintf(file->message, size, "%s: %s", file->path, cause);
    errno = saved;
    return false;
}

const char *gzerror(gzFile file, int *errnum)
{
    if (file == NULL)
        return NULL;
    if (errnum != NULL)
        *errnum = file->error;
    return file->error == Z_OK || file->message == NULL ? zError(file->error) : file->message;
}

/* A failed write has lost a part of the stream, so that error stays. */
void gzclearerr(gzFile file)
{
    if (file == NULL || file->writing)
        return;
    file->error = Z_OK;
    file->input_ended = file->read_past_end = false;
}

/* Positions */

int gzrewind(gzFile file)
{
    if (!gz_is_sound(file) || file->writing || lseek(file->fd, (off_t)file->start, SEEK_SET) < 0)
        return -1;
    gzclearerr(file);
    zpz_reset(&file->stream);
    file->stream.avail_in = 0;
    file->content = GZ_UNSEEN;
    file->position = file->gap = 0;
    file->plain_start = file->plain_end = GZ_PUSH_BACK;
    return 0;
}

z_off_t gzseek(gzFile file, z_off_t offset, int whence)
{
    if (!gz_is_sound(file) || (whence != SEEK_SET && whence != SEEK_CUR) ||
        (whence == SEEK_CUR && __builtin_add_overflow(offset, file->position, &offset)) ||
        offset < 0 || (offset < file->position - file->gap && gzrewind(file) != 0))
        return -1;
    file->gap += offset - file->position;
    file->position = offset;
    file->read_past_end = false;
    return offset;
}

z_off_t gztell(gzFile file)
{
    return file == NULL ? -1 : file->position;
}

z_off_t gzoffset(gzFile file)
{
    z_off_t offset = file == NULL ? -1 : lseek(file->fd, 0, SEEK_CUR);

    return offset < 0 || file->writing ? offset : offset - (z_off_t)file->stream.avail_in;
}
