/* SPDX-License-Identifier: BSD-2-Clause */

/* Reading through libarchive's client callbacks. */

#include <zpz/archive.h>

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "../zpz_pump.h"

struct reader {
    struct zpz_pump pump;
    bool is_started;
    bool passes_through;

    /* The coded side. */
    void *client_data;
    archive_open_callback *opener;
    archive_read_callback *read;
    archive_close_callback *closer;

    /* The bytes that were looked at, and the rest of the piece that they came in. */
    uint8_t magic[ZPZ_DETECT_SIZE];
    size_t magic_size;
    const uint8_t *piece;
    size_t piece_size;
    bool ended;
};

/* No public call leads from an archive to its client data, so this reaches the close callback. */
static _Thread_local bool closing_strictly;

static la_ssize_t next_coded(void *context, const void **data)
{
    struct reader *reader = context;
    size_t *held = reader->magic_size > 0 ? &reader->magic_size : &reader->piece_size;
    size_t size = *held;

    if (size == 0)
        return reader->ended ? 0 : reader->read(reader->pump.archive, reader->client_data, data);
    *data = reader->magic_size > 0 ? reader->magic : reader->piece;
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
        reader->piece = data;
        reader->piece_size = (size_t)count;
        for (; reader->magic_size < sizeof reader->magic && reader->piece_size > 0;
             reader->piece_size--)
            reader->magic[reader->magic_size++] = *reader->piece++;
    }
    return true;
}

static zpz_format format_of(const zpz_options *options, const uint8_t *magic, size_t size)
{
    return options != NULL && options->format != ZPZ_FORMAT_ZPZ ? options->format
                                                                : zpz_detect(magic, size);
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
    uint64_t reach = closing_strictly ? UINT64_MAX : PUMP_TAIL_MAX;
    int status = reader->is_started ? zpz_pump_check_tail(&reader->pump, reach) : ARCHIVE_OK;
    int closed = reader->closer == NULL ? ARCHIVE_OK : reader->closer(archive, reader->client_data);

    zpz_end(&reader->pump.stream);
    free(reader);
    return closed < status ? closed : status;
}

static int refuse(struct archive *archive, int error_number, const char *cause)
{
    archive_set_error(archive, error_number, "zpz: %s", cause);
    return ARCHIVE_FATAL;
}

int zpz_archive_read_open(struct archive *archive, void *client_data, archive_open_callback *opener,
                          archive_read_callback *reader, archive_close_callback *closer,
                          const zpz_options *options)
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
    state->client_data = client_data;
    state->opener = opener;
    state->read = reader;
    state->closer = closer;
    return archive_read_open(archive, state, on_open, on_read, on_close);
}

int zpz_archive_read_close(struct archive *archive)
{
    closing_strictly = true;

    int status = archive_read_close(archive);

    closing_strictly = false;
    return status;
}

/* Descriptors and memory */

/* For a descriptor, a buffer follows this. */
struct input {
    int fd; /* -1 for memory. */
    bool owns_fd;
    const void *memory;
    size_t size;
};

static la_ssize_t read_input(struct archive *archive, void *context, const void **data)
{
    struct input *input = context;
    la_ssize_t count = (la_ssize_t)input->size;

    *data = input->fd < 0 ? input->memory : input + 1;
    input->size = 0;
    if (input->fd < 0)
        return count;
    do
        count = read(input->fd, input + 1, PUMP_BUFFER_SIZE);
    while (count < 0 && errno == EINTR);
    if (count < 0)
        archive_set_error(archive, errno, "zpz: cannot read");
    return count;
}

static int close_input(struct archive *archive, void *context)
{
    struct input *input = context;

    (void)archive;
    if (input->owns_fd)
        close(input->fd);
    free(input);
    return ARCHIVE_OK;
}

static int open_input(struct archive *archive, struct input pattern, const zpz_options *options)
{
    struct input *input = malloc(sizeof *input + (pattern.fd < 0 ? 0 : PUMP_BUFFER_SIZE));
    struct stat status;

    if (input == NULL) {
        if (pattern.owns_fd)
            close(pattern.fd);
        return refuse(archive, ENOMEM, "out of memory");
    }
    *input = pattern;
    if (pattern.fd >= 0 && fstat(pattern.fd, &status) == 0 && S_ISREG(status.st_mode))
        archive_read_extract_set_skip_file(archive, (la_int64_t)status.st_dev,
                                           (la_int64_t)status.st_ino);
    return zpz_archive_read_open(archive, input, NULL, read_input, close_input, options);
}

/* Such a file is left to libarchive's own openers, which can skip and seek in it. */
static bool is_foreign_file(int fd, const zpz_options *options)
{
    uint8_t magic[ZPZ_DETECT_SIZE];
    struct stat status;

    if (fstat(fd, &status) != 0 || !S_ISREG(status.st_mode))
        return false;

    ssize_t count = pread(fd, magic, sizeof magic, lseek(fd, 0, SEEK_CUR));

    return count >= 0 && format_of(options, magic, (size_t)count) == ZPZ_FORMAT_UNKNOWN;
}

int zpz_archive_read_open_fd(struct archive *archive, int fd, const zpz_options *options)
{
    if (fd < 0 || is_foreign_file(fd, options))
        return archive_read_open_fd(archive, fd, PUMP_BUFFER_SIZE);
    return open_input(archive, (struct input){.fd = fd}, options);
}

int zpz_archive_read_open_filename(struct archive *archive, const char *path,
                                   const zpz_options *options)
{
    if (path == NULL || *path == '\0')
        return zpz_archive_read_open_fd(archive, STDIN_FILENO, options);

    int fd = open(path, O_RDONLY | O_CLOEXEC | O_NOCTTY);

    if (fd < 0) {
        archive_set_error(archive, errno, "zpz: cannot open '%s'", path);
        return ARCHIVE_FATAL;
    }
    if (!is_foreign_file(fd, options))
        return open_input(archive, (struct input){.fd = fd, .owns_fd = true}, options);
    close(fd);
    return archive_read_open_filename(archive, path, PUMP_BUFFER_SIZE);
}

int zpz_archive_read_open_memory(struct archive *archive, const void *buffer, size_t size,
                                 const zpz_options *options)
{
    if (format_of(options, buffer, size) == ZPZ_FORMAT_UNKNOWN)
        return archive_read_open_memory(archive, buffer, size);
    return open_input(archive, (struct input){.fd = -1, .memory = buffer, .size = size}, options);
}
