/* SPDX-License-Identifier: BSD-2-Clause */

/* Reads from a descriptor, and repairs the file behind one. */

#include "stream/descriptor.h"

#include <errno.h>
#include <sys/stat.h>
#include <unistd.h>

#include "container/repair.h"
#include "stream/formats.h"

ptrdiff_t zpz_read_descriptor(void *handle, uint8_t *buffer, size_t size, uint64_t position)
{
    ssize_t count = 0;

    do
        count = pread(*(const int *)handle, buffer, size, (off_t)position);
    while (count < 0 && errno == EINTR);
    return count;
}

/* A device tells its size only to lseek. */
bool zpz_descriptor_size(int fd, uint64_t *size)
{
    struct stat status;

    if (fstat(fd, &status) == 0 && S_ISREG(status.st_mode)) {
        *size = (uint64_t)status.st_size;
        return true;
    }

    off_t position = lseek(fd, 0, SEEK_CUR);
    off_t end = position < 0 ? -1 : lseek(fd, 0, SEEK_END);

    *size = (uint64_t)end;
    return end >= 0 && lseek(fd, position, SEEK_SET) >= 0;
}

/* At every step, the file is whole streams and then at most one that is cut. */
static bool carry_out(int fd, const struct zpz_repair *repair)
{
    if (ftruncate(fd, (off_t)repair->kept_size) != 0)
        return false;
    for (size_t done = 0; done < repair->ending_size;) {
        ssize_t count = pwrite(fd, repair->ending + done, repair->ending_size - done,
                               (off_t)(repair->kept_size + done));

        if (count < 0 && errno != EINTR)
            return false;
        done += count < 0 ? 0 : (size_t)count;
    }
    return true;
}

zpz_status zpz_repair_fd(int fd, const zpz_options *options)
{
    const struct zpz_allocator allocator = {0};
    zpz_source source = {.read_at = zpz_read_descriptor, .handle = &fd};
    zpz_options resolved;

    if (zpz_options_resolve(&resolved, options, ZPZ_DECODE) != NULL)
        return ZPZ_E_USAGE;
    if (resolved.format != ZPZ_FORMAT_ZPZ)
        return ZPZ_E_UNSUPPORTED;
    if (!zpz_descriptor_size(fd, &source.size))
        return ZPZ_E_IO;

    struct zpz_repair *repair = zpz_allocate(&allocator, sizeof *repair);

    if (repair == NULL)
        return ZPZ_E_MEMORY;

    zpz_status status = zpz_plan_repair(repair, &source, &resolved, &allocator).status;

    if (status == ZPZ_OK && (repair->kept_size < source.size || repair->ending_size > 0) &&
        !carry_out(fd, repair))
        status = ZPZ_E_IO;

    int cause = errno;

    zpz_release(&allocator, repair, sizeof *repair);
    errno = cause;
    return status;
}
