/* SPDX-License-Identifier: BSD-2-Clause */

/* Reads and writes a tmpfile() by its descriptor, since a stream's buffer would only slow that. */

#include "zpz_window_file.h"

#include <errno.h>
#include <fcntl.h>
#include <stdbool.h>
#include <unistd.h>

static bool open_file(struct zpz_window_file *window)
{
    window->file = tmpfile();
    return window->file != NULL && fcntl(fileno(window->file), F_SETFD, FD_CLOEXEC) == 0;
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
    struct zpz_window_file *window = handle;

    if (window->file == NULL && !open_file(window))
        return -1;
    for (size_t done = 0; done < size;)
        if (!advance(&done, pwrite(fileno(window->file), data + done, size - done,
                                   (off_t)(position + done))))
            return -1;
    return 0;
}

static int read_at(void *handle, uint8_t *buffer, size_t size, uint64_t position)
{
    const struct zpz_window_file *window = handle;

    for (size_t done = 0; done < size;)
        if (!advance(&done, pread(fileno(window->file), buffer + done, size - done,
                                  (off_t)(position + done))))
            return -1;
    return 0;
}

zpz_window_store zpz_window_file_store(struct zpz_window_file *window)
{
    return (zpz_window_store){.write_at = write_at, .read_at = read_at, .handle = window};
}

void zpz_window_file_close(struct zpz_window_file *window)
{
    if (window->file != NULL)
        (void)fclose(window->file);
    window->file = NULL;
}
