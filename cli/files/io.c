/* SPDX-License-Identifier: BSD-2-Clause */

/* Descriptor I/O, which a pending signal keeps from waiting for long. */

#include "files/io.h"

#include <errno.h>
#include <fcntl.h>
#include <limits.h>
#include <poll.h>
#include <unistd.h>

#include "files/signals.h"

/* How long a reader may take nothing before a pending signal ends the run. */
#define STALL_MS 3000

bool io_reserve_standard_descriptors(void)
{
    for (int fd = STDIN_FILENO; fd <= STDERR_FILENO; fd++) {
        /* Opened the wrong way round, so that using it still fails. */
        int flags = (fd == STDIN_FILENO ? O_WRONLY : O_RDONLY) | O_NOCTTY;

        if (fcntl(fd, F_GETFD) < 0 && open("/dev/null", flags) != fd)
            return false;
    }
    return true;
}

static bool wait_for_any(struct pollfd *requests, nfds_t count, int timeout_ms)
{
    for (;;) {
        int ready = poll(requests, count, timeout_ms);

        if (ready >= 0 || errno != EINTR)
            return ready > 0;
    }
}

bool io_wait(int fd, short events, int timeout_ms)
{
    struct pollfd request = {.fd = fd, .events = events};

    return wait_for_any(&request, 1, timeout_ms);
}

bool io_wait_or_signal(int fd, short events, int timeout_ms)
{
    struct pollfd requests[] = {{.fd = fd, .events = events},
                                {.fd = signals_descriptor(), .events = POLLIN}};

    return wait_for_any(requests, 2, timeout_ms);
}

static bool worth_retrying(int fd, short events)
{
    if (errno == EAGAIN)
        return io_wait_or_signal(fd, events, IO_FOREVER);
    return errno == EINTR;
}

ssize_t io_read(int fd, uint8_t *buffer, size_t size)
{
    for (;;) {
        ssize_t count = signals_are_pending() ? 0 : read(fd, buffer, size);

        if (count >= 0 || !worth_retrying(fd, POLLIN))
            return count;
    }
}

/* With a signal pending, a write is only as large as is sure not to block. */
static size_t writable_size(int fd, size_t size)
{
    if (!signals_are_pending())
        return size;
    if (!io_wait(fd, POLLOUT, STALL_MS))
        signals_resume();
    return size < _POSIX_PIPE_BUF ? size : _POSIX_PIPE_BUF;
}

ssize_t io_read_at(int fd, uint8_t *buffer, size_t size, uint64_t position)
{
    ssize_t count = 0;

    do
        count = pread(fd, buffer, size, (off_t)position);
    while (count < 0 && errno == EINTR);
    return count;
}

bool io_write(int fd, const uint8_t *data, size_t size)
{
    while (size > 0) {
        ssize_t count = write(fd, data, writable_size(fd, size));

        if (count > 0) {
            data += count;
            size -= (size_t)count;
        } else if (count == 0) {
            errno = ENOSPC; /* How some tape drives report their end. */
            return false;
        } else if (!worth_retrying(fd, POLLOUT)) {
            return false;
        }
    }
    return true;
}
