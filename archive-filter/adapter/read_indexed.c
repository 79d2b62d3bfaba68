/* SPDX-License-Identifier: BSD-2-Clause */

/* Reading through a zpz_reader, which lets libarchive skip and seek. */

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>

#include "read.h"

/* After a jump, libarchive may want only a header. Reads then double, up to the buffer's size. */
#define FIRST_READ_SIZE ((size_t)4096)

struct indexed {
    zpz_reader reader;
    zpz_source source; /* The reader's. */
    archive_close_callback *closer;
    void *client_data;

    size_t read_size;
    bool expects_header;
    bool has_sought;
    uint64_t padding_start;

    /* A failure is kept, since libarchive overwrites and clears its errors. */
    const char *failure;
    int error_number;
    bool may_be_mended;

    uint8_t buffer[PUMP_BUFFER_SIZE];
};

static size_t decode(struct indexed *file)
{
    size_t count = 0;
    zpz_status status = zpz_reader_read(&file->reader, file->buffer, file->read_size, &count);

    if (status < 0 && count == 0) {
        file->error_number = zpz_pump_error_number(status);
        file->failure = file->reader.msg;
        file->may_be_mended = status == ZPZ_E_DATA && zpz_source_has_parity(&file->source);
    }
    if (file->read_size < sizeof file->buffer)
        file->read_size *= 2;
    return count;
}

/* A listing reads headers and skips all else, and so never has a block decoded. */
static la_ssize_t on_read(struct archive *archive, void *context, const void **data)
{
    struct indexed *file = context;
    size_t count = 0;

    *data = file->buffer;
    if (file->failure == NULL && file->expects_header)
        count = zpz_reader_read_tar_headers(&file->reader, file->buffer, sizeof file->buffer);
    file->expects_header = count > 0;
    if (file->failure == NULL && count == 0)
        count = decode(file);
    note_padding(&file->padding_start, file->reader.offset - count, file->buffer, count);
    if (file->failure == NULL)
        return (la_ssize_t)count;
    archive_set_error(archive, file->error_number, "%s%s", zpz_pump_prefix(file->may_be_mended),
                      file->failure);
    return ARCHIVE_FATAL;
}

static uint64_t bytes_left(const zpz_reader *reader)
{
    return reader->offset < reader->decoded_size ? reader->decoded_size - reader->offset : 0;
}

static void jump(struct indexed *file, uint64_t offset)
{
    zpz_reader_seek(&file->reader, offset);
    file->padding_start = offset;
    file->expects_header = true;
    file->read_size = FIRST_READ_SIZE;
}

static la_int64_t on_skip(struct archive *archive, void *context, la_int64_t request)
{
    struct indexed *file = context;
    uint64_t left = bytes_left(&file->reader);
    uint64_t count = (uint64_t)request < left ? (uint64_t)request : left;

    (void)archive;
    jump(file, file->reader.offset + count);
    return (la_int64_t)count;
}

static la_int64_t on_seek(struct archive *archive, void *context, la_int64_t distance, int whence)
{
    struct indexed *file = context;
    uint64_t origin = whence == SEEK_END ? file->reader.decoded_size : file->reader.offset;
    uint64_t offset = (whence == SEEK_SET ? 0 : origin) + (uint64_t)distance;

    if (offset > INT64_MAX)
        return refuse(archive, EINVAL, "a seek leads out of the data");
    file->has_sought = true;
    jump(file, offset);
    return (la_int64_t)offset;
}

/* A format that seeks may stop anywhere. Its end records were checked with the index. */
static bool must_read_on(struct archive *archive, const struct indexed *file)
{
    if (file->failure != NULL)
        return true;
    if (file->has_sought)
        return bytes_left(&file->reader) == 0;
    return zpz_adapter_is_closing_strictly() ||
           (bytes_left(&file->reader) <= PADDING_MAX &&
            was_read_through(archive, archive_filter_bytes(archive, -1), file->padding_start));
}

static int check_tail(struct archive *archive, struct indexed *file)
{
    const void *data = NULL;
    la_ssize_t count = 1;

    while (count > 0 && must_read_on(archive, file))
        count = on_read(archive, file, &data);
    return count < 0 ? ARCHIVE_FATAL : ARCHIVE_OK;
}

static int on_close(struct archive *archive, void *context)
{
    struct indexed *file = context;
    int status = check_tail(archive, file);

    zpz_reader_close(&file->reader);
    file->closer(archive, file->client_data);
    free(file);
    return status;
}

int zpz_adapter_open_indexed(struct archive *archive, zpz_reader *reader, zpz_source source,
                             archive_close_callback *closer, void *client_data)
{
    /* This fails for an archive that is already open, which would never call on_close(). */
    int status = archive_read_set_read_callback(archive, on_read);
    struct indexed *file = status == ARCHIVE_OK ? calloc(1, sizeof *file) : NULL;

    if (file == NULL) {
        zpz_reader_close(reader);
        closer(archive, client_data);
        return status != ARCHIVE_OK ? status : refuse(archive, ENOMEM, "out of memory");
    }
    file->reader = *reader;
    file->source = source;
    zpz_reader_allow_window_file(&file->reader);
    file->closer = closer;
    file->client_data = client_data;
    jump(file, 0);
    archive_read_set_seek_callback(archive, on_seek);
    return archive_read_open2(archive, file, NULL, on_read, on_skip, on_close);
}
