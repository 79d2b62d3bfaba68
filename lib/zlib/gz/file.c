/* SPDX-License-Identifier: BSD-2-Clause */

/* The errors of a gzFile. */

#include "file.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void set_message(struct gz_file *file, const char *cause)
{
    int saved = errno;
    size_t size = strlen(file->path) + strlen(cause) + 3;

    free(file->message);
    file->message = malloc(size);
    if (file->message != NULL)
        snprintf(file->message, size, "%s: %s", file->path, cause);
    errno = saved;
}

/* gzgetc() may be inline, and then sees an error only as a lack of bytes. */
bool zpz_z_gz_fail(struct gz_file *file, int error, const char *cause)
{
    set_message(file, cause);
    file->error = error;
    file->is_stalled = false;
    if (error != Z_BUF_ERROR)
        gz_drop_plain(file);
    return false;
}

const char *gzerror(gzFile handle, int *errnum)
{
    struct gz_file *file = gz_file_of(handle);

    if (file == NULL)
        return NULL;

    const int error = gz_status(file);

    if (file->is_stalled)
        set_message(file, strerror(EAGAIN));
    if (errnum != NULL)
        *errnum = error;
    return error == Z_OK || file->message == NULL ? zError(error) : file->message;
}

/* A failed write has lost a part of the file, so that error stays. */
void gzclearerr(gzFile handle)
{
    struct gz_file *file = gz_file_of(handle);

    if (file == NULL)
        return;
    file->is_stalled = file->input_ended = file->read_past_end = false;
    if (!file->writing)
        file->error = Z_OK;
}
