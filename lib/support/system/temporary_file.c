/* SPDX-License-Identifier: BSD-2-Clause */

/* Temporary files: POSIX unlinks one at once, and Windows deletes it when it is closed. */

#include "support/system/temporary_file.h"

#include <errno.h>
#include <fcntl.h>
#include <unistd.h>

#include "support/system/descriptor.h"

/* Windows counts the bytes of a write in an int. */
#define WRITE_SIZE_MAX (1024 * MIB)

#ifdef _WIN32

#include <windows.h>

static int create(void)
{
    wchar_t folder[MAX_PATH + 1];
    wchar_t path[MAX_PATH];
    DWORD length = GetTempPathW(MAX_PATH + 1, folder);

    if (length == 0 || length > MAX_PATH || GetTempFileNameW(folder, L"zpz", 0, path) == 0) {
        errno = EIO;
        return -1;
    }

    int fd = _wopen(path, _O_RDWR | _O_BINARY | _O_NOINHERIT | _O_TEMPORARY);

    if (fd < 0)
        DeleteFileW(path);
    return fd;
}

#else

#include <signal.h>
#include <stdio.h>
#include <stdlib.h>

#define PATH_SIZE 4096

/* No signal may end the program while the file has a name. */
static int create_in(const char *folder)
{
    char path[PATH_SIZE];
    sigset_t all;
    sigset_t saved;

    if ((size_t)snprintf(path, sizeof path, "%s/zpz.XXXXXX", folder) >= sizeof path) {
        errno = ENAMETOOLONG;
        return -1;
    }
    sigfillset(&all);
    pthread_sigmask(SIG_BLOCK, &all, &saved);

    int fd = mkostemp(path, O_CLOEXEC);

    if (fd >= 0)
        unlink(path);
    pthread_sigmask(SIG_SETMASK, &saved, NULL);
    return fd;
}

/* /tmp comes last, since it is often in memory. */
static int create(void)
{
    const char *chosen = getenv("TMPDIR");

    if (chosen != NULL && *chosen != '\0')
        return create_in(chosen);

    int fd = create_in("/var/tmp");

    return fd >= 0 ? fd : create_in("/tmp");
}

#endif

/* Adds what a read or a write has moved. Returns false if it failed. */
static bool advance(size_t *done, ptrdiff_t count)
{
    if (count == 0)
        errno = EIO;
    *done += count > 0 ? (size_t)count : 0;
    return count > 0 || errno == EINTR;
}

bool zpz_temporary_file_write(struct zpz_temporary_file *file, const uint8_t *data, size_t size,
                              uint64_t position)
{
    if (!file->is_open) {
        file->fd = create();
        file->is_open = file->fd >= 0;
    }
    if (!file->is_open || lseek(file->fd, (off_t)position, SEEK_SET) < 0)
        return false;
    for (size_t done = 0; done < size;) {
        unsigned count = (unsigned)min_size(size - done, WRITE_SIZE_MAX);

        if (!advance(&done, write(file->fd, data + done, count)))
            return false;
    }
    return true;
}

bool zpz_temporary_file_read(const struct zpz_temporary_file *file, uint8_t *buffer, size_t size,
                             uint64_t position)
{
    int fd = file->fd;

    for (size_t done = 0; done < size;)
        if (!advance(&done, zpz_read_descriptor(&fd, buffer + done, size - done, position + done)))
            return false;
    return true;
}

void zpz_temporary_file_close(struct zpz_temporary_file *file)
{
    int cause = errno;

    if (file->is_open)
        close(file->fd);
    file->is_open = false;
    errno = cause;
}
