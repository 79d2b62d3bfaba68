/* SPDX-License-Identifier: BSD-2-Clause */

/* Opens files, descriptors, memory and sources: by their index if they can be, or else as streams.
 */

#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#include "read.h"

struct input {
    int fd; /* -1 for a source. */
    bool owns_fd;
    zpz_source source;
    uint64_t position;     /* In the source, when it is read as a stream. */
    const uint8_t *memory; /* If the source reads that. */
    uint8_t buffer[];
};

static ptrdiff_t read_memory(void *handle, uint8_t *buffer, size_t size, uint64_t position)
{
    memcpy(buffer, ((const struct input *)handle)->memory + position, size);
    return (ptrdiff_t)size;
}

static ptrdiff_t read_descriptor(void *handle, uint8_t *buffer, size_t size, uint64_t position)
{
    return pread(((const struct input *)handle)->fd, buffer, size, (off_t)position);
}

/* For a file that a reader has opened. */
static zpz_source source_of(struct input *input, const zpz_reader *reader)
{
    return input->fd < 0 ? input->source : (zpz_source){read_descriptor, input, reader->coded_size};
}

static la_ssize_t read_source(struct input *input)
{
    uint64_t left = input->source.size - input->position;
    size_t size = left < PUMP_BUFFER_SIZE ? (size_t)left : PUMP_BUFFER_SIZE;
    ptrdiff_t count = size == 0 ? 0
                                : input->source.read_at(input->source.handle, input->buffer, size,
                                                        input->position);

    if (count < 0 || (size_t)count > size)
        return -1;
    input->position += (size_t)count;
    return count;
}

static la_ssize_t read_input(struct archive *archive, void *context, const void **data)
{
    struct input *input = context;
    la_ssize_t count = 0;

    *data = input->buffer;
    do
        count =
            input->fd < 0 ? read_source(input) : read(input->fd, input->buffer, PUMP_BUFFER_SIZE);
    while (count < 0 && input->fd >= 0 && errno == EINTR);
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

/* Whatever stands in the way, the stream decoder gives the good data and then says what it is. */
static bool open_index(zpz_reader *reader, const struct input *input, const zpz_options *given)
{
    zpz_options options = zpz_pump_options(given);

    if (options.input_size != ZPZ_SIZE_UNKNOWN || options.output_size != ZPZ_SIZE_UNKNOWN)
        return false;
    if (input->fd < 0)
        return zpz_reader_open(reader, &input->source, &options) == ZPZ_OK;
    return lseek(input->fd, 0, SEEK_CUR) == 0 &&
           zpz_reader_open_fd(reader, input->fd, &options) == ZPZ_OK;
}

static int open_input(struct archive *archive, struct input pattern, const zpz_options *options)
{
    struct input *input = malloc(sizeof *input + PUMP_BUFFER_SIZE);
    zpz_reader reader = {0};
    struct stat status;

    if (input == NULL) {
        if (pattern.owns_fd)
            close(pattern.fd);
        return refuse(archive, ENOMEM, "out of memory");
    }
    *input = pattern;
    if (pattern.memory != NULL)
        input->source.handle = input;
    if (pattern.fd >= 0 && fstat(pattern.fd, &status) == 0 && S_ISREG(status.st_mode))
        archive_read_extract_set_skip_file(archive, (la_int64_t)status.st_dev,
                                           (la_int64_t)status.st_ino);
    if (open_index(&reader, input, options))
        return zpz_adapter_open_indexed(archive, &reader, source_of(input, &reader), close_input,
                                        input);
    return zpz_adapter_open_stream(archive, input, NULL, read_input, close_input, input->fd,
                                   options);
}

/* Such a file is left to libarchive's own openers, which can skip and seek in it. */
static bool is_foreign_file(int fd, const zpz_options *options)
{
    uint8_t magic[ZPZ_DETECT_SIZE];
    struct stat status;

    if (fstat(fd, &status) != 0 || !S_ISREG(status.st_mode))
        return false;

    ssize_t count = pread(fd, magic, sizeof magic, lseek(fd, 0, SEEK_CUR));

    return count == sizeof magic && format_of(options, magic, sizeof magic) == ZPZ_FORMAT_UNKNOWN;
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
    return open_input(archive,
                      (struct input){.fd = -1,
                                     .source = {.read_at = read_memory, .size = size},
                                     .memory = buffer},
                      options);
}

int zpz_archive_read_open_source(struct archive *archive, const zpz_source *source,
                                 const zpz_options *options)
{
    if (source == NULL || source->read_at == NULL)
        return refuse(archive, EINVAL, "the source has no read_at");
    return open_input(archive, (struct input){.fd = -1, .source = *source}, options);
}
