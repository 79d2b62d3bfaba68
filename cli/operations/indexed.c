/* SPDX-License-Identifier: BSD-2-Clause */

/* Opens a reader, and decodes ranges, shares and members with it. */

#include "operations/indexed.h"

#include "files/member_writer.h"
#include "files/reference.h"
#include "files/tuning.h"
#include "operations/repair_advice.h"
#include "report/message.h"

static uint8_t output[IO_BUFFER_SIZE];

bool indexed_is_possible(const struct settings *settings, const struct source *source)
{
    /* Standard input may be a file that another program has read part of. */
    return source->size == (uint64_t)source->status.st_size && !settings->single_stream &&
           tuning_input_format(settings, source) == ZPZ_FORMAT_ZPZ;
}

bool indexed_has_index(const struct settings *settings, const struct source *source)
{
    zpz_options options = tuning_options(settings, ZPZ_DECODE, source);
    zpz_reader reader = {0};
    bool has_index = indexed_is_possible(settings, source) &&
                     zpz_reader_open_fd(&reader, source->fd, &options) == ZPZ_OK;

    zpz_reader_close(&reader);
    return has_index;
}

static bool succeeded(const struct indexed *file, zpz_status status)
{
    if (status == ZPZ_E_IO && reference_report_failure())
        return false;
    if (status == ZPZ_E_IO && !file->read_has_failed)
        message_errno(file->shown, WINDOW_FILE_FAILURE);
    else if (status == ZPZ_E_IO)
        message_errno(file->shown, "cannot read");
    else if (status < 0 && file->reader.memory_wanted > 0)
        tuning_report_need(file->shown, file->reader.memory_wanted, &file->options);
    else if (status < 0)
        message_error(file->shown, "%s", file->reader.msg);
    repair_advise(file->settings, file->source, NULL, status);
    return status >= 0;
}

/* Reads for the reader, so that a failure of the input can be told from one of the window's file.
 */
static ptrdiff_t read_at(void *handle, uint8_t *buffer, size_t size, uint64_t position)
{
    struct indexed *file = handle;
    ssize_t count = io_read_at(file->source->fd, buffer, size, position);

    file->read_has_failed |= count < 0;
    return count;
}

bool indexed_open(struct indexed *file, const struct settings *settings,
                  const struct source *source)
{
    zpz_source input = {.read_at = read_at, .handle = file, .size = source->size};

    *file = (struct indexed){.options = tuning_options(settings, ZPZ_DECODE, source),
                             .shown = source->place.shown,
                             .settings = settings,
                             .source = source};
    if (!settings_read_tar(settings))
        file->options.output_limit = settings->options.output_limit;
    return succeeded(file, zpz_reader_open(&file->reader, &input, &file->options));
}

bool indexed_block(struct indexed *file, uint64_t number, zpz_block *block)
{
    return succeeded(file, zpz_reader_block(&file->reader, number, block));
}

/* Finds the offset of the first block that starts after so many of the file's equal shares. */
static bool find_boundary(struct indexed *file, uint64_t shares, uint64_t share_count,
                          uint64_t *offset)
{
    uint64_t size = file->reader.coded_size;
    uint64_t position = size / share_count * shares + size % share_count * shares / share_count;

    *offset = file->reader.decoded_size;
    for (uint64_t low = 0, high = file->reader.block_count; low < high;) {
        uint64_t middle = low + (high - low) / 2;
        zpz_block block;

        if (!indexed_block(file, middle, &block))
            return false;
        if (block.position < position) {
            low = middle + 1;
        } else {
            high = middle;
            *offset = block.offset;
        }
    }
    return true;
}

static bool has_stated_size(const struct indexed *file)
{
    uint64_t stated = file->options.output_size;

    if (stated == ZPZ_SIZE_UNKNOWN || stated == file->reader.decoded_size)
        return true;
    message_error(file->shown, "there is %s data than the stated size",
                  file->reader.decoded_size > stated ? "more" : "less");
    return false;
}

static void prepare_to_read(struct indexed *file, const struct settings *settings)
{
    zpz_reader_allow_window_file(&file->reader);
    if (settings->dictionary != NULL)
        zpz_reader_set_dictionary(&file->reader, settings->dictionary, settings->dictionary_size);
    if (settings->reference.read_at != NULL)
        zpz_reader_set_reference(&file->reader, &settings->reference);
}

static bool finish_reading(struct indexed *file, struct sink *sink)
{
    zpz_reader_close(&file->reader);
    return sink_finish(sink);
}

/* Gives the data to the members' writer, or without one to the sink. */
static bool write_range(struct indexed *file, struct range range, struct sink *sink,
                        struct member_writer *members)
{
    zpz_status status = zpz_reader_select(&file->reader, range.start, range.end - range.start);

    while (status == ZPZ_OK) {
        size_t count = 0;

        status = zpz_reader_read(&file->reader, output, sizeof output, &count);

        bool was_read = succeeded(file, status);

        bool was_written = members != NULL ? member_writer_write(members, output, count)
                                           : sink_write(sink, output, count);

        if (!was_written || !was_read)
            return false;
    }
    return true;
}

bool indexed_decode(const struct settings *settings, const struct source *source, struct sink *sink)
{
    struct range range = settings->range;
    struct indexed file;

    if (!indexed_is_possible(settings, source)) {
        message_error(source->place.shown,
                      "--split needs a whole .zpz file, not a pipe or another format");
        return false;
    }
    if (!indexed_open(&file, settings, source))
        return false;
    prepare_to_read(&file, settings);

    bool found = settings->extent != EXTENT_SPLIT ||
                 (find_boundary(&file, settings->share - 1, settings->share_count, &range.start) &&
                  find_boundary(&file, settings->share, settings->share_count, &range.end));
    bool written = found && has_stated_size(&file) && write_range(&file, range, sink, NULL);

    return finish_reading(&file, sink) && written;
}

/* Blocks that only decoding can check are read in runs, so that threads can share them. */
bool indexed_test_blocks(const struct settings *settings, const struct source *source,
                         const struct range *coded, size_t count)
{
    const struct range *end = coded + count;
    struct range run = {0};
    struct indexed file;

    if (!indexed_open(&file, settings, source))
        return false;
    prepare_to_read(&file, settings);

    bool passes = true;

    for (uint64_t number = 0; passes && coded < end && number < file.reader.block_count; number++) {
        zpz_block block = {0};

        passes = indexed_block(&file, number, &block);
        while (coded < end && coded->end <= block.position)
            coded++;
        if (!passes || coded == end || coded->start >= block.position + block.coded_size)
            continue;

        zpz_status status = zpz_reader_check_block(&file.reader, number);

        if (status != ZPZ_E_UNSUPPORTED) {
            passes = succeeded(&file, status);
            continue;
        }
        if (run.end < block.offset) {
            passes = write_range(&file, run, NULL, NULL);
            run.start = block.offset;
        }
        run.end = block.offset + block.decoded_size;
    }
    passes = passes && write_range(&file, run, NULL, NULL);
    return finish_reading(&file, NULL) && passes;
}

/* A header that its block does not keep apart is decoded. */
static bool write_next_of_tar(struct indexed *file, struct member_writer *members)
{
    uint64_t contents = member_writer_skip(members);
    uint64_t start = members->offset;
    size_t count = 0;

    if (contents > 0)
        return write_range(file, (struct range){start, start + contents}, NULL, members);
    zpz_reader_seek(&file->reader, start);
    count = zpz_reader_read_tar_headers(&file->reader, output, sizeof output);

    zpz_status status =
        count > 0 ? ZPZ_OK : zpz_reader_read(&file->reader, output, ZPZ_TAR_SECTOR_SIZE, &count);

    /* No member lies in data after the end of the tar, so a failure there costs nothing. */
    if (status < 0 && member_writer_is_complete(members)) {
        members->has_ended = true;
        return true;
    }
    return succeeded(file, status) && member_writer_write(members, output, count);
}

bool indexed_write_members(const struct settings *settings, const struct source *source,
                           struct sink *sink)
{
    struct range_writer writer = range_writer_open(settings, source->place.shown, sink);
    struct member_writer members;
    struct indexed file;

    if (!indexed_open(&file, settings, source))
        return false;
    prepare_to_read(&file, settings);

    bool written = member_writer_open(&members, settings, &writer);

    while (written && !members.has_ended && members.offset < file.reader.decoded_size)
        written = write_next_of_tar(&file, &members);
    written = written && member_writer_finish(&members, file.reader.decoded_size);
    member_writer_close(&members);
    return finish_reading(&file, sink) && written;
}
