/* SPDX-License-Identifier: BSD-2-Clause */

/* Writing a gzFile. */

#include "gz_write.h"

#include <errno.h>
#include <limits.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define NO_FLUSH ((zpz_flush_mode)0)

static bool can_write(gzFile file)
{
    return file != NULL && file->writing && file->error == Z_OK;
}

static bool write_all(gzFile file, const uint8_t *data, size_t size)
{
    for (size_t done = 0; done < size;) {
        ssize_t count = write(file->fd, data + done, size - done);

        if (count < 0 && errno != EINTR)
            return zpz_z_gz_fail(file, Z_ERRNO, strerror(errno));
        done += count < 0 ? 0 : (size_t)count;
    }
    return true;
}

bool zpz_z_gz_begin(gzFile file)
{
    static const uint8_t first_byte = 0x8F;

    file->is_begun = true;
    return write_all(file, &first_byte, 1);
}

static bool encode(gzFile file, const void *data, size_t size, zpz_flush_mode mode)
{
    zpz_stream *stream = &file->stream;
    zpz_status status = ZPZ_NEED_OUTPUT;

    file->was_used = true;
    if (file->content == GZ_DIRECT)
        return write_all(file, data, size);
    if (file->content == GZ_BETWEEN && size == 0)
        return true;
    if (!file->is_begun && !zpz_z_gz_begin(file))
        return false;
    stream->next_in = data;
    stream->avail_in = size;
    while (status == ZPZ_NEED_OUTPUT) {
        size_t start = stream->total_out == 0;

        stream->next_out = file->coded;
        stream->avail_out = sizeof file->coded;
        status = mode == NO_FLUSH ? zpz_process(stream) : zpz_flush(stream, mode);

        size_t end = sizeof file->coded - stream->avail_out;

        if (end > start && !write_all(file, file->coded + start, end - start))
            return false;
    }
    if (status < 0)
        return zpz_z_gz_fail(file, zpz_z_status(status), stream->msg);
    file->content = status == ZPZ_STREAM_END ? GZ_BETWEEN : GZ_STREAM;
    file->is_begun = status != ZPZ_STREAM_END;
    return status != ZPZ_STREAM_END || zpz_reset(stream) == ZPZ_OK;
}

/* A seek forward is carried out here, by writing zeros ahead of the data. */
static bool put(gzFile file, const void *data, size_t size, zpz_flush_mode mode)
{
    static const uint8_t zeros[4096];

    while (file->gap > 0) {
        size_t count = file->gap < (z_off_t)sizeof zeros ? (size_t)file->gap : sizeof zeros;

        if (!encode(file, zeros, count, NO_FLUSH))
            return false;
        file->gap -= (z_off_t)count;
    }
    file->position += (z_off_t)size;
    return encode(file, data, size, mode);
}

/* Returns the size, or -1. */
static int put_counted(gzFile file, const void *data, size_t size)
{
    if (!can_write(file))
        return -1;
    if (size > INT_MAX) {
        zpz_z_gz_fail(file, Z_STREAM_ERROR, "the length does not fit an int");
        return -1;
    }
    return put(file, data, size, NO_FLUSH) ? (int)size : -1;
}

int gzwrite(gzFile file, voidpc buf, unsigned len)
{
    return put_counted(file, buf, len) < 0 ? 0 : (int)len;
}

z_size_t gzfwrite(voidpc buf, z_size_t size, z_size_t nitems, gzFile file)
{
    if (!can_write(file) || size == 0)
        return 0;
    if (nitems > SIZE_MAX / size)
        return zpz_z_gz_fail(file, Z_STREAM_ERROR, "the length does not fit a size_t");
    return put(file, buf, size * nitems, NO_FLUSH) ? nitems : 0;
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

int gzvprintf(gzFile file, const char *format, va_list va)
{
    char line[1024];
    va_list again;

    if (!can_write(file))
        return Z_STREAM_ERROR;
    va_copy(again, va);

    int length = vsnprintf(line, sizeof line, format, va);
    char *text = length < (int)sizeof line ? line : malloc((size_t)length + 1);

    if (text == NULL)
        zpz_z_gz_fail(file, Z_MEM_ERROR, "out of memory");
    else if (text != line)
        vsnprintf(text, (size_t)length + 1, format, again); /* NOLINT(clang-analyzer-valist.*) */
    va_end(again);
    if (text != NULL && length > 0)
        put(file, text, (size_t)length, NO_FLUSH);
    if (text != line)
        free(text);
    if (length < 0)
        return Z_STREAM_ERROR;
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

int gzflush(gzFile file, int flush)
{
    static const zpz_flush_mode modes[] = {NO_FLUSH, ZPZ_SYNC, ZPZ_SYNC, ZPZ_FULL, ZPZ_FINISH};

    if (!can_write(file) || flush < 0 || flush > Z_FINISH)
        return Z_STREAM_ERROR;
    put(file, NULL, 0, modes[flush]);
    return file->error;
}

int gzsetparams(gzFile file, int level, int strategy)
{
    zpz_options options = zpz_z_options(level);

    (void)strategy;
    if (!can_write(file) || file->content == GZ_DIRECT)
        return Z_STREAM_ERROR;
    if (file->content == GZ_STREAM && !put(file, NULL, 0, ZPZ_SYNC))
        return file->error;
    return zpz_z_status(zpz_set_level(&file->stream, options.level, options.method));
}

int zpz_z_gz_finish(gzFile file)
{
    return can_write(file) ? gzflush(file, Z_FINISH) : file->error;
}
