/* SPDX-License-Identifier: BSD-2-Clause */

/* Writing a gzFile. */

#include "write.h"

#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "append.h"
#include "output.h"

/* Starts a call, which forgets the stall of the last. */
static struct gz_file *writer_of(gzFile handle)
{
    struct gz_file *file = gz_file_of(handle);

    if (file == NULL || !file->writing || file->error != Z_OK)
        return NULL;
    file->is_stalled = false;
    return file;
}

/* The formats */

bool zpz_z_gz_start_encoder(struct gz_file *file)
{
    if (file->format == GZ_GZIP)
        return zpz_z_real()->deflateInit2_(&file->gzip, file->level, Z_DEFLATED, GZIP_WINDOW_BITS,
                                           DEFAULT_MEM_LEVEL, file->strategy, ZPZ_Z_CALLER) == Z_OK;

    zpz_options options = zpz_z_options(file->settings, file->level, 0);

    options.full_header = 1;
    return file->format == GZ_PLAIN || zpz_init(&file->zpz, ZPZ_ENCODE, &options) == ZPZ_OK;
}

bool zpz_z_gz_begin(struct gz_file *file)
{
    static const uint8_t first_byte = FIRST_ZPZ_BYTE;

    if (!zpz_z_gz_may_begin(file))
        return zpz_z_gz_fail_by_errno(file);
    file->is_begun = true;
    return zpz_z_gz_output(file, &first_byte, 1);
}

/* Another process has taken the stream over. If no input is lost, a new stream may follow. */
static bool give_up_stream(struct gz_file *file)
{
    if (file->holds_input) {
        errno = EBUSY;
        return zpz_z_gz_fail_by_errno(file);
    }
    file->is_begun = file->turn.is_paused = false;
    return zpz_reset(&file->zpz) == ZPZ_OK;
}

static bool enter_stream(struct gz_file *file)
{
    if (file->turn.is_paused && !zpz_z_gz_resume(file))
        return zpz_z_gz_fail_by_errno(file);
    return file->is_begun || zpz_z_gz_begin(file);
}

static bool continue_stream(struct gz_file *file, const uint8_t *data, size_t size)
{
    return zpz_z_gz_may_continue(file) ? zpz_z_gz_output(file, data, size)
                                       : zpz_z_gz_fail_by_errno(file);
}

static bool encode_zpz(struct gz_file *file, const uint8_t *data, size_t size, int flush)
{
    zpz_stream *stream = &file->zpz;
    zpz_status status = ZPZ_NEED_OUTPUT;

    if (!enter_stream(file))
        return false;
    file->holds_input = flush == Z_NO_FLUSH;
    stream->next_in = data;
    stream->avail_in = size;
    while (status == ZPZ_NEED_OUTPUT) {
        size_t start = stream->total_out == 0;

        stream->next_out = file->coded;
        stream->avail_out = sizeof file->coded;
        status = zpz_z_encode(stream, flush);

        size_t end = sizeof file->coded - stream->avail_out;

        if (end > start && !continue_stream(file, file->coded + start, end - start))
            return false;
    }
    if (status < 0)
        return zpz_z_gz_fail(file, zpz_z_status(status), stream->msg);
    if (status != ZPZ_STREAM_END)
        return true;
    file->is_begun = false;
    if (!file->turn.appends)
        zpz_z_gz_pause(file);
    zpz_z_claim_release(&file->claim);
    return zpz_reset(stream) == ZPZ_OK;
}

static bool encode_zpz_after_fork(struct gz_file *file, const uint8_t *data, size_t size, int flush)
{
    return give_up_stream(file) && (size == 0 || encode_zpz(file, data, size, flush));
}

static bool encode_gzip(struct gz_file *file, const uint8_t *data, size_t size, int flush)
{
    z_stream *stream = &file->gzip;
    const uint8_t *end = data + size;

    stream->next_in = (Bytef *)data;
    do {
        size_t left = (size_t)(end - stream->next_in);

        stream->avail_in = (uInt)at_most(left, INT_MAX);
        stream->next_out = file->coded;
        stream->avail_out = sizeof file->coded;
        zpz_z_real()->deflate(stream, stream->avail_in < left ? Z_NO_FLUSH : flush);
        if (!zpz_z_gz_output(file, file->coded, sizeof file->coded - stream->avail_out))
            return false;
    } while (stream->avail_out == 0 || stream->next_in < end);
    return flush != Z_FINISH || zpz_z_real()->deflateReset(stream) == Z_OK;
}

/* No member is started for a flush alone, but for the first. */
static bool encode(struct gz_file *file, const uint8_t *data, size_t size, int flush)
{
    if (file->format == GZ_PLAIN)
        return zpz_z_gz_output(file, data, size);
    if (file->stage == GZ_BETWEEN && size == 0)
        return true;
    file->stage = flush == Z_FINISH ? GZ_BETWEEN : GZ_MEMBER;
    if (file->format == GZ_GZIP)
        return encode_gzip(file, data, size, flush);
    return zpz_z_claim_is_stale(&file->claim) ? encode_zpz_after_fork(file, data, size, flush)
                                              : encode_zpz(file, data, size, flush);
}

/* Buffering */

static bool drain(struct gz_file *file, int flush)
{
    size_t size = file->waiting;

    file->waiting = 0;
    return encode(file, file->plain, size, flush);
}

/* zpz gathers its blocks itself. */
static bool gather(struct gz_file *file, const void *data, size_t size)
{
    if (file->waiting > 0 && size > file->plain_capacity - file->waiting &&
        !drain(file, Z_NO_FLUSH))
        return false;
    if (file->format == GZ_ZPZ || size > file->plain_capacity)
        return encode(file, data, size, Z_NO_FLUSH);
    memcpy(file->plain + file->waiting, data, size);
    file->waiting += size;
    return true;
}

static bool catch_up(struct gz_file *file)
{
    return file->backlog.end == 0 || zpz_z_gz_send_backlog(file);
}

/* Takes all of the data, or none if the file stalls. */
static bool take(struct gz_file *file, const void *data, size_t size)
{
    if (!catch_up(file) || !gather(file, data, size))
        return false;
    file->shown.pos += (z_off_t)size;
    return true;
}

/* A seek forward is carried out here, by writing zeros ahead of the data. */
static bool fill_gap(struct gz_file *file)
{
    static const uint8_t zeros[4096];

    file->was_used = true;
    for (size_t count = 0; file->gap > 0; file->gap -= (z_off_t)count) {
        count = at_most(sizeof zeros, (uint64_t)file->gap);
        if (!take(file, zeros, count))
            return false;
    }
    return true;
}

/* Returns the count taken. A pipe or socket gets a part at a time, which bounds the backlog. */
static size_t put(struct gz_file *file, const uint8_t *data, size_t size)
{
    size_t done = 0;

    if (!fill_gap(file))
        return 0;
    for (size_t count = 0; done < size; done += count) {
        count = file->start < 0 ? at_most(size - done, GZ_BUFFER_SIZE) : size;
        if (!take(file, data + done, count))
            break;
    }
    return file->error == Z_OK ? done : 0;
}

/* After a stall this is called again, and a flush that is repeated writes nothing. */
static bool flush_all(struct gz_file *file, int flush)
{
    return fill_gap(file) && catch_up(file) &&
           ((flush == Z_NO_FLUSH && file->waiting == 0) || drain(file, flush)) && catch_up(file);
}

/* The calls */

/* Returns the count taken, or -1 if a stall or an error let nothing through. */
static int put_counted(gzFile handle, const void *data, size_t size)
{
    struct gz_file *file = writer_of(handle);

    if (file == NULL)
        return -1;
    if (size > INT_MAX) {
        zpz_z_gz_fail(file, Z_STREAM_ERROR, "the length does not fit an int");
        return -1;
    }

    size_t count = put(file, data, size);

    return count == 0 && gz_status(file) != Z_OK ? -1 : (int)count;
}

int gzwrite(gzFile file, voidpc buf, unsigned len)
{
    int count = put_counted(file, buf, len);

    return count < 0 ? 0 : count;
}

z_size_t gzfwrite(voidpc buf, z_size_t size, z_size_t nitems, gzFile handle)
{
    struct gz_file *file = writer_of(handle);

    if (file == NULL || size == 0)
        return 0;
    if (nitems > SIZE_MAX / size)
        return zpz_z_gz_fail(file, Z_STREAM_ERROR, "the length does not fit a size_t");
    return put(file, buf, size * nitems) / size;
}

int gzputs(gzFile file, const char *s)
{
    return put_counted(file, s, strlen(s));
}

int gzputc(gzFile file, int c)
{
    uint8_t byte = (uint8_t)c;

    return put_counted(file, &byte, 1) < 0 ? -1 : byte;
}

int gzvprintf(gzFile handle, const char *format, va_list va)
{
    struct gz_file *file = writer_of(handle);
    char line[1024];
    va_list again;

    if (file == NULL)
        return Z_STREAM_ERROR;
    va_copy(again, va);

    int length = vsnprintf(line, sizeof line, format, va);
    char *text = length < (int)sizeof line ? line : malloc((size_t)length + 1);

    if (text == NULL)
        zpz_z_gz_fail(file, Z_MEM_ERROR, "out of memory");
    else if (text != line)
        vsnprintf(text, (size_t)length + 1, format, again); /* NOLINT(clang-analyzer-valist.*) */
    va_end(again);
    if (text != NULL && length > 0 && fill_gap(file))
        take(file, text, (size_t)length);
    if (text != line)
        free(text);
    if (length < 0)
        return Z_STREAM_ERROR;
    if (file->is_stalled)
        return Z_BUF_ERROR;
    return file->error == Z_OK ? length : file->error;
}

int gzprintf(gzFile file, const char *format, ...)
{
    va_list va;

    va_start(va, format);

    int result = gzvprintf(file, format, va);

    va_end(va);
    return result;
}

int gzflush(gzFile handle, int flush)
{
    struct gz_file *file = writer_of(handle);

    if (file == NULL || flush < 0 || flush > Z_FINISH)
        return Z_STREAM_ERROR;
    flush_all(file, flush);
    return gz_status(file);
}

/* After a flush, deflateParams() has nothing to write. */
static int set_parameters(struct gz_file *file, int level, int strategy)
{
    zpz_options options = zpz_z_options(file->settings, level, 0);

    if (file->format == GZ_ZPZ)
        return zpz_z_status(zpz_set_level(&file->zpz, options.level, options.method));
    file->gzip.next_out = file->coded;
    file->gzip.avail_out = sizeof file->coded;
    return zpz_z_real()->deflateParams(&file->gzip, level, strategy);
}

int gzsetparams(gzFile handle, int level, int strategy)
{
    struct gz_file *file = writer_of(handle);

    if (file == NULL || file->format == GZ_PLAIN)
        return Z_STREAM_ERROR;
    if (zpz_z_same_level(level, file->level) &&
        (file->format == GZ_ZPZ || strategy == file->strategy))
        return Z_OK;
    if ((file->stage == GZ_MEMBER || file->waiting > 0 || file->gap > 0) &&
        !flush_all(file, Z_BLOCK))
        return gz_status(file);

    int status = set_parameters(file, level, strategy);

    if (status == Z_OK) {
        file->level = level;
        file->strategy = strategy;
    }
    return status;
}
