/* SPDX-License-Identifier: BSD-2-Clause */

/* The entry point of repair. At every step, the file is whole streams and at most one that is cut.
 */

#include "container/repair.h"

#include <errno.h>

#include "stream/formats.h"
#include "support/system/descriptor.h"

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
        !zpz_replace_file_end(fd, repair->kept_size, repair->ending, repair->ending_size))
        status = ZPZ_E_IO;

    int cause = errno;

    zpz_release(&allocator, repair, sizeof *repair);
    errno = cause;
    return status;
}
