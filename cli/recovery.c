/* SPDX-License-Identifier: BSD-2-Clause */

/* Finds the next good block, fills the gap, and names what was lost. */

#include "recovery.h"

#include <inttypes.h>

#include "message.h"

void recovery_report(struct recovery *recovery, const char *shown)
{
    struct range lost = recovery->lost;

    if (recovery->cause == NULL)
        return;
    if (lost.end > lost.start)
        message_error(shown,
                      "bytes %" PRIu64 " to %" PRIu64 " are lost (%" PRIu64
                      " zeros in their place): %s",
                      lost.start, lost.end - 1, lost.end - lost.start, recovery->cause);
    else
        message_error(shown, "damage before byte %" PRIu64 ", with no loss of known length: %s",
                      lost.start, recovery->cause);
    recovery->cause = NULL;
}

static zpz_status search(zpz_stream *stream, struct source *source, uint64_t *offset)
{
    for (;;) {
        source_lend(source, stream);

        zpz_status status = zpz_resync(stream, offset);

        source_take_back(source, stream);
        if (status != ZPZ_NEED_INPUT)
            return status;
        if (source->ended)
            return ZPZ_E_TRUNCATED;
        if (!source_refill(source))
            return ZPZ_E_IO;
    }
}

zpz_status recovery_go_on(struct recovery *recovery, zpz_stream *stream, zpz_status error,
                          struct source *source, struct window *window)
{
    const char *cause = stream->msg;
    uint64_t reached = window->offset;
    uint64_t resumed = 0;
    zpz_status status = error == ZPZ_E_IO ? error : search(stream, source, &resumed);

    if (status != ZPZ_OK || recovery->lost.end != reached)
        recovery_report(recovery, window->shown);
    if (status == ZPZ_E_TRUNCATED && stream->total_out == 0) {
        message_error(window->shown, "nothing can be recovered: %s", cause);
        return ZPZ_E_IO;
    }
    if (status == ZPZ_E_TRUNCATED) {
        message_error(window->shown, "any data from byte %" PRIu64 " on is lost: %s", reached,
                      cause);
        return ZPZ_STREAM_END;
    }
    if (status != ZPZ_OK)
        return status;
    if (recovery->cause == NULL)
        *recovery = (struct recovery){cause, {reached, reached}};
    if (resumed > reached && !window_write_zeros(window, resumed - reached))
        return ZPZ_E_IO;
    recovery->lost.end = window->offset;
    if (stream->msg != NULL) {
        recovery_report(recovery, window->shown);
        message_error(window->shown, "before byte %" PRIu64 ", %s", resumed, stream->msg);
    }
    return ZPZ_OK;
}
