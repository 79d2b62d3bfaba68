/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * The output of a gzFile. What a non-blocking descriptor does not take is kept in a backlog, so an
 * encoder never stops half way. The writer takes no more input until the backlog has been sent.
 */

#include "output.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

bool zpz_z_gz_fail_by_errno(struct gz_file *file)
{
    return zpz_z_gz_fail(file, Z_ERRNO,
                         errno == EBUSY ? "another writer has the file" : strerror(errno));
}

/* A file that is shared by locks gets no backlog, which could outlast the writer's turn. */
static size_t write_some(struct gz_file *file, const uint8_t *data, size_t size)
{
    size_t done = 0;

    while (done < size) {
        ssize_t count = write(file->fd, data + done, at_most(size - done, INT_MAX));

        if (count < 0 && errno != EINTR)
            break;
        done += count < 0 ? 0 : (size_t)count;
    }
    if (done < size && (errno != EAGAIN || file->turn.fd != -1))
        zpz_z_gz_fail_by_errno(file);
    file->turn.size += (z_off_t)done;
    return done;
}

static bool add_to_backlog(struct gz_file *file, const uint8_t *data, size_t size)
{
    struct gz_backlog *backlog = &file->backlog;
    const size_t end = backlog->end + size;

    if (end > backlog->capacity) {
        uint8_t *larger = end < SIZE_MAX / 2 ? realloc(backlog->data, 2 * end) : NULL;

        if (larger == NULL)
            return zpz_z_gz_fail(file, Z_MEM_ERROR, "out of memory");
        backlog->data = larger;
        backlog->capacity = 2 * end;
    }
    memcpy(backlog->data + backlog->end, data, size);
    backlog->end = end;
    return true;
}

bool zpz_z_gz_output(struct gz_file *file, const uint8_t *data, size_t size)
{
    size_t done = file->backlog.end > 0 ? 0 : write_some(file, data, size);

    return done == size || (file->error == Z_OK && add_to_backlog(file, data + done, size - done));
}

bool zpz_z_gz_send_backlog(struct gz_file *file)
{
    struct gz_backlog *backlog = &file->backlog;

    /* After fork(), only one process may send it. */
    if (file->format == GZ_ZPZ && !zpz_z_claim_write(&file->claim)) {
        errno = EBUSY;
        return zpz_z_gz_fail_by_errno(file);
    }
    backlog->start +=
        write_some(file, backlog->data + backlog->start, backlog->end - backlog->start);
    if (backlog->start < backlog->end) {
        file->is_stalled = file->error == Z_OK;
        return false;
    }
    free(backlog->data);
    *backlog = (struct gz_backlog){0};
    return true;
}
