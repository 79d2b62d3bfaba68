/* SPDX-License-Identifier: BSD-2-Clause */

/* The loops around a zpz_stream, and its errors as libarchive's. */

#include "zpz_pump.h"

#include <errno.h>
#include <poll.h>
#include <stdio.h>

/* Nobody asked for these threads, so their memory must stay modest. */
#define DEFAULT_THREADS_MAX 8

/* Longer than the gaps in a busy pipe, shorter than a person notices. */
#define IDLE_MS 50

/* What libarchive may read while it opens an archive. A fork() may follow, so no block stays out.
 */
#define OPENING_SIZE ((uint64_t)1 << 20)

/* Threads work on at most so many times the input that the caller has used up. */
#define READ_AHEAD_FACTOR 4

#define FIRST_PORTION_SIZE 4096

zpz_options zpz_pump_options(const zpz_options *given)
{
    zpz_options options;

    if (given != NULL)
        return *given;
    zpz_options_init(&options);
    options.threads = zpz_processor_count();
    if (options.threads > DEFAULT_THREADS_MAX)
        options.threads = DEFAULT_THREADS_MAX;
    options.memory_limit = zpz_memory_available();
    options.window = ZPZ_WINDOW_AUTO;
    return options;
}

static int repeat_failure(const struct zpz_pump *pump)
{
    archive_set_error(pump->archive, pump->error_number, "%s", pump->error);
    return ARCHIVE_FATAL;
}

void zpz_pump_keep_failure(struct zpz_pump *pump, int error_number, const char *prefix,
                           const char *cause)
{
    pump->failed = true;
    pump->error_number = error_number;
    snprintf(pump->error, sizeof pump->error, "%s%s", prefix, cause);
}

static int fail(struct zpz_pump *pump, int error_number, const char *prefix, const char *cause)
{
    zpz_pump_keep_failure(pump, error_number, prefix, cause);
    return repeat_failure(pump);
}

int zpz_pump_error_number(zpz_status error)
{
    if (error == ZPZ_E_IO)
        return errno != 0 ? errno : EIO;
    if (error == ZPZ_E_USAGE)
        return EINVAL;
    return error == ZPZ_E_MEMORY ? ENOMEM : EILSEQ;
}

static int fail_in_stream(struct zpz_pump *pump)
{
    bool is_damage = pump->status == ZPZ_E_DATA || pump->status == ZPZ_E_TRUNCATED ||
                     pump->status == ZPZ_E_FORMAT;
    bool may_be_mended = is_damage && zpz_has_parity(&pump->stream);

    return fail(pump, pump->status_errno, zpz_pump_prefix(may_be_mended), pump->stream.msg);
}

static int fail_on_coded_side(struct zpz_pump *pump, const char *prefix)
{
    const char *cause = archive_error_string(pump->archive);
    int error_number = archive_errno(pump->archive);

    return fail(pump, error_number != 0 ? error_number : EIO, prefix,
                cause != NULL ? cause : "a callback failed");
}

int zpz_pump_start(struct zpz_pump *pump, zpz_direction direction)
{
    pump->options.concatenated = 1;
    pump->options.full_header = 1;
    if (direction == ZPZ_ENCODE && pump->options.block_size == 0)
        pump->options.block_size = zpz_block_size_that_fits(&pump->options);
    pump->status = zpz_init(&pump->stream, direction, &pump->options);
    if (pump->status == ZPZ_OK && direction == ZPZ_DECODE && pump->options.format == ZPZ_FORMAT_ZPZ)
        pump->status = zpz_allow_window_file(&pump->stream);
    pump->status_errno = zpz_pump_error_number(pump->status);
    return pump->status == ZPZ_OK ? ARCHIVE_OK : fail_in_stream(pump);
}

void zpz_pump_end(struct zpz_pump *pump)
{
    zpz_end(&pump->stream);
}

bool zpz_pump_may_hold_blocks(const struct zpz_pump *pump)
{
    return pump->options.threads != 1 && pump->options.block_size > 0 &&
           pump->stream.total_in + 1 >= pump->options.block_size;
}

size_t zpz_pump_step(struct zpz_pump *pump, int mode)
{
    pump->stream.next_out = pump->buffer;
    pump->stream.avail_out = sizeof pump->buffer;
    pump->status =
        mode == 0 ? zpz_process(&pump->stream) : zpz_flush(&pump->stream, (zpz_flush_mode)mode);
    pump->status_errno = zpz_pump_error_number(pump->status);
    return sizeof pump->buffer - pump->stream.avail_out;
}

static int encode(struct zpz_pump *pump, int mode)
{
    if (pump->failed)
        return repeat_failure(pump);
    do {
        size_t size = zpz_pump_step(pump, mode);

        if (size > 0 && pump->sink(pump->context, pump->buffer, size) < 0)
            return fail_on_coded_side(pump, "zpz: ");
    } while (pump->status == ZPZ_NEED_OUTPUT);
    return pump->status < 0 ? fail_in_stream(pump) : ARCHIVE_OK;
}

int zpz_pump_write(struct zpz_pump *pump, const void *data, size_t size)
{
    pump->stream.next_in = data;
    pump->stream.avail_in = size;
    return encode(pump, 0);
}

int zpz_pump_flush(struct zpz_pump *pump, zpz_flush_mode mode)
{
    return encode(pump, (int)mode);
}

/* A callback cannot be asked. But one that has more to give hands over whole sectors. */
static bool source_may_stall(const struct zpz_pump *pump)
{
    struct pollfd request = {.fd = pump->source_fd, .events = POLLIN};

    if (pump->withheld > 0)
        return false;
    if (pump->source_fd < 0)
        return pump->last_span_size % ZPZ_TAR_SECTOR_SIZE != 0;
    return pump->options.threads != 1 && poll(&request, 1, IDLE_MS) == 0;
}

static bool fetch(struct zpz_pump *pump)
{
    const void *input = NULL;
    la_ssize_t count = pump->source(pump->context, &input);

    if (count < 0)
        return false;
    pump->stream.next_in = input;
    pump->withheld = pump->last_span_size = (size_t)count;
    pump->input_ended = count == 0;
    return true;
}

/* A stream starts on every block that it is given, and one span may be the whole archive. */
static bool refill(struct zpz_pump *pump)
{
    uint64_t portion = FIRST_PORTION_SIZE + pump->stream.total_in / 8;

    if (pump->withheld == 0 && !fetch(pump))
        return false;
    pump->stream.avail_in = pump->withheld < portion ? pump->withheld : (size_t)portion;
    pump->withheld -= pump->stream.avail_in;
    return true;
}

static bool may_work_ahead(struct zpz_pump *pump)
{
    const zpz_stream *stream = &pump->stream;

    if (pump->status == ZPZ_OK && stream->total_out > pump->read_ahead_output) {
        pump->read_ahead_end = READ_AHEAD_FACTOR * stream->total_in;
        pump->read_ahead_output = stream->total_out;
    }
    return stream->total_in < pump->read_ahead_end && stream->total_out >= OPENING_SIZE;
}

la_ssize_t zpz_pump_read(struct zpz_pump *pump, const void **data)
{
    size_t size = 0;

    *data = pump->buffer;
    if (pump->failed)
        return repeat_failure(pump);
    while (size == 0 && pump->status != ZPZ_STREAM_END) {
        if (pump->status < 0)
            return fail_in_stream(pump);

        bool needs_input = pump->status != ZPZ_NEED_OUTPUT && !pump->input_ended;
        bool must_wait = pump->status == ZPZ_NEED_INPUT && source_may_stall(pump);

        if (needs_input && !must_wait && !refill(pump))
            return fail_on_coded_side(pump, "");
        must_wait = !may_work_ahead(pump) || must_wait;
        size = zpz_pump_step(pump, pump->input_ended ? ZPZ_FINISH : must_wait ? ZPZ_WAIT : 0);
    }
    note_padding(&pump->padding_start, pump->stream.total_out - size, pump->buffer, size);
    return (la_ssize_t)size;
}

int zpz_pump_check_tail(struct zpz_pump *pump, bool is_strict, int64_t consumed)
{
    const uint64_t reach = pump->stream.total_out + PADDING_MAX;
    const void *data = NULL;
    la_ssize_t count = 1;

    while (count > 0 && (is_strict || pump->failed ||
                         (pump->stream.total_out <= reach &&
                          was_read_through(pump->archive, consumed, pump->padding_start))))
        count = zpz_pump_read(pump, &data);
    return count < 0 ? ARCHIVE_FATAL : ARCHIVE_OK;
}
