/* SPDX-License-Identifier: BSD-2-Clause */

/* The errors and the position of a gzFile, which reading and writing share. */

#include "gz_file.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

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
    if (!gz_is_usable(file) || file->writing || lseek(file->fd, (off_t)file->start, SEEK_SET) < 0)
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
    if (!gz_is_usable(file) || (whence != SEEK_SET && whence != SEEK_CUR) ||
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
