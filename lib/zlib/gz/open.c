/* SPDX-License-Identifier: BSD-2-Clause */

/* Opening and closing a gzFile. */

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>

#include "append.h"
#include "format_choice.h"
#include "write.h"

/* Ahead of the decoded bytes, for gzungetc(). It grows as needed. */
#define PUSH_BACK_SIZE ((size_t)64)

struct mode {
    int flags; /* For open(), or -1 for a bad mode. */
    int level;
    int strategy;
    bool direct;
    bool refuses_plain;
};

static struct mode parse_mode(const char *letters)
{
    static const char strategies[] = "fhRF";
    struct mode mode = {
        .flags = -1, .level = Z_DEFAULT_COMPRESSION, .strategy = Z_DEFAULT_STRATEGY};
    char last_of_t_and_g = 0;
    int creating = O_WRONLY | O_CREAT | (strchr(letters, 'x') != NULL ? O_EXCL : 0);

    for (const char *letter = letters; *letter != '\0'; letter++) {
        if (*letter >= '0' && *letter <= '9')
            mode.level = *letter - '0';
        else if (*letter == 'r')
            mode.flags = O_RDONLY;
        else if (*letter == 'w' || *letter == 'a')
            mode.flags = creating | (*letter == 'w' ? O_TRUNC : O_APPEND);
        else if (*letter == 'T' || *letter == 'G')
            last_of_t_and_g = *letter;
        else if (strchr(strategies, *letter) != NULL)
            mode.strategy = Z_FILTERED + (int)(strchr(strategies, *letter) - strategies);
    }
    mode.direct = last_of_t_and_g == 'T';
    mode.refuses_plain = last_of_t_and_g == 'G';
    if (strchr(letters, '+') != NULL || (mode.flags == O_RDONLY ? mode.direct : mode.refuses_plain))
        mode.flags = -1;
    if (mode.flags != -1 && strchr(letters, 'e') != NULL)
        mode.flags |= O_CLOEXEC;
    if (mode.flags != -1 && strchr(letters, 'N') != NULL)
        mode.flags |= O_NONBLOCK;
    return mode;
}

static void free_file(struct gz_file *file)
{
    int cause = errno;

    if (file->gzip.state != NULL)
        (file->writing ? zpz_z_real()->deflateEnd : zpz_z_real()->inflateEnd)(&file->gzip);
    if (file->second_fd != -1)
        close(file->second_fd);
    zpz_end(&file->zpz);
    zpz_reader_close(&file->index);
    free(file->backlog.data);
    free(file->plain);
    free(file->message);
    free(file->path);
    free(file);
    errno = cause;
}

static struct gz_file *new_file(const char *name, struct mode mode)
{
    struct gz_file *file = malloc(sizeof *file);

    if (file == NULL)
        return NULL;
    memset(file, 0, offsetof(struct gz_file, coded));
    file->tag = &zpz_z_tag;
    file->writing = (mode.flags & O_ACCMODE) != O_RDONLY;
    file->settings = zpz_z_settings();
    file->refuses_plain = mode.refuses_plain;
    file->level = mode.level;
    file->strategy = mode.strategy;
    file->second_fd = file->turn.fd = -1;
    file->path = strdup(name);
    file->plain_capacity = PUSH_BACK_SIZE + GZ_BUFFER_SIZE;
    file->plain = malloc(file->plain_capacity);
    if (file->path == NULL || file->plain == NULL) {
        free_file(file);
        return NULL;
    }
    gz_drop_plain(file);
    return file;
}

/* A failure to write the first byte is left for the first call to report. */
static bool start_writing(struct gz_file *file, const char *path, struct mode mode)
{
    int flags = fcntl(file->fd, F_GETFL);
    bool appends = (mode.flags & O_APPEND) != 0 || (flags != -1 && (flags & O_APPEND) != 0);

    file->start = lseek(file->fd, 0, appends ? SEEK_END : SEEK_CUR);
    if (!mode.direct && !zpz_z_gz_choose_format(file, path))
        return false;
    if (file->format == GZ_ZPZ && !zpz_z_gz_join_writers(file, appends, path == NULL))
        return false;
    if (!zpz_z_gz_start_encoder(file)) {
        errno = ENOMEM;
        return false;
    }
    if (file->format == GZ_ZPZ && ((mode.flags & O_TRUNC) != 0 || file->start == 0))
        zpz_z_gz_begin(file);

    /* The caller may yet lock its descriptor, and would then wait for this writer for ever. */
    if (path == NULL)
        zpz_z_gz_pause(file);
    return true;
}

/* A file is read before it is appended to. A pipe must not have its writer for a reader. */
static int open_path(const char *path, struct mode mode)
{
    struct stat status;
    bool reads_too = (mode.flags & O_APPEND) != 0 && !mode.direct &&
                     (stat(path, &status) != 0 || S_ISREG(status.st_mode));
    int fd = reads_too ? open(path, (mode.flags & ~O_ACCMODE) | O_RDWR, 0666) : -1;

    return fd != -1 ? fd : open(path, mode.flags, 0666);
}

/* A bad descriptor is left for the first call to report. */
static int adopt(int fd, struct mode mode)
{
    if ((mode.flags & O_NONBLOCK) != 0)
        fcntl(fd, F_SETFL, fcntl(fd, F_GETFL) | O_NONBLOCK);
    if ((mode.flags & O_CLOEXEC) != 0)
        fcntl(fd, F_SETFD, fcntl(fd, F_GETFD) | FD_CLOEXEC);
    return fd;
}

/* Opens the path if fd is -1. */
static gzFile open_file(const char *name, int fd, const char *letters)
{
    struct mode mode = parse_mode(letters);

    if (mode.flags == -1 || zpz_z_settings()->complaint != NULL) {
        errno = EINVAL;
        return NULL;
    }

    struct gz_file *file = new_file(name, mode);

    if (file == NULL)
        return NULL;
    file->fd = fd == -1 ? open_path(name, mode) : adopt(fd, mode);
    if (file->fd != -1 && !file->writing)
        file->start = lseek(file->fd, 0, SEEK_CUR);
    if (file->fd != -1 && (!file->writing || start_writing(file, fd == -1 ? name : NULL, mode)))
        return &file->shown;

    int cause = errno;

    zpz_z_gz_leave_writers(file);
    if (fd == -1 && file->fd != -1)
        close(file->fd);
    free_file(file);
    errno = cause;
    return NULL;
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
int gzbuffer(gzFile handle, unsigned size)
{
    return handle == NULL || gz_file_of(handle)->was_used || 2 * size < size ? -1 : 0;
}

int gzclose(gzFile handle)
{
    struct gz_file *file = gz_file_of(handle);

    if (file == NULL)
        return Z_STREAM_ERROR;

    int status = file->error == Z_BUF_ERROR ? Z_BUF_ERROR : Z_OK;

    if (file->writing)
        status = file->error == Z_OK ? gzflush(handle, Z_FINISH) : file->error;
    zpz_z_gz_leave_writers(file);
    if (close(file->fd) != 0)
        status = Z_ERRNO;
    free_file(file);
    return status;
}

int gzclose_r(gzFile handle)
{
    return handle == NULL || gz_file_of(handle)->writing ? Z_STREAM_ERROR : gzclose(handle);
}

int gzclose_w(gzFile handle)
{
    return handle == NULL || !gz_file_of(handle)->writing ? Z_STREAM_ERROR : gzclose(handle);
}
