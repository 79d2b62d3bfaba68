/* SPDX-License-Identifier: BSD-2-Clause */

/* The entry points of <zpz/reader.h>. */

#include <errno.h>
#include <sys/stat.h>
#include <unistd.h>

#include "container/catalog.h"
#include "stream/formats.h"

struct zpz_reader_state {
    struct zpz_allocator allocator;
    zpz_source source;
    int fd;
    struct zpz_catalog catalog;
};

static ptrdiff_t read_descriptor(void *handle, uint8_t *buffer, size_t size, uint64_t position)
{
    ssize_t count = 0;

    do
        count = pread(*(const int *)handle, buffer, size, (off_t)position);
    while (count < 0 && errno == EINTR);
    return count;
}

static struct zpz_fault start(zpz_reader *reader, const zpz_source *source, int fd,
                              const zpz_options *given)
{
    struct zpz_allocator allocator = {reader->alloc, reader->free, reader->opaque};
    zpz_options options;
    const char *complaint = zpz_options_resolve(&options, given, ZPZ_DECODE);

    if (source == NULL || source->read_at == NULL)
        complaint = "the source has no read_at";
    if ((reader->alloc == NULL) != (reader->free == NULL))
        complaint = ONE_HOOK;
    if (complaint != NULL)
        return fault_of(ZPZ_E_USAGE, complaint);
    if (options.format != ZPZ_FORMAT_ZPZ)
        return fault_of(ZPZ_E_UNSUPPORTED, "only the .zpz format has an index");

    struct zpz_reader_state *state = zpz_allocate(&allocator, sizeof *state);

    if (state == NULL)
        return MEMORY_FAULT;
    reader->state = state;
    *state = (struct zpz_reader_state){.allocator = allocator, .source = *source, .fd = fd};
    if (source->read_at == read_descriptor)
        state->source.handle = &state->fd;
    return zpz_catalog_read(&state->catalog, &state->source, &state->allocator,
                            options.memory_limit - clamp_size(sizeof *state, options.memory_limit));
}

static zpz_status conclude(zpz_reader *reader, struct zpz_fault fault)
{
    int cause = errno;

    reader->msg = fault.msg;
    if (fault.status == ZPZ_OK) {
        reader->coded_size = reader->state->source.size;
        reader->decoded_size = reader->state->catalog.decoded_size;
        reader->stream_count = reader->state->catalog.stream_count;
        reader->block_count = catalog_count(&reader->state->catalog);
    } else {
        zpz_reader_close(reader);
    }
    errno = cause;
    return fault.status;
}

static void clear(zpz_reader *reader)
{
    *reader = (zpz_reader){.alloc = reader->alloc, .free = reader->free, .opaque = reader->opaque};
}

zpz_status zpz_reader_open(zpz_reader *reader, const zpz_source *source, const zpz_options *options)
{
    if (reader == NULL)
        return ZPZ_E_USAGE;
    clear(reader);
    return conclude(reader, start(reader, source, -1, options));
}

/* A device tells its size only to lseek. */
static off_t size_of(int fd)
{
    struct stat status;

    if (fstat(fd, &status) == 0 && S_ISREG(status.st_mode))
        return status.st_size;

    off_t position = lseek(fd, 0, SEEK_CUR);
    off_t size = position < 0 ? -1 : lseek(fd, 0, SEEK_END);

    return size < 0 || lseek(fd, position, SEEK_SET) < 0 ? -1 : size;
}

zpz_status zpz_reader_open_fd(zpz_reader *reader, int fd, const zpz_options *options)
{
    if (reader == NULL)
        return ZPZ_E_USAGE;
    clear(reader);

    off_t size = size_of(fd);
    zpz_source source = {.read_at = read_descriptor, .size = (uint64_t)size};

    return conclude(reader, size < 0 ? fault_of(ZPZ_E_IO, "the input is not seekable")
                                     : start(reader, &source, fd, options));
}

void zpz_reader_close(zpz_reader *reader)
{
    if (reader == NULL || reader->state == NULL)
        return;

    struct zpz_allocator allocator = reader->state->allocator;

    zpz_buffer_release(&reader->state->catalog.entries, &allocator);
    zpz_release(&allocator, reader->state, sizeof *reader->state);
    reader->state = NULL;
}
