/* SPDX-License-Identifier: BSD-2-Clause */

/* The library reads a reference by position, so one that comes through a pipe goes to a file first.
 */

#include "files/reference.h"

#include <errno.h>
#include <fcntl.h>
#include <stdatomic.h>
#include <stdlib.h>
#include <unistd.h>

#include "files/io.h"
#include "files/scratch_file.h"
#include "report/message.h"

#define HAS_SHRUNK (-1)

static const char *name;
static int descriptor;

/* An errno, HAS_SHRUNK, or 0. Any of the library's threads may set it. */
static atomic_int failure;

static ptrdiff_t read_at(void *handle, uint8_t *buffer, size_t size, uint64_t position)
{
    ssize_t count = io_read_at(descriptor, buffer, size, position);

    (void)handle;
    if (count <= 0)
        failure = count < 0 ? errno : HAS_SHRUNK;
    return count;
}

bool reference_report_failure(void)
{
    int cause = atomic_exchange(&failure, 0);

    if (cause == HAS_SHRUNK) {
        message_error(name, "the reference has shrunk");
    } else if (cause != 0) {
        errno = cause;
        message_errno(name, "cannot read the reference");
    }
    return cause != 0;
}

static _Noreturn void give_up(const char *what)
{
    message_errno(name, what);
    exit(message_finish());
}

/* Returns the size. */
static off_t copy_to_scratch_file(void)
{
    static uint8_t buffer[IO_BUFFER_SIZE];
    int copy = scratch_file_open();
    off_t size = 0;

    for (ssize_t count = 0; copy >= 0; size += count) {
        count = io_read(descriptor, buffer, sizeof buffer);
        if (count < 0)
            give_up("cannot read the reference");
        if (count == 0) {
            close(descriptor);
            descriptor = copy;
            return size;
        }
        if (!io_write(copy, buffer, (size_t)count))
            break;
    }
    give_up("cannot copy the reference to a temporary file");
}

void reference_open(struct settings *settings)
{
    const struct stat *status = &settings->reference_status;

    name = settings->reference_path;
    if (name == NULL)
        return;
    descriptor = open(name, O_RDONLY | O_NOCTTY | O_CLOEXEC);
    if (descriptor < 0 || fstat(descriptor, &settings->reference_status) != 0)
        give_up("cannot read the reference");

    off_t size = S_ISREG(status->st_mode) || S_ISBLK(status->st_mode)
                     ? lseek(descriptor, 0, SEEK_END)
                     : copy_to_scratch_file();

    if (size < 0)
        give_up("cannot read the reference");
    settings->reference = (zpz_source){.read_at = read_at, .size = (uint64_t)size};
}
