/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Passing on data that is not compressed. Zeros after a stream are padding, unless other data
 * follows them.
 */

#include "operations/plain_data.h"

#include <string.h>

/* Each record starts with it. A stream's second record starts within so many bytes. */
static const uint8_t marker[] = {0x8F, 0xFA, 0xF0, 0xDA};
#define MARKER_REACH 32

static bool copy_rest(struct source *source, struct range_writer *writer)
{
    bool copied = true;

    while (copied && source->available > 0 && !range_writer_is_done(writer))
        copied =
            range_writer_write(writer, source->data, source->available) && source_refill(source);
    return copied;
}

/* Leaves the first bytes after the zeros available, if there are any. */
static bool pass_zeros(struct source *source, uint64_t *count)
{
    for (*count = 0; source->available == 0 ? !source->ended : *source->data == 0;) {
        if (source->available == 0 && !source_refill(source))
            return false;
        for (; source->available > 0 && *source->data == 0; source->available--, source->data++)
            ++*count;
    }
    return source_gather(source, MARKER_REACH);
}

/* The start of a magic, or of a stream that is damaged or too new, must not pass for other data. */
static bool starts_stream(const struct source *source)
{
    uint8_t byte = 0;
    size_t size = 0;

    for (size_t at = 0;
         at + sizeof marker <= source->available && at + sizeof marker <= MARKER_REACH; at++)
        if (memcmp(source->data + at, marker, sizeof marker) == 0)
            return true;
    return zpz_decompress(&byte, &size, source->data,
                          source->available < ZPZ_DETECT_SIZE ? source->available : ZPZ_DETECT_SIZE,
                          NULL, NULL) != ZPZ_E_FORMAT &&
           *source->data == marker[0];
}

bool plain_data_copy(const struct settings *settings, struct source *source, struct sink *sink)
{
    struct range_writer writer = range_writer_open(settings, source->place.shown, sink);
    bool copied = copy_rest(source, &writer);

    return sink_finish(sink) && copied;
}

zpz_status plain_data_copy_after_stream(struct source *source, struct range_writer *writer)
{
    uint64_t zeros = 0;

    if (!pass_zeros(source, &zeros))
        return ZPZ_E_IO;
    if (source->available == 0)
        return ZPZ_STREAM_END;
    if (starts_stream(source))
        return ZPZ_OK;
    return range_writer_write_zeros(writer, zeros) && copy_rest(source, writer) ? ZPZ_STREAM_END
                                                                                : ZPZ_E_IO;
}
