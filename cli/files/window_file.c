/* SPDX-License-Identifier: BSD-2-Clause */

/* Makes an unlinked file, and reads and writes it for the library. */

#include "files/window_file.h"

#include <errno.h>
#include <limits.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

#include "report/message.h"

/* No signal may end the program while the file has a name. */
static int create_unlinked(const char *folder)
{
    char path[PATH_MAX];
    sigset_t all;
    sigset_t before;
    int length = snprintf(path, sizeof path, "%s/zpz-window.XXXXXX", folder);

    errno = ENAMETOOLONG;
    if (length < 0 || (size_t)length >= sizeof path)
        return -1;
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, &before);

    int fd = mkstemp(path);

    if (fd >= 0)
        unlink(path);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return fd;
}

/* /tmp comes last, since it is often in memory. */
static bool open_file(struct window_file *file)
{
    const char *chosen = getenv("TMPDIR");
    bool has_choice = chosen != NULL && *chosen != '\0';

    file->fd = create_unlinked(has_choice ? chosen : "/var/tmp");
    if (file->fd < 0 && !has_choice)
        file->fd = create_unlinked("/tmp");
    file->is_open = file->fd >= 0;
    return file->is_open;
}

static int fail(struct window_file *file)
{
    if (!file->has_failed)
        message_errno(file->shown, "cannot keep the window in memory or in a temporary file");
    file->has_failed = true;
    return -1;
}

/* Adds what a read or a write has moved. Returns false if it failed. */
static bool advance(size_t *done, ssize_t count)
{
    if (count == 0)
        errno = EIO;
    *done += count > 0 ? (size_t)count : 0;
    return count > 0 || errno == EINTR;
}

static int write_at(void *handle, const uint8_t *data, size_t size, uint64_t position)
{
    struct window_file *file = handle;

    if (!file->is_open && !open_file(file))
        return fail(file);
    for (size_t done = 0; done < size;)
        if (!advance(&done, pwrite(file->fd, data + done, size - done, (off_t)(position + done))))
            return fail(file);
    return 0;
}

static int read_at(void *handle, uint8_t *buffer, size_t size, uint64_t position)
{
    struct window_file *file = handle;

    for (size_t done = 0; done < size;)
        if (!advance(&done, pread(file->fd, buffer + done, size - done, (off_t)(position + done))))
            return fail(file);
    return 0;
}

zpz_window_store window_file_store(struct window_file *file, const char *shown)
{
    file->shown = shown;
    return (zpz_window_store){.write_at = write_at, .read_at = read_at, .handle = file};
}

void window_file_close(struct window_file *file)
{
    if (file->is_open)
        close(file->fd);
    file->is_open = false;
}
