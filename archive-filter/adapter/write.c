/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Writing through libarchive's client callbacks.
 *
 * libarchive drops the status of the close callback, but reports that of the last write. So the
 * stream is finished in that write, which shows by being shorter than a record. To keep it so, the
 * adapter takes over the record size and the padding.
 */

#include <zpz/archive.h>

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "idle_writer.h"

/* A prime near the usual size, so that hardly any archive ends with a whole record. */
#define RECORD_SIZE 10243

/* The coded side. The callbacks of this file take the whole of it as their client data. */
struct output {
    void *client_data;
    archive_open_callback *opener;
    archive_write_callback *write;
    archive_close_callback *closer;

    const char *path; /* Valid only while opening. */
    bool has_fd;
    int fd;

    uint8_t *memory;
    size_t capacity;
    size_t size;
    size_t *used;
};

struct writer {
    struct zpz_pump pump;
    struct output output;
    struct idle_writer idle;
    size_t record_size; /* As the program has set it; 0 for no records. */
    size_t padding_step;
    bool is_open;
    bool is_settled; /* The stream is finished, or libarchive knows of a failure. */
};

/* No public call leads from an archive to its client data, so this reaches the close callback. */
static _Thread_local bool close_is_checked;

static int fail(struct archive *archive, int error_number, const char *cause)
{
    archive_set_error(archive, error_number, "%s", cause);
    return ARCHIVE_FATAL;
}

static int write_coded(void *context, const void *data, size_t size)
{
    struct writer *writer = context;

    for (size_t done = 0; done < size;) {
        la_ssize_t count = writer->output.write(writer->pump.archive, writer->output.client_data,
                                                (const uint8_t *)data + done, size - done);

        if (count <= 0)
            return -1;
        done += (size_t)count;
    }
    return 0;
}

/* Padding is for tapes, and would only be compressed here. So it takes an explicit wish. */
static void take_over_padding(struct archive *archive, struct writer *writer)
{
    int step = archive_write_get_bytes_in_last_block(archive);

    if (step >= 0 && step != 1)
        writer->padding_step = step == 0 ? writer->record_size : (size_t)step;
    archive_write_set_bytes_in_last_block(archive, 1);
}

/* The options are checked before a file is touched. */
static int on_open(struct archive *archive, void *context)
{
    struct writer *writer = context;
    int status = zpz_pump_start(&writer->pump, ZPZ_ENCODE);

    if (status == ARCHIVE_OK && writer->output.opener != NULL)
        status = writer->output.opener(archive, writer->output.client_data);
    writer->is_open = status == ARCHIVE_OK;
    writer->idle = (struct idle_writer){.pump = &writer->pump, .fd = writer->output.fd};
    writer->padding_step = 1;
    take_over_padding(archive, writer);
    return status;
}

static int pad(struct writer *writer)
{
    static const uint8_t zeros[ZPZ_TAR_SECTOR_SIZE];
    size_t step = writer->padding_step;
    size_t size = (size_t)(writer->pump.stream.total_in % writer->record_size);
    size_t end = size == 0 ? 0 : size + (step - size % step) % step;
    int status = ARCHIVE_OK;

    end = end < writer->record_size ? end : writer->record_size;
    for (; size < end && status == ARCHIVE_OK; size += sizeof zeros)
        status = zpz_pump_write(&writer->pump, zeros,
                                end - size < sizeof zeros ? end - size : sizeof zeros);
    return status;
}

static int close_output(struct archive *archive, struct writer *writer)
{
    bool needs_closing = writer->is_open && writer->output.closer != NULL;

    writer->is_open = false;
    return needs_closing ? writer->output.closer(archive, writer->output.client_data) : ARCHIVE_OK;
}

static int finish(struct archive *archive, struct writer *writer)
{
    int status = zpz_idle_writer_stop(&writer->idle) ? ARCHIVE_OK : ARCHIVE_FATAL;

    writer->is_settled = true;
    if (status == ARCHIVE_OK && writer->record_size > 0)
        status = pad(writer);
    if (status == ARCHIVE_OK)
        status = zpz_pump_flush(&writer->pump, ZPZ_FINISH);
    if (close_output(archive, writer) < ARCHIVE_WARN && status == ARCHIVE_OK)
        return archive_errno(archive) == 0 ? fail(archive, EIO, "zpz: the close callback failed")
                                           : ARCHIVE_FATAL;
    return status;
}

static la_ssize_t on_write(struct archive *archive, void *context, const void *data, size_t size)
{
    struct writer *writer = context;
    int status = writer->output.has_fd ? zpz_idle_writer_write(&writer->idle, data, size)
                                       : zpz_pump_write(&writer->pump, data, size);

    take_over_padding(archive, writer); /* The wish may come after the archive is open. */
    if (status == ARCHIVE_OK && writer->record_size > 0 && size < RECORD_SIZE)
        status = finish(archive, writer);
    writer->is_settled |= status != ARCHIVE_OK;
    return status == ARCHIVE_OK ? (la_ssize_t)size : -1;
}

/* The error that is left behind is zpz_archive_write_close()'s sign. Nobody else would see it. */
static int on_close(struct archive *archive, void *context)
{
    struct writer *writer = context;
    bool was_settled = writer->is_settled;
    int status = writer->is_open ? finish(archive, writer) : ARCHIVE_OK;

    if (status != ARCHIVE_OK && !was_settled && !close_is_checked && archive_errno(archive) != 0)
        (void)fprintf(stderr, "libzpz-archive: the archive is incomplete: %s\n",
                      archive_error_string(archive));
    return status;
}

static int on_free(struct archive *archive, void *context)
{
    struct writer *writer = context;

    if (zpz_idle_writer_stop(&writer->idle))
        zpz_pump_end(&writer->pump);
    close_output(archive, writer);
    free(writer);
    return ARCHIVE_OK;
}

static int open_output(struct archive *archive, struct output output, bool is_own,
                       const zpz_options *options)
{
    /* This fails for an archive that is already open, which would never call on_free(). */
    if (archive_write_set_bytes_per_block(archive, archive_write_get_bytes_per_block(archive)) !=
        ARCHIVE_OK)
        return ARCHIVE_FATAL;
    if (output.write == NULL)
        return fail(archive, EINVAL, "zpz: there is no write callback");

    struct writer *writer = calloc(1, sizeof *writer);

    if (writer == NULL)
        return fail(archive, ENOMEM, "zpz: out of memory");
    writer->pump.archive = archive;
    writer->pump.options = zpz_pump_options(options);
    writer->pump.sink = write_coded;
    writer->pump.context = writer;
    writer->output = output;
    if (archive_write_get_bytes_per_block(archive) > 0) {
        writer->record_size = (size_t)archive_write_get_bytes_per_block(archive);
        archive_write_set_bytes_per_block(archive, RECORD_SIZE);
    }
    if (is_own)
        writer->output.client_data = &writer->output;
    return archive_write_open2(archive, writer, on_open, on_write, on_close, on_free);
}

int zpz_archive_write_open(struct archive *archive, void *client_data,
                           archive_open_callback *opener, archive_write_callback *writer,
                           archive_close_callback *closer, const zpz_options *options)
{
    struct output output = {
        .client_data = client_data, .opener = opener, .write = writer, .closer = closer};

    return open_output(archive, output, false, options);
}

int zpz_archive_write_close(struct archive *archive)
{
    close_is_checked = true;

    int status = archive_write_close(archive);

    close_is_checked = false;
    return status == ARCHIVE_OK && archive_errno(archive) != 0 ? ARCHIVE_FATAL : status;
}

/* Descriptors */

static int open_descriptor(struct archive *archive, void *context)
{
    struct output *output = context;
    struct stat status;

    if (output->path != NULL)
        output->fd = open(output->path, O_WRONLY | O_CREAT | O_TRUNC | O_CLOEXEC | O_NOCTTY, 0666);
    if (output->fd < 0 && output->path != NULL) {
        archive_set_error(archive, errno, "zpz: cannot open '%s'", output->path);
        return ARCHIVE_FATAL;
    }

    /* An archive must not swallow itself. */
    if (fstat(output->fd, &status) == 0 && S_ISREG(status.st_mode))
        archive_write_set_skip_file(archive, (la_int64_t)status.st_dev, (la_int64_t)status.st_ino);
    return ARCHIVE_OK;
}

static la_ssize_t write_descriptor(struct archive *archive, void *context, const void *data,
                                   size_t size)
{
    ssize_t count = 0;

    do
        count = write(((const struct output *)context)->fd, data, size);
    while (count < 0 && errno == EINTR);
    if (count < 0)
        archive_set_error(archive, errno, "cannot write: %s", strerror(errno));
    return count;
}

static int close_descriptor(struct archive *archive, void *context)
{
    if (close(((const struct output *)context)->fd) == 0 || archive_errno(archive) != 0)
        return ARCHIVE_OK;
    return fail(archive, errno, "zpz: cannot close the file");
}

int zpz_archive_write_open_fd(struct archive *archive, int fd, const zpz_options *options)
{
    struct output output = {
        .opener = open_descriptor, .write = write_descriptor, .has_fd = true, .fd = fd};

    return open_output(archive, output, true, options);
}

int zpz_archive_write_open_filename(struct archive *archive, const char *path,
                                    const zpz_options *options)
{
    struct output output = {.opener = open_descriptor,
                            .write = write_descriptor,
                            .closer = close_descriptor,
                            .path = path,
                            .has_fd = true};

    if (path == NULL || *path == '\0')
        return zpz_archive_write_open_fd(archive, STDOUT_FILENO, options);
    return open_output(archive, output, true, options);
}

/* Memory */

static la_ssize_t write_memory(struct archive *archive, void *context, const void *data,
                               size_t size)
{
    struct output *output = context;

    if (size > output->capacity - output->size)
        return fail(archive, ENOMEM, "the buffer is full");
    memcpy(output->memory + output->size, data, size);
    output->size += size;
    if (output->used != NULL)
        *output->used = output->size;
    return (la_ssize_t)size;
}

int zpz_archive_write_open_memory(struct archive *archive, void *buffer, size_t size, size_t *used,
                                  const zpz_options *options)
{
    struct output output = {
        .write = write_memory, .memory = buffer, .capacity = size, .used = used};

    if (used != NULL)
        *used = 0;
    return open_output(archive, output, true, options);
}
