/* SPDX-License-Identifier: BSD-2-Clause */

/* Descriptor I/O. A caught signal is acted on here, before its EINTR or EFBIG can be reported. */

#include "io.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <time.h>
#include <unistd.h>

#include "signals.h"

double io_now(void)
{
    struct timespec now = {0};

    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + (double)now.tv_nsec / 1e9;
}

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

bool io_wait(int fd, short events, int timeout_ms)
{
    struct pollfd request = {.fd = fd, .events = events};

    for (;;) {
        int ready = poll(&request, 1, timeout_ms);

        signals_check();
        if (ready >= 0 || errno != EINTR)
            return ready > 0;
    }
}

static bool worth_retrying(int fd, short events)
{
    if (errno == EAGAIN)
        return io_wait(fd, events, IO_FOREVER);
    return errno == EINTR;
}

ssize_t io_read(int fd, uint8_t *buffer, size_t size)
{
    for (;;) {
        ssize_t count = read(fd, buffer, size);

        signals_check();
        if (count >= 0 || !worth_retrying(fd, POLLIN))
            return count;
    }
}

bool io_write(int fd, const uint8_t *data, size_t size)
{
    while (size > 0) {
        ssize_t count = write(fd, data, size);

        signals_check();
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
