/* SPDX-License-Identifier: BSD-2-Clause */

/* The entry points of repair: by parity, and of a stream whose writer has died. */

#include "container/seek/repair.h"

#include <errno.h>

#include "container/seek/parity_repair.h"
#include "container/seek/parity_search.h"
#include "stream/formats.h"
#include "support/system/descriptor.h"

/* At every step, the file is whole streams and at most one that is cut. */
static zpz_status carry_out(int fd, const struct zpz_repair *repair, uint64_t size, bool may_write)
{
    if (repair->kept_size == size && repair->ending_size == 0)
        return ZPZ_OK;
    if (!may_write) {
        errno = EBUSY;
        return ZPZ_E_IO;
    }
    return zpz_replace_file_end(fd, repair->kept_size, repair->ending, repair->ending_size)
               ? ZPZ_OK
               : ZPZ_E_IO;
}

static zpz_status repair_file(int fd, const zpz_options *options, bool may_write)
{
    const struct zpz_allocator allocator = {0};
    zpz_source source = {.read_at = zpz_read_descriptor, .handle = &fd};

    if (!zpz_descriptor_size(fd, &source.size))
        return ZPZ_E_IO;

    struct zpz_repair *repair = zpz_allocate(&allocator, sizeof *repair);

    if (repair == NULL)
        return ZPZ_E_MEMORY;

    zpz_status status = zpz_plan_repair(repair, &source, options, &allocator).status;

    if (status == ZPZ_OK)
        status = carry_out(fd, repair, source.size, may_write);

    int cause = errno;

    zpz_release(&allocator, repair, sizeof *repair);
    errno = cause;
    return status;
}

zpz_status zpz_repair_fd(int fd, const zpz_options *options)
{
    zpz_options resolved;

    if (zpz_options_resolve(&resolved, options, ZPZ_DECODE) != NULL)
        return ZPZ_E_USAGE;
    if (resolved.format != ZPZ_FORMAT_ZPZ)
        return ZPZ_E_UNSUPPORTED;

    bool is_alone = zpz_lock_out_writers(fd);
    zpz_status status = repair_file(fd, &resolved, is_alone);
    int cause = errno;

    if (is_alone)
        zpz_let_in_writers(fd);
    errno = cause;
    return status;
}

zpz_status zpz_repair_by_parity(zpz_parity_repair *repair, const zpz_options *options)
{
    const struct zpz_allocator allocator = {0};
    zpz_options resolved;

    if (repair == NULL)
        return ZPZ_E_USAGE;
    repair->sound_size = repair->memory_wanted = 0;
    repair->msg = repair->source.read_at == NULL || repair->write_at == NULL
                      ? "a repair needs both read_at and write_at"
                      : zpz_options_resolve(&resolved, options, ZPZ_DECODE);
    if (repair->msg != NULL)
        return ZPZ_E_USAGE;

    struct zpz_fault fault = zpz_mend_file(repair, resolved.memory_limit, &allocator);

    repair->msg = fault.msg;
    repair->memory_wanted = fault.memory_wanted;
    return fault.status;
}

int zpz_source_has_parity(const zpz_source *source)
{
    const struct zpz_allocator allocator = {0};

    return source != NULL && source->read_at != NULL && zpz_finds_parity(source, &allocator);
}
