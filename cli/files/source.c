/* SPDX-License-Identifier: BSD-2-Clause */

/* Opens, vets and reads input files. */

#include "files/source.h"

#include <errno.h>
#include <fcntl.h>
#include <poll.h>
#include <string.h>
#include <unistd.h>

#include "files/signals.h"
#include "report/message.h"

static uint8_t buffer[IO_BUFFER_SIZE];

/* Stands in for a hole. It is never written, but as a constant it would swell the program. */
static uint8_t zeros[IO_BUFFER_SIZE];

/* Sets errno if it fails. */
static bool examine(struct source *source)
{
    if (fstat(source->fd, &source->status) != 0)
        return false;

    off_t start = S_ISREG(source->status.st_mode) ? lseek(source->fd, 0, SEEK_CUR) : -1;
    bool sized = start >= 0 && start <= source->status.st_size;

    source->size = sized ? (uint64_t)(source->status.st_size - start) : ZPZ_SIZE_UNKNOWN;
    source->data = buffer;
    source->holes = holes_start(&source->status);
    return true;
}

bool source_open_stdin(struct source *source)
{
    *source = (struct source){.place = {.shown = STDIN_NAME}, .fd = STDIN_FILENO};
    if (examine(source))
        return true;
    message_errno(STDIN_NAME, NULL);
    return false;
}

/* Systems disagree on the errno that O_NOFOLLOW gives, so look at the file itself. */
static void report_open_failure(const struct place *place, bool follow_links)
{
    int cause = errno;
    struct stat status;

    if (!follow_links &&
        fstatat(place->directory, place->name, &status, AT_SYMLINK_NOFOLLOW) == 0 &&
        S_ISLNK(status.st_mode)) {
        message_skip(place->shown, "is a symbolic link");
        return;
    }
    errno = cause;
    message_errno(place->shown, NULL);
}

bool source_open_quietly(struct source *source, const struct place *place, bool follow_links)
{
    int flags = O_RDONLY | O_NOCTTY | O_NONBLOCK | (follow_links ? 0 : O_NOFOLLOW);

    *source = (struct source){.place = *place, .follows_links = follow_links};
    source->fd = openat(place->directory, place->name, flags);
    if (source->fd < 0 || examine(source))
        return source->fd >= 0;

    int cause = errno;

    source_close(source);
    errno = cause;
    return false;
}

bool source_open(struct source *source, const struct place *place, bool follow_links)
{
    if (source_open_quietly(source, place, follow_links))
        return true;
    report_open_failure(place, follow_links);
    return false;
}

bool source_borrow(struct source *source, const struct place *place, int fd)
{
    *source = (struct source){.place = *place, .fd = fd};
    if (lseek(fd, 0, SEEK_SET) == 0 && examine(source))
        return true;
    message_errno(place->shown, "cannot read");
    return false;
}

bool source_is_stdin(const struct source *source)
{
    return source->fd == STDIN_FILENO;
}

bool source_is_sequential(const struct source *source)
{
    return !S_ISREG(source->status.st_mode) && !S_ISBLK(source->status.st_mode);
}

const char *source_reason_to_skip(const struct stat *status, const struct settings *settings)
{
    if (S_ISDIR(status->st_mode))
        return "is a directory";
    if (!settings_write_files(settings))
        return NULL;
    if (!S_ISREG(status->st_mode))
        return "is not a regular file";
    if (settings->force || settings->keep)
        return NULL;

    /* Replacing these would lose something that the output cannot carry. */
    if ((status->st_mode & (S_ISUID | S_ISGID)) != 0)
        return "has the setuid or setgid bit";
    if ((status->st_mode & S_ISVTX) != 0)
        return "has the sticky bit";
    return status->st_nlink > 1 ? "has more than one hard link" : NULL;
}

bool source_acceptable(const struct source *source, const struct settings *settings)
{
    const char *reason = source_reason_to_skip(&source->status, settings);

    if (reason != NULL)
        message_skip(source->place.shown, reason);
    return reason == NULL;
}

static ssize_t read_some(struct source *source, uint8_t *to, size_t size)
{
    if (source->tolerates_read_errors && !source_is_sequential(source))
        return sectors_read(&source->sectors, source->fd, source->place.shown, to, size);

    /* A read that blocked just after a signal came would miss it. */
    if (signals_descriptor() >= 0)
        io_wait_or_signal(source->fd, POLLIN, IO_FOREVER);
    return io_read(source->fd, to, size);
}

static bool read_more(struct source *source)
{
    size_t held = source->available;
    ssize_t count = read_some(source, buffer + held, sizeof buffer - held);

    if (count < 0) {
        message_errno(source->place.shown, "cannot read");
        if (!source->tolerates_read_errors || source->sectors.is_mendable)
            return false;
        count = 0;
    }
    source->data = buffer;
    source->available += (size_t)count;
    source->ended = count == 0;
    return true;
}

bool source_peek(struct source *source, const struct settings *settings)
{
    bool urgent = settings->mode == MODE_COMPRESS && settings->flush_timeout_ms > 0;

    source->sectors.is_mendable = settings->mode == MODE_REPAIR;
    source->tolerates_read_errors =
        settings->extent == EXTENT_SURVIVING || settings->mode == MODE_REPAIR;

    /* On a failing disk, every step must be one that can be tried again. */
    if (source->tolerates_read_errors)
        source->holes.expected = false;

    /* A FIFO that was opened without waiting reads as empty until it gets a writer. */
    if (S_ISFIFO(source->status.st_mode) && !source_is_stdin(source))
        io_wait_or_signal(source->fd, POLLIN, IO_FOREVER);

    return source_gather(source, urgent ? 1 : ZPZ_DETECT_SIZE);
}

bool source_gather(struct source *source, size_t count)
{
    while (source->available < count && !source->ended) {
        memmove(buffer, source->data, source->available);
        if (!read_more(source))
            return false;
    }
    return true;
}

bool source_refill(struct source *source)
{
    source->available = 0;
    if (source->ended)
        return true;

    ssize_t skipped = holes_skip(&source->holes, source->fd, sizeof zeros);

    if (skipped == 0)
        return read_more(source);
    if (skipped < 0) {
        message_errno(source->place.shown, "cannot read");
        return false;
    }
    source->data = zeros;
    source->available = (size_t)skipped;
    return true;
}

bool source_rewind(struct source *source)
{
    source->available = 0;
    source->ended = false;
    if (lseek(source->fd, 0, SEEK_SET) == 0)
        return true;
    message_errno(source->place.shown, "cannot read");
    return false;
}

bool source_compare(struct source *source, const uint8_t *data, size_t size, bool *is_equal)
{
    size_t matched = 0;

    while (source->available > 0 && source->available <= size - matched &&
           memcmp(source->data, data + matched, source->available) == 0) {
        matched += source->available;
        if (!source_refill(source))
            return false;
    }
    *is_equal = source->available == 0 && matched == size;
    return true;
}

bool source_is_idle(const struct source *source, int timeout_ms)
{
    return source_is_sequential(source) && !io_wait_or_signal(source->fd, POLLIN, timeout_ms);
}

void source_close(struct source *source)
{
    sectors_report(&source->sectors, source->place.shown);
    if (!source_is_stdin(source))
        close(source->fd);
    source->fd = -1;
}
