/* SPDX-License-Identifier: BSD-2-Clause */

/* Reading a gzFile: joined .zpz streams, or any other file as it is, except for gzip. */

#include <errno.h>
#include <limits.h>
#include <string.h>

#include "gz_file.h"

static bool can_read(gzFile file)
{
    return gz_is_usable(file) && !file->writing;
}

static size_t clamp_size(size_t size, uint64_t limit)
{
    return size < limit ? size : (size_t)limit;
}

/* Reads until this much input is at hand, or the file has ended. */
static bool load(gzFile file, size_t wanted)
{
    zpz_stream *stream = &file->stream;

    file->was_used = true;
    while (stream->avail_in < wanted && !file->input_ended) {
        if (stream->avail_in > 0)
            memmove(file->coded, stream->next_in, stream->avail_in);
        stream->next_in = file->coded;

        ssize_t count =
            read(file->fd, file->coded + stream->avail_in, sizeof file->coded - stream->avail_in);

        if (count < 0 && errno != EINTR)
            return zpz_z_gz_fail(file, Z_ERRNO, strerror(errno));
        stream->avail_in += count < 0 ? 0 : (size_t)count;
        file->input_ended = count == 0;
    }
    return true;
}

/* Unlike zpz_detect(), this takes a part of a magic, and a short frame that is bad or too new. */
static bool may_start_a_stream(zpz_stream *stream)
{
    zpz_stream before = *stream;

    zpz_reset(stream);
    stream->avail_in = clamp_size(stream->avail_in, ZPZ_DETECT_SIZE);
    stream->avail_out = 0;

    bool agrees = zpz_process(stream) != ZPZ_E_FORMAT;

    zpz_reset(stream);
    stream->next_in = before.next_in;
    stream->avail_in = before.avail_in;
    return agrees;
}

/* Other data is passed through at the start of a file, but dropped after a stream. */
static bool starts_a_stream(gzFile file)
{
    zpz_stream *stream = &file->stream;

    if (file->content == GZ_UNSEEN && stream->avail_in >= ZPZ_DETECT_SIZE)
        return zpz_detect(stream->next_in, stream->avail_in) == ZPZ_FORMAT_ZPZ;
    return may_start_a_stream(stream);
}

/* Finds out what comes next. Returns false at the end of the file, or for an error. */
static bool detect_content(gzFile file)
{
    zpz_stream *stream = &file->stream;

    while (file->content == GZ_BETWEEN && load(file, 1) && stream->avail_in > 0 &&
           *stream->next_in == 0) {
        stream->next_in++;
        stream->avail_in--;
    }
    if (!gz_is_usable(file) || !load(file, ZPZ_DETECT_SIZE) || stream->avail_in == 0)
        return false;
    if (stream->avail_in >= 2 && memcmp(stream->next_in, "\x1F\x8B", 2) == 0)
        return zpz_z_gz_fail(file, Z_DATA_ERROR, "this is gzip data, which zpz cannot read");
    if (starts_a_stream(file))
        file->content = GZ_STREAM;
    else
        file->content = file->content == GZ_UNSEEN ? GZ_DIRECT : GZ_TRAILER;
    return true;
}

static bool pass_through(gzFile file)
{
    zpz_stream *stream = &file->stream;

    if (!load(file, 1) || stream->avail_in == 0)
        return false;
    memcpy(file->plain + file->plain_end, stream->next_in, stream->avail_in);
    file->plain_end += stream->avail_in;
    stream->avail_in = 0;
    return true;
}

/* An error sticks in the stream, so it waits until the output before it has been read. */
static bool decode(gzFile file)
{
    zpz_stream *stream = &file->stream;

    stream->next_out = file->plain + file->plain_end;
    stream->avail_out = GZ_BUFFER_SIZE;

    zpz_status status = zpz_process(stream);

    file->plain_end += GZ_BUFFER_SIZE - stream->avail_out;
    if (status == ZPZ_STREAM_END)
        file->content = GZ_BETWEEN;
    if (status == ZPZ_STREAM_END || stream->avail_out < GZ_BUFFER_SIZE)
        return true;
    if (status < 0)
        return zpz_z_gz_fail(file, status == ZPZ_E_MEMORY ? Z_MEM_ERROR : Z_DATA_ERROR,
                             stream->msg);
    if (!load(file, 1))
        return false;
    return stream->avail_in > 0 || zpz_z_gz_fail(file, Z_BUF_ERROR, "unexpected end of file");
}

static bool produce(gzFile file)
{
    file->plain_start = file->plain_end = GZ_PUSH_BACK;
    if (file->content == GZ_STREAM)
        return decode(file);
    if (file->content == GZ_DIRECT)
        return pass_through(file);
    return file->content != GZ_TRAILER && detect_content(file);
}

static bool skip_gap(gzFile file)
{
    while (file->gap > 0) {
        size_t count = clamp_size(file->plain_end - file->plain_start, (uint64_t)file->gap);

        file->plain_start += count;
        file->gap -= (z_off_t)count;
        if (count == 0 && !produce(file)) {
            file->position -= file->gap;
            file->gap = 0;
        }
    }
    return gz_is_usable(file);
}

/* The decoded bytes at hand; 0 only at the end or after an error. */
static size_t available(gzFile file)
{
    if (!skip_gap(file))
        return 0;
    while (file->plain_start == file->plain_end && produce(file))
        continue;
    file->read_past_end = file->plain_start == file->plain_end && gz_is_usable(file);
    return file->plain_end - file->plain_start;
}

/* With `one_line`, stops after a newline. */
static size_t take(gzFile file, uint8_t *buffer, size_t size, bool one_line)
{
    const uint8_t *newline = NULL;
    size_t done = 0;

    while (done < size && newline == NULL && available(file) > 0) {
        const uint8_t *data = file->plain + file->plain_start;
        size_t count = clamp_size(file->plain_end - file->plain_start, size - done);

        newline = one_line ? memchr(data, '\n', count) : NULL;
        count = newline == NULL ? count : (size_t)(newline - data) + 1;
        memcpy(buffer + done, data, count);
        file->plain_start += count;
        file->position += (z_off_t)count;
        done += count;
    }
    return done;
}

/* A short count would pass for the end of the file, so an error gives -1 in any case. */
int gzread(gzFile file, voidp buf, unsigned len)
{
    if (!can_read(file))
        return -1;
    if (len > INT_MAX)
        zpz_z_gz_fail(file, Z_STREAM_ERROR, "the length does not fit an int");

    size_t count = take(file, buf, len, false);

    return gz_is_usable(file) ? (int)count : -1;
}

z_size_t gzfread(voidp buf, z_size_t size, z_size_t nitems, gzFile file)
{
    if (!can_read(file) || size == 0)
        return 0;
    if (nitems > SIZE_MAX / size)
        return zpz_z_gz_fail(file, Z_STREAM_ERROR, "the length does not fit a size_t");
    return take(file, buf, size * nitems, false) / size;
}

char *gzgets(gzFile file, char *buf, int len)
{
    if (!can_read(file) || buf == NULL || len < 1)
        return NULL;

    size_t count = take(file, (uint8_t *)buf, (size_t)len - 1, true);

    if (count == 0 || !gz_is_usable(file))
        return NULL;
    buf[count] = '\0';
    return buf;
}

int gzgetc(gzFile file)
{
    if (!can_read(file) || available(file) == 0)
        return -1;
    file->position++;
    return file->plain[file->plain_start++];
}

int gzungetc(int c, gzFile file)
{
    if (!can_read(file) || !skip_gap(file) || c < 0)
        return -1;
    if (file->plain_start == 0) {
        zpz_z_gz_fail(file, Z_DATA_ERROR, "out of room to push characters");
        return -1;
    }
    file->plain[--file->plain_start] = (uint8_t)c;
    file->position--;
    file->read_past_end = false;
    return c;
}

int gzeof(gzFile file)
{
    return file != NULL && file->read_past_end;
}

int gzdirect(gzFile file)
{
    if (file == NULL)
        return 0;
    if (can_read(file) && file->content == GZ_UNSEEN && !detect_content(file))
        return gz_is_usable(file);
    return file->content == GZ_DIRECT;
}
