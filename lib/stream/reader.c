/* SPDX-License-Identifier: BSD-2-Clause */

/* The entry points of <zpz/reader.h>. */

#include <errno.h>

#include "container/container.h"
#include "container/seek/block_check.h"
#include "container/seek/tar_lookup.h"
#include "stream/formats.h"
#include "support/system/descriptor.h"

struct zpz_reader_state {
    struct zpz_allocator allocator;
    int fd;
    zpz_source memory;
    uint64_t offset;
    uint64_t end;
    bool is_selected;
    uint64_t output_room;
    uint64_t own_memory;      /* What counts against the limit beside the decoder's. */
    struct zpz_fault verdict; /* An error of reading, until the next seek. */
    struct zpz_seek_decoder seeker;
    struct zpz_tar_lookup tar;
};

static uint64_t less_own_memory(const struct zpz_reader_state *state, uint64_t limit)
{
    if (limit == ZPZ_NO_LIMIT)
        return limit;
    return limit > state->own_memory ? limit - state->own_memory : 0;
}

static struct zpz_fault read_index(struct zpz_reader_state *state, zpz_options options)
{
    struct zpz_seek_decoder *seeker = &state->seeker;

    state->own_memory = sizeof *state;

    struct zpz_fault fault = zpz_file_index_read(&seeker->index, &seeker->source, &state->allocator,
                                                 less_own_memory(state, options.memory_limit));

    if (fault.status != ZPZ_OK)
        return fault;
    state->own_memory += seeker->index.entries.capacity;
    state->end = seeker->index.decoded_size;
    state->output_room = options.output_limit;
    options.memory_limit = less_own_memory(state, options.memory_limit);
    zpz_seek_decoder_init(seeker, options, &state->allocator);
    return NO_FAULT;
}

/* The handle is a source whose own handle is the data. */
static ptrdiff_t read_memory(void *handle, uint8_t *buffer, size_t size, uint64_t position)
{
    const zpz_source *memory = handle;

    if (position >= memory->size)
        return 0;
    size = clamp_size(size, memory->size - position);
    memcpy(buffer, (const uint8_t *)memory->handle + position, size);
    return (ptrdiff_t)size;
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
    if (options.memory_limit < sizeof(struct zpz_reader_state))
        return memory_limit_fault(sizeof(struct zpz_reader_state));

    struct zpz_reader_state *state = zpz_allocate_zeroed(&allocator, sizeof *state);

    if (state == NULL)
        return MEMORY_FAULT;
    reader->state = state;
    state->allocator = allocator;
    state->fd = fd;
    state->seeker.source = *source;
    if (source->read_at == zpz_read_descriptor)
        state->seeker.source.handle = &state->fd;
    state->memory = *source;
    if (source->read_at == read_memory)
        state->seeker.source.handle = &state->memory;
    return read_index(state, options);
}

static zpz_status report(zpz_reader *reader, struct zpz_fault fault)
{
    uint64_t own_memory = reader->state == NULL ? 0 : reader->state->own_memory;

    reader->msg = fault.msg;
    reader->memory_wanted = fault.memory_wanted == 0 ? 0 : fault.memory_wanted + own_memory;
    return fault.status;
}

static zpz_status conclude(zpz_reader *reader, struct zpz_fault fault)
{
    int cause = errno;

    report(reader, fault);
    if (fault.status == ZPZ_OK) {
        const struct zpz_seek_decoder *seeker = &reader->state->seeker;

        reader->coded_size = seeker->source.size;
        reader->decoded_size = seeker->index.decoded_size;
        reader->stream_count = seeker->index.stream_count;
        reader->block_count = index_count(&seeker->index);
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

zpz_status zpz_reader_open_memory(zpz_reader *reader, const uint8_t *data, size_t size,
                                  const zpz_options *options)
{
    zpz_source source = {read_memory, (void *)data, size};

    return zpz_reader_open(reader, data == NULL && size > 0 ? NULL : &source, options);
}

zpz_status zpz_reader_open_fd(zpz_reader *reader, int fd, const zpz_options *options)
{
    if (reader == NULL)
        return ZPZ_E_USAGE;
    clear(reader);

    zpz_source source = {.read_at = zpz_read_descriptor};

    return conclude(reader, zpz_descriptor_size(fd, &source.size)
                                ? start(reader, &source, fd, options)
                                : fault_of(ZPZ_E_IO, "the input is not seekable"));
}

static zpz_status refuse(zpz_reader *reader, const char *complaint)
{
    if (reader == NULL)
        return ZPZ_E_USAGE;
    return report(reader, fault_of(ZPZ_E_USAGE,
                                   reader->state == NULL ? "the reader is not open" : complaint));
}

static bool is_open(const zpz_reader *reader)
{
    return reader != NULL && reader->state != NULL;
}

static size_t size_within_end(const struct zpz_reader_state *state, size_t size)
{
    return state->offset < state->end ? clamp_size(size, state->end - state->offset) : 0;
}

/* A table of tar headers must not be why a block is refused. */
static struct zpz_fault decode(struct zpz_reader_state *state, struct zpz_io *io)
{
    const size_t size = io->out_size;

    for (;;) {
        struct zpz_fault fault =
            zpz_seek_decoder_read(&state->seeker, state->offset + (size - io->out_size),
                                  state->is_selected ? state->end : 0, io);

        if (fault.status != ZPZ_E_LIMIT || !zpz_tar_lookup_end(&state->tar, &state->seeker))
            return fault;
    }
}

static struct zpz_fault read_on(struct zpz_reader_state *state, uint8_t *buffer, size_t size,
                                size_t *count)
{
    struct zpz_seek_decoder *seeker = &state->seeker;
    size_t wanted = size_within_end(state, size);
    size_t allowed = clamp_size(wanted, state->output_room);
    struct zpz_io io = {.out_size = allowed};

    io.out = buffer;

    struct zpz_fault fault = decode(state, &io);

    *count = allowed - io.out_size;
    state->offset += *count;
    state->output_room -= *count;
    if (fault.status != ZPZ_OK)
        return fault;
    if (allowed < wanted)
        return OUTPUT_FAULT;
    if (wanted < size && state->offset == seeker->index.decoded_size)
        fault = zpz_seek_decoder_finish(seeker);
    return fault.status == ZPZ_OK && wanted < size ? STREAM_END : fault;
}

zpz_status zpz_reader_read(zpz_reader *reader, uint8_t *buffer, size_t size, size_t *count)
{
    if (count != NULL)
        *count = 0;
    if (!is_open(reader) || count == NULL || (buffer == NULL && size > 0))
        return refuse(reader, "the buffer or the count is NULL");

    struct zpz_reader_state *state = reader->state;

    if (state->verdict.status >= 0)
        state->verdict = read_on(state, buffer, size, count);
    if (state->verdict.status == ZPZ_E_IO)
        errno = state->seeker.read_error;
    reader->offset = state->offset;
    return report(reader, state->verdict);
}

size_t zpz_reader_read_tar_headers(zpz_reader *reader, uint8_t *buffer, size_t size)
{
    if (!is_open(reader) || buffer == NULL || reader->state->verdict.status < 0)
        return 0;

    struct zpz_reader_state *state = reader->state;
    size_t count = clamp_size(size_within_end(state, size), state->output_room);

    if (count > 0)
        count = zpz_tar_look_up(&state->tar, &state->seeker, state->offset, buffer, count);
    reader->offset = state->offset += count;
    state->output_room -= count;
    return count;
}

zpz_status zpz_reader_seek(zpz_reader *reader, uint64_t offset)
{
    if (!is_open(reader))
        return refuse(reader, NULL);

    struct zpz_reader_state *state = reader->state;

    reader->offset = state->offset = offset;
    state->end = state->seeker.index.decoded_size;
    state->is_selected = false;
    state->verdict = NO_FAULT;
    return report(reader, NO_FAULT);
}

zpz_status zpz_reader_select(zpz_reader *reader, uint64_t offset, uint64_t length)
{
    zpz_status status = zpz_reader_seek(reader, offset);

    if (status == ZPZ_OK) {
        struct zpz_reader_state *state = reader->state;

        state->is_selected = true;
        if (offset < state->end && length < state->end - offset)
            state->end = offset + length;
    }
    return status;
}

zpz_status zpz_reader_block(zpz_reader *reader, uint64_t number, zpz_block *block)
{
    if (!is_open(reader) || block == NULL)
        return refuse(reader, "the block is NULL");

    const struct zpz_seek_decoder *seeker = &reader->state->seeker;

    if (number >= index_count(&seeker->index))
        return refuse(reader, "there is no block of that number");
    return report(reader,
                  zpz_file_index_describe(&seeker->index, &seeker->source, (size_t)number, block));
}

zpz_status zpz_reader_check_block(zpz_reader *reader, uint64_t number)
{
    if (!is_open(reader) || number >= index_count(&reader->state->seeker.index))
        return refuse(reader, "there is no block of that number");

    const struct zpz_seek_decoder *seeker = &reader->state->seeker;

    return report(reader,
                  zpz_check_coded_block(&index_entries(&seeker->index)[number], &seeker->source));
}

zpz_status zpz_reader_set_reference(zpz_reader *reader, const zpz_source *reference)
{
    if (!is_open(reader) || !is_reference(reference))
        return refuse(reader, BAD_REFERENCE);

    struct zpz_reader_state *state = reader->state;

    state->seeker.is_positioned = false;
    if (state->verdict.status == ZPZ_E_REFERENCE)
        state->verdict = NO_FAULT;
    return report(reader, zpz_container_decoder_set_reference(&state->seeker.decoder, reference));
}

zpz_status zpz_reader_set_dictionary(zpz_reader *reader, const uint8_t *dictionary, size_t size)
{
    if (!is_open(reader) || dictionary == NULL)
        return refuse(reader, "the dictionary is NULL");

    struct zpz_reader_state *state = reader->state;

    state->seeker.dictionary = dictionary;
    state->seeker.dictionary_size = size;
    if (state->verdict.status == ZPZ_E_DICTIONARY)
        state->verdict = NO_FAULT;
    return report(reader, NO_FAULT);
}

zpz_status zpz_reader_set_window_store(zpz_reader *reader, const zpz_window_store *store)
{
    if (!is_open(reader))
        return refuse(reader, NULL);

    const char *complaint =
        zpz_decoder_window_set_store(&reader->state->seeker.decoder.window, store);

    return complaint == NULL ? report(reader, NO_FAULT) : refuse(reader, complaint);
}

zpz_status zpz_reader_allow_window_file(zpz_reader *reader)
{
    if (!is_open(reader))
        return refuse(reader, NULL);
    reader->state->seeker.decoder.window.ring.allows_file = true;
    return report(reader, NO_FAULT);
}

void zpz_reader_close(zpz_reader *reader)
{
    if (reader == NULL || reader->state == NULL)
        return;

    struct zpz_allocator allocator = reader->state->allocator;

    zpz_tar_lookup_end(&reader->state->tar, &reader->state->seeker);
    zpz_seek_decoder_end(&reader->state->seeker);
    zpz_buffer_release(&reader->state->seeker.index.entries, &allocator);
    zpz_release(&allocator, reader->state, sizeof *reader->state);
    reader->state = NULL;
}
