/* SPDX-License-Identifier: BSD-2-Clause */

/* Finds the next good block, fills the gap, and names what was lost. */

#include "operations/recovery.h"

#include <inttypes.h>

#include "report/message.h"

/* No end record is longer. */
#define END_RECORD_MAX 41

bool recovery_open(struct recovery *recovery, const struct settings *settings,
                   struct range_writer *output)
{
    bool selects = settings_select_members(settings);

    *recovery = (struct recovery){.losses.shown = output->shown, .member_settings = *settings};
    recovery->member_settings.extent = EXTENT_MEMBERS;
    return tar_mender_open(&recovery->mender, output, selects ? &recovery->members : NULL) &&
           (!selects || member_writer_open(&recovery->members, &recovery->member_settings, output));
}

void recovery_close(struct recovery *recovery)
{
    tar_mender_close(&recovery->mender);
    if (recovery->members.output != NULL)
        member_writer_close(&recovery->members);
}

size_t recovery_output_size(const struct recovery *recovery, size_t room)
{
    uint64_t wanted = tar_mender_wanted_size(&recovery->mender);

    return wanted < room ? (size_t)wanted : room;
}

static bool write_stretch(struct recovery *recovery, struct stretch stretch)
{
    recovery->output_has_failed = !tar_mender_write(&recovery->mender, stretch);
    return !recovery->output_has_failed;
}

bool recovery_write(struct recovery *recovery, const zpz_stream *stream, const uint8_t *data,
                    size_t size)
{
    if (size == 0)
        return true;

    /* No later loss can touch the one that is held. */
    loss_report_flush(&recovery->losses);
    recovery->mender.first_header = zpz_first_tar_header(stream);
    return write_stretch(recovery, (struct stretch){data, size});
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
static zpz_status report_end(struct recovery *recovery, const zpz_stream *stream, const char *msg,
                             bool is_in_end_record)
{
    const char *shown = recovery->losses.shown;
    uint64_t reached = recovery->mender.offset;

    if (is_in_end_record) {
        message_error(shown, "the end record is damaged; the data ends after %" PRIu64 " bytes",
                      reached);
    } else if (stream->total_out > 0) {
        message_error(shown, "any data from byte %" PRIu64 " on is lost: %s", reached, msg);
        recovery->lacks_end = true;
    } else {
        message_error(shown, "nothing can be recovered: %s", msg);
        return ZPZ_E_IO;
    }
    return ZPZ_STREAM_END;
}

zpz_status recovery_go_on(struct recovery *recovery, zpz_stream *stream, zpz_status error,
                          struct source *source)
{
    const char *msg = stream->msg;
    zpz_cause cause = zpz_stream_cause(stream);
    uint64_t reached = recovery->mender.offset;
    uint64_t resumed = 0;
    uint64_t rest = 0;
    zpz_status status = error == ZPZ_E_IO ? error : search(stream, source, &resumed, &rest);

    if (status != ZPZ_OK)
        loss_report_flush(&recovery->losses);
    if (status == ZPZ_E_TRUNCATED)
        return report_end(recovery, stream, msg, is_end_record(cause, rest));
    if (status != ZPZ_OK)
        return status;

    struct range lost = {reached, resumed > reached ? resumed : reached};

    loss_report_add(&recovery->losses, lost, msg, cause);
    if (!write_stretch(recovery, (struct stretch){NULL, lost.end - lost.start}))
        return ZPZ_E_IO;
    if (stream->msg != NULL) {
        loss_report_flush(&recovery->losses);
        message_error(recovery->losses.shown, "before byte %" PRIu64 ", %s", resumed, stream->msg);
        tar_mender_note_jump(&recovery->mender);
    }
    return ZPZ_OK;
}

/* What is held back is written even if the input has failed. */
zpz_status recovery_finish(struct recovery *recovery, zpz_status status)
{
    struct tar_mender *mender = &recovery->mender;
    bool is_written = !recovery->output_has_failed &&
                      (mender->offset == 0 ||
                       tar_mender_finish(mender, recovery->lacks_end || status != ZPZ_STREAM_END));

    if (is_written && status == ZPZ_STREAM_END && mender->members != NULL)
        is_written = member_writer_finish(mender->members, mender->offset);
    loss_report_finish(&recovery->losses);
    if (mender->is_tar && mender->offset > 0 && !recovery->output_has_failed &&
        (mender->has_damage || recovery->losses.count > 0))
        member_report_summarise(&mender->report, recovery->losses.shown);
    return is_written || status != ZPZ_STREAM_END ? status : ZPZ_E_IO;
}
