/* SPDX-License-Identifier: BSD-2-Clause */

/* Writes output, seeking over pages of zeros. */

#include "files/sink.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "files/io.h"
#include "files/signals.h"
#include "report/message.h"

/* The smallest hole that common file systems can hold. */
#define HOLE_SIZE ((size_t)4096)

static const uint8_t zero_page[HOLE_SIZE];

void sink_init(struct sink *sink, int fd, const char *shown, bool want_sparse)
{
    struct stat status;

    *sink = (struct sink){.fd = fd, .shown = shown};

    /* Appending ignores seeks, and a seek short of the end would leave old bytes in place. */
    if (want_sparse && fstat(fd, &status) == 0 && S_ISREG(status.st_mode) &&
        (fcntl(fd, F_GETFL) & O_APPEND) == 0 && lseek(fd, 0, SEEK_CUR) == status.st_size) {
        sink->sparse = true;
        sink->position = (uint64_t)status.st_size;
    }
}

static bool write_after_hole(struct sink *sink, const uint8_t *data, size_t size)
{
    off_t hole = (off_t)sink->pending_zeros;

    sink->pending_zeros = 0;
    if ((hole == 0 || lseek(sink->fd, hole, SEEK_CUR) >= 0) && io_write(sink->fd, data, size))
        return true;
    if (errno == EPIPE)
        signals_die_by_broken_pipe();
    message_errno(sink->shown, "cannot write");
    return false;
}

/* The length of the leading pages that are all zeros or, if zeros is false, that are not. */
static size_t measure_run(uint64_t position, const uint8_t *data, size_t size, bool zeros)
{
    size_t run = 0;

    while (run < size) {
        size_t to_boundary = HOLE_SIZE - (size_t)((position + run) % HOLE_SIZE);
        size_t length = to_boundary < size - run ? to_boundary : size - run;

        if ((memcmp(data + run, zero_page, length) == 0) != zeros)
            break;
        run += length;
    }
    return run;
}

static bool write_sparse(struct sink *sink, const uint8_t *data, size_t size)
{
    for (bool zeros = true; size > 0; zeros = !zeros) {
        size_t run = measure_run(sink->position, data, size, zeros);

        if (zeros)
            sink->pending_zeros += run;
        else if (!write_after_hole(sink, data, run))
            return false;
        sink->position += run;
        data += run;
        size -= run;
    }
    return true;
}

bool sink_write(struct sink *sink, const uint8_t *data, size_t size)
{
    if (sink == NULL)
        return true;
    return sink->sparse ? write_sparse(sink, data, size) : write_after_hole(sink, data, size);
}

bool sink_write_zeros(struct sink *sink, uint64_t count)
{
    if (sink != NULL && sink->sparse) {
        if (count > INT64_MAX - sink->position) {
            errno = EFBIG;
            message_errno(sink->shown, "cannot write");
            return false;
        }
        sink->pending_zeros += count;
        sink->position += count;
        return true;
    }
    for (size_t size = 0; sink != NULL && count > 0; count -= size) {
        size = count < HOLE_SIZE ? (size_t)count : HOLE_SIZE;
        if (!write_after_hole(sink, zero_page, size))
            return false;
    }
    return true;
}

bool sink_finish(struct sink *sink)
{
    if (sink == NULL || sink->pending_zeros == 0)
        return true;
    sink->pending_zeros--;
    return write_after_hole(sink, zero_page, 1);
}

bool sink_is_abandoned(const struct sink *sink, int timeout_ms)
{
    struct stat status;

    return sink != NULL && fstat(sink->fd, &status) == 0 &&
           (S_ISFIFO(status.st_mode) || S_ISSOCK(status.st_mode)) &&
           io_wait(sink->fd, 0, timeout_ms);
}
