/* SPDX-License-Identifier: BSD-2-Clause */

/* Reading through libarchive's client callbacks. */

#include "read.h"

#include <errno.h>
#include <stdlib.h>

struct reader {
    struct zpz_pump pump;
    bool is_started;
    bool passes_through;

    /* The coded side. */
    void *client_data;
    archive_open_callback *opener;
    archive_read_callback *read;
    archive_close_callback *closer;

    /* The bytes that were looked at, and the rest of the span that they came in. */
    uint8_t magic[ZPZ_DETECT_SIZE];
    size_t magic_size;
    const uint8_t *span;
    size_t span_size;
    bool ended;
};

/* No public call leads from an archive to its client data, so this reaches the close callback. */
static _Thread_local bool closing_strictly;

bool zpz_adapter_is_closing_strictly(void)
{
    return closing_strictly;
}

static la_ssize_t next_coded(void *context, const void **data)
{
    struct reader *reader = context;
    size_t *held = reader->magic_size > 0 ? &reader->magic_size : &reader->span_size;
    size_t size = *held;

    if (size == 0)
        return reader->ended ? 0 : reader->read(reader->pump.archive, reader->client_data, data);
    *data = reader->magic_size > 0 ? reader->magic : reader->span;
    *held = 0;
    return (la_ssize_t)size;
}

static bool gather_magic(struct reader *reader)
{
    while (reader->magic_size < sizeof reader->magic && !reader->ended) {
        const void *data = NULL;
        la_ssize_t count = reader->read(reader->pump.archive, reader->client_data, &data);

        if (count < 0)
            return false;
        reader->ended = count == 0;
        reader->span = data;
        reader->span_size = (size_t)count;
        for (; reader->magic_size < sizeof reader->magic && reader->span_size > 0;
             reader->span_size--)
            reader->magic[reader->magic_size++] = *reader->span++;
    }
    return true;
}

static int on_open(struct archive *archive, void *context)
{
    struct reader *reader = context;
    zpz_options *options = &reader->pump.options;
    int status = reader->opener == NULL ? ARCHIVE_OK : reader->opener(archive, reader->client_data);

    if (status != ARCHIVE_OK)
        return status;
    if (!gather_magic(reader))
        return ARCHIVE_FATAL;
    options->format = format_of(options, reader->magic, reader->magic_size);
    reader->passes_through = options->format == ZPZ_FORMAT_UNKNOWN;
    reader->is_started = !reader->passes_through;
    return reader->passes_through ? ARCHIVE_OK : zpz_pump_start(&reader->pump, ZPZ_DECODE);
}

static la_ssize_t on_read(struct archive *archive, void *context, const void **data)
{
    struct reader *reader = context;

    (void)archive;
    return reader->passes_through ? next_coded(reader, data) : zpz_pump_read(&reader->pump, data);
}

static int on_close(struct archive *archive, void *context)
{
    struct reader *reader = context;
    int status = reader->is_started ? zpz_pump_check_tail(&reader->pump, closing_strictly,
                                                          archive_filter_bytes(archive, -1))
                                    : ARCHIVE_OK;
    int closed = reader->closer == NULL ? ARCHIVE_OK : reader->closer(archive, reader->client_data);

    zpz_pump_end(&reader->pump);
    free(reader);
    return closed < status ? closed : status;
}

int zpz_adapter_open_stream(struct archive *archive, void *client_data,
                            archive_open_callback *opener, archive_read_callback *reader,
                            archive_close_callback *closer, int fd, const zpz_options *options)
{
    /* This fails for an archive that is already open, which would never call on_close(). */
    int status = archive_read_set_read_callback(archive, on_read);
    struct reader *state = status == ARCHIVE_OK && reader != NULL ? calloc(1, sizeof *state) : NULL;

    if (state == NULL) {
        if (closer != NULL)
            closer(archive, client_data);
        if (status != ARCHIVE_OK)
            return status;
        return reader == NULL ? refuse(archive, EINVAL, "there is no read callback")
                              : refuse(archive, ENOMEM, "out of memory");
    }
    state->pump.archive = archive;
    state->pump.options = zpz_pump_options(options);
    state->pump.source = next_coded;
    state->pump.context = state;
    state->pump.source_fd = fd;
    state->client_data = client_data;
    state->opener = opener;
    state->read = reader;
    state->closer = closer;
    return archive_read_open(archive, state, on_open, on_read, on_close);
}

int zpz_archive_read_open(struct archive *archive, void *client_data, archive_open_callback *opener,
                          archive_read_callback *reader, archive_close_callback *closer,
                          const zpz_options *options)
{
    return zpz_adapter_open_stream(archive, client_data, opener, reader, closer, -1, options);
}

int zpz_archive_read_close(struct archive *archive)
{
    closing_strictly = true;

    int status = archive_read_close(archive);

    closing_strictly = false;
    return status;
}
