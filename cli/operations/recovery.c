/* SPDX-License-Identifier: BSD-2-Clause */

/* Finds the next good block, fills the gap, and names what was lost. */

#include "operations/recovery.h"

#include <inttypes.h>

#include "report/message.h"

/* No end record is longer. */
#define END_RECORD_MAX 41

void recovery_report(struct recovery *recovery, const char *shown)
{
    struct range lost = recovery->lost;

    if (recovery->msg == NULL)
        return;
    if (lost.end > lost.start)
        message_error(shown,
                      "bytes %" PRIu64 " to %" PRIu64 " are lost (%" PRIu64
                      " zeros in their place): %s",
                      lost.start, lost.end - 1, lost.end - lost.start, recovery->msg);
    else
        message_error(shown, "damage before byte %" PRIu64 ", with no loss of known length: %s",
                      lost.start, recovery->msg);
    recovery->msg = NULL;
}

/* How many of the available bytes come before the zeros that end them. */
static size_t unpadded_size(const struct source *source)
{
    size_t size = source->available;

    while (size > 0 && source->data[size - 1] == 0)
        size--;
    return size;
}

/* If the input runs out, *rest is how much there was of it, padding aside. */
static zpz_status search(zpz_stream *stream, struct source *source, uint64_t *offset,
                         uint64_t *rest)
{
    for (uint64_t passed = 0;;) {
        size_t size = unpadded_size(source);

        *rest = size > 0 ? passed + size : *rest;
        passed += source->available;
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

/* A bad head with only a few bytes from there on is taken for the end record. */
static bool is_end_record(zpz_cause cause, uint64_t rest)
{
    return rest <= END_RECORD_MAX &&
           (cause == ZPZ_CAUSE_END_RECORD || (cause == ZPZ_CAUSE_RECORD_HEAD && rest > 0));
}

/* For damage after which no way in was found. */
static zpz_status report_end(const zpz_stream *stream, const struct range_writer *writer,
                             const char *msg, bool is_in_end_record)
{
    if (is_in_end_record) {
        message_error(writer->shown,
                      "the end record is damaged; the data ends after %" PRIu64 " bytes",
                      writer->offset);
    } else if (stream->total_out > 0) {
        message_error(writer->shown, "any data from byte %" PRIu64 " on is lost: %s",
                      writer->offset, msg);
    } else {
        message_error(writer->shown, "nothing can be recovered: %s", msg);
        return ZPZ_E_IO;
    }
    return ZPZ_STREAM_END;
}

zpz_status recovery_go_on(struct recovery *recovery, zpz_stream *stream, zpz_status error,
                          struct source *source, struct range_writer *writer)
{
    const char *msg = stream->msg;
    zpz_cause cause = zpz_stream_cause(stream);
    uint64_t reached = writer->offset;
    uint64_t resumed = 0;
    uint64_t rest = 0;
    zpz_status status = error == ZPZ_E_IO ? error : search(stream, source, &resumed, &rest);

    if (status != ZPZ_OK || recovery->lost.end != reached)
        recovery_report(recovery, writer->shown);
    if (status == ZPZ_E_TRUNCATED)
        return report_end(stream, writer, msg, is_end_record(cause, rest));
    if (status != ZPZ_OK)
        return status;
    if (recovery->msg == NULL)
        *recovery = (struct recovery){msg, {reached, reached}};
    if (resumed > reached && !range_writer_write_zeros(writer, resumed - reached))
        return ZPZ_E_IO;
    recovery->lost.end = writer->offset;
    if (stream->msg != NULL) {
        recovery_report(recovery, writer->shown);
        message_error(writer->shown, "before byte %" PRIu64 ", %s", resumed, stream->msg);
    }
    return ZPZ_OK;
}
