/* SPDX-License-Identifier: BSD-2-Clause */

/* Looks for every reason to keep a source, and removes it if there is none. */

#include "files/removal.h"

#include <fcntl.h>
#include <unistd.h>

#include "report/message.h"
#include "system/quirks.h"

static const char unreadable[] = "cannot be checked to its end";

static bool stops_at_stated_size(const zpz_options *options)
{
    return options->output_size != ZPZ_SIZE_UNKNOWN &&
           (options->format == ZPZ_FORMAT_TIFF || options->format == ZPZ_FORMAT_PDF ||
            options->format == ZPZ_FORMAT_GIF);
}

static zpz_status decode_and_discard(zpz_stream *stream, struct source *source)
{
    uint8_t output[4096];
    zpz_status status = ZPZ_NEED_INPUT;

    while (status == ZPZ_NEED_INPUT || status == ZPZ_NEED_OUTPUT) {
        if (status == ZPZ_NEED_INPUT && !source_refill(source))
            return ZPZ_E_IO;
        stream->next_out = output;
        stream->avail_out = sizeof output;
        source_lend(source, stream);
        status = source->ended ? zpz_flush(stream, ZPZ_FINISH) : zpz_process(stream);
        source_take_back(source, stream);
    }
    return status;
}

/*
 * Only decoding without the stated size tells whether it cut the data short. Whole data may lack
 * its end code, which is what the size is stated for.
 */
static const char *check_stated_size(zpz_options options, struct source *source)
{
    zpz_stream stream = {0};

    options.output_limit = options.output_size;
    options.output_size = ZPZ_SIZE_UNKNOWN;

    zpz_status status = source_rewind(source) ? zpz_init(&stream, ZPZ_DECODE, &options) : ZPZ_E_IO;

    if (status == ZPZ_OK)
        status = decode_and_discard(&stream, source);

    bool lacks_end_code = zpz_stream_cause(&stream) == ZPZ_CAUSE_NO_END_CODE;
    const char *warning = lacks_end_code ? NULL : zpz_warning(&stream);

    zpz_end(&stream);
    if (status == ZPZ_STREAM_END || status == ZPZ_E_TRUNCATED)
        return warning;
    return status == ZPZ_E_IO || status == ZPZ_E_MEMORY ? unreadable
                                                        : "holds more than the stated size";
}

static const char *check_rest(struct source *source)
{
    if (source->available == 0 && !source_refill(source))
        return unreadable;
    return source->available > 0 ? "other data follows the end of the stream" : NULL;
}

static const char *reason_to_keep(const struct settings *settings, enum mode mode,
                                  struct source *source)
{
    const char *reason = NULL;

    if (mode == MODE_DECOMPRESS && stops_at_stated_size(&settings->options))
        reason = check_stated_size(settings->options, source);
    if (reason == NULL && source->has_warning)
        reason = "the result is in doubt";
    if (reason == NULL && mode == MODE_DECOMPRESS)
        reason = check_rest(source);
    if (reason == NULL && mode == MODE_REPAIR && system_has_writer(source->fd))
        reason = "is open for writing";
    return reason;
}

bool removal_is_as_read(const struct source *source, const char *consequence)
{
    const struct place *place = &source->place;
    int flags = source->follows_links ? 0 : AT_SYMLINK_NOFOLLOW;
    struct stat now;

    if (fstatat(place->directory, place->name, &now, flags) != 0 ||
        !path_same_file(&source->status, &now))
        message_error(place->shown, "was moved while being read; %s", consequence);
    else if (!path_same_contents(&source->status, &now))
        message_error(place->shown, "changed while being read; %s", consequence);
    else
        return true;
    return false;
}

void removal_remove_if_safe(const struct settings *settings, enum mode mode, struct source *source)
{
    const struct place *place = &source->place;
    const char *reason = reason_to_keep(settings, mode, source);

    if (!removal_is_as_read(source, "not removed"))
        return;
    if (reason != NULL)
        message_warning(place->shown, "%s; not removed", reason);
    else if (unlinkat(place->directory, place->name, 0) != 0)
        message_errno(place->shown, "cannot remove");
}
