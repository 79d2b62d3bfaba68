/* SPDX-License-Identifier: BSD-2-Clause */

/* A stream announces its parity at its start. Where that is lost, the file itself is searched. */

#include "operations/repair_advice.h"

#include <zpz/reader.h>

#include "report/message.h"

static ptrdiff_t read_at(void *handle, uint8_t *buffer, size_t size, uint64_t position)
{
    return io_read_at(*(int *)handle, buffer, size, position);
}

static bool file_has_parity(const struct source *source)
{
    int fd = source->fd;

    return S_ISREG(source->status.st_mode) &&
           zpz_source_has_parity(&(zpz_source){read_at, &fd, (uint64_t)source->status.st_size});
}

void repair_advise(const struct settings *settings, const struct source *source,
                   const zpz_stream *stream, zpz_status error)
{
    bool is_damage = error == ZPZ_E_DATA || error == ZPZ_E_TRUNCATED || error == ZPZ_E_FORMAT;

    if (is_damage && !settings->is_repairing && (zpz_has_parity(stream) || file_has_parity(source)))
        message_notice(source->place.shown, "has parity, so 'zpz --repair' may help");
}
