/* SPDX-License-Identifier: BSD-2-Clause */

/* The errors of a gzFile. */

#include "file.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* gzgetc() may be inline, and then sees an error only as a lack of bytes. */
bool zpz_z_gz_fail(struct gz_file *file, int error, const char *cause)
{
    int saved = errno;
    size_t size = strlen(file->path) + strlen(cause) + 3;

    free(file->message);
    file->error = error;
    file->message = malloc(size);
    if (file->message != NULL)
        snprintf(file->message, size, "%s: %s", file->path, cause);
    if (error != Z_BUF_ERROR)
        gz_drop_plain(file);
    errno = saved;
    return false;
}

const char *gzerror(gzFile handle, int *errnum)
{
    const struct gz_file *file = gz_file_of(handle);

    if (file == NULL)
        return NULL;
    if (errnum != NULL)
        *errnum = file->error;
    return file->error == Z_OK || file->message == NULL ? zError(file->error) : file->message;
}

/* A failed write has lost a part of the file, so that error stays. */
void gzclearerr(gzFile handle)
{
    struct gz_file *file = gz_file_of(handle);

    if (file == NULL || file->writing)
        return;
    file->error = Z_OK;
    file->input_ended = file->read_past_end = false;
}
