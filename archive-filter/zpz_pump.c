/* SPDX-License-Identifier: BSD-2-Clause */

/* The loops around a zpz_stream, and its errors as libarchive's. */

#include "zpz_pump.h"

#include <errno.h>
#include <stdio.h>
#include <unistd.h>

/* Nobody asked for these threads, so their memory must stay modest. */
#define DEFAULT_THREADS_MAX 8

zpz_options zpz_pump_options(const zpz_options *given)
{
    zpz_options options;

    if (given != NULL)
        return *given;
    zpz_options_init(&options);
    options.threads = sysconf(_SC_NPROCESSORS_ONLN) > DEFAULT_THREADS_MAX ? DEFAULT_THREADS_MAX : 0;
    return options;
}

static int repeat_failure(const struct zpz_pump *pump)
{
    archive_set_error(pump->archive, pump->error_number, "%s", pump->error);
    return ARCHIVE_FATAL;
}

static int fail(struct zpz_pump *pump, int error_number, const char *prefix, const char *cause)
{
    pump->failed = true;
    pump->error_number = error_number;
    snprintf(pump->error, sizeof pump->error, "%s%s", prefix, cause);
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
    return fail(pump, zpz_pump_error_number(pump->status), "zpz: ", pump->stream.msg);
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
    pump->status = zpz_init(&pump->stream, direction, &pump->options);
    return pump->status == ZPZ_OK ? ARCHIVE_OK : fail_in_stream(pump);
}

/* Fills the buffer once. A mode of 0 is no flush. */
static size_t step(struct zpz_pump *pump, int mode)
{
    pump->stream.next_out = pump->buffer;
    pump->stream.avail_out = sizeof pump->buffer;
    pump->status =
        mode == 0 ? zpz_process(&pump->stream) : zpz_flush(&pump->stream, (zpz_flush_mode)mode);
    return sizeof pump->buffer - pump->stream.avail_out;
}

static int encode(struct zpz_pump *pump, int mode)
{
    if (pump->failed)
        return repeat_failure(pump);
    do {
        size_t size = step(pump, mode);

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

la_ssize_t zpz_pump_read(struct zpz_pump *pump, const void **data)
{
    size_t size = 0;

    *data = pump->buffer;
    if (pump->failed)
        return repeat_failure(pump);
    while (size == 0 && pump->status != ZPZ_STREAM_END) {
        if (pump->status < 0)
            return fail_in_stream(pump);
        if (pump->status != ZPZ_NEED_OUTPUT && pump->stream.avail_in == 0 && !pump->input_ended) {
            const void *input = NULL;
            la_ssize_t count = pump->source(pump->context, &input);

            if (count < 0)
                return fail_on_coded_side(pump, "");
            pump->stream.next_in = input;
            pump->stream.avail_in = (size_t)count;
            pump->input_ended = count == 0;
        }
        size = step(pump, pump->input_ended ? ZPZ_FINISH : 0);
    }
    return (la_ssize_t)size;
}

int zpz_pump_check_tail(struct zpz_pump *pump, uint64_t reach)
{
    const void *data = NULL;
    la_ssize_t count = 1;

    for (uint64_t passed = 0; count > 0 && passed <= reach; passed += (uint64_t)count)
        count = zpz_pump_read(pump, &data);
    return count < 0 ? ARCHIVE_FATAL : ARCHIVE_OK;
}
