/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Decoding a gzFile's members. Other data is passed through at the start of a file, and dropped
 * after a member, unless .zpz data would be dropped with it.
 */

#include "members.h"

#include <errno.h>
#include <string.h>

/* As zlib does, the layer waits for this much before it calls data plain. */
#define GZIP_DETECT_SIZE 4

/* What one call of read() or inflate() is asked for. */
#define CALL_SIZE_MAX ((size_t)1 << 30)

/* Input */

static size_t read_some(struct gz_file *file, uint8_t *buffer, size_t size)
{
    ssize_t count = -1;

    file->was_used = true;
    while (!file->input_ended && (count = read(file->fd, buffer, size)) < 0 && errno == EINTR)
        continue;
    if (count < 0 && !file->input_ended && errno == EAGAIN)
        file->is_stalled = true;
    else if (count < 0 && !file->input_ended)
        zpz_z_gz_fail(file, Z_ERRNO, strerror(errno));
    file->input_ended |= count == 0;
    return count < 0 ? 0 : (size_t)count;
}

/* Reads until this much is at hand, or the file ends or stalls. Returns false for an error. */
static bool load(struct gz_file *file, size_t wanted)
{
    while (file->input_size < wanted && !file->input_ended && !file->is_stalled &&
           gz_is_usable(file)) {
        if (file->input_size > 0)
            memmove(file->coded, file->input, file->input_size);
        file->input = file->coded;
        file->input_size +=
            read_some(file, file->coded + file->input_size, sizeof file->coded - file->input_size);
    }
    return gz_is_usable(file);
}

static void take_input(struct gz_file *file, size_t count)
{
    file->input += count;
    file->input_size -= count;
}

/* For a lack of input where more must come. Returns false. */
static bool report_cut(struct gz_file *file)
{
    return !file->is_stalled && zpz_z_gz_fail(file, Z_BUF_ERROR, "unexpected end of file");
}

/* Within a member. */
static bool load_more(struct gz_file *file)
{
    return load(file, 1) && (file->input_size > 0 || report_cut(file));
}

bool zpz_z_gz_resume_at(struct gz_file *file, z_off_t position, enum gz_stage stage)
{
    if (lseek(file->fd, (off_t)position, SEEK_SET) < 0)
        return false;
    file->input_size = 0;
    file->input_ended = false;
    file->stage = stage;
    return true;
}

/* Starting a member */

static bool start_gzip(struct gz_file *file)
{
    int status = file->gzip.state != NULL
                     ? zpz_z_real()->inflateReset(&file->gzip)
                     : zpz_z_real()->inflateInit2_(&file->gzip, GZIP_WINDOW_BITS, ZPZ_Z_CALLER);

    return status == Z_OK || zpz_z_gz_fail(file, Z_MEM_ERROR, "out of memory");
}

static bool start_zpz(struct gz_file *file)
{
    zpz_status status = file->zpz.state != NULL
                            ? zpz_reset(&file->zpz)
                            : zpz_init(&file->zpz, ZPZ_DECODE, &file->settings->options);

    return status == ZPZ_OK || zpz_z_gz_fail(file, Z_MEM_ERROR, "out of memory");
}

/*
 * Past a member, and in the last bytes of a file, this also takes a part of a magic, and a short
 * frame that is bad or too new. Those must not pass for other data.
 */
static bool starts_with_zpz(struct gz_file *file)
{
    uint8_t byte = 0;
    size_t size = 0;

    if (*file->input != FIRST_ZPZ_BYTE)
        return false;
    if (file->stage == GZ_UNSEEN && file->input_size >= ZPZ_DETECT_SIZE)
        return zpz_detect(file->input, file->input_size) == ZPZ_FORMAT_ZPZ;
    return zpz_decompress(&byte, &size, file->input, at_most(file->input_size, ZPZ_DETECT_SIZE),
                          NULL, NULL) != ZPZ_E_FORMAT;
}

/* Records that belong to no stream, or streams behind other data, hold what cannot be read. */
static void check_trailer(struct gz_file *file)
{
    struct gz_trailer *trailer = &file->trailer;

    while (!trailer->has_marker && load(file, 1) && file->input_size > 0) {
        zpz_z_trailer_add(trailer, file->input, file->input_size);
        take_input(file, file->input_size);
    }
    if (gz_is_usable(file) && !file->is_stalled && zpz_z_trailer_holds_records(trailer))
        zpz_z_gz_fail(file, Z_DATA_ERROR, "unreadable .zpz data follows the end of a stream");
}

/* Skips padding, and reads enough to tell the format. Returns false if that cannot be had. */
static bool load_start(struct gz_file *file)
{
    while (file->stage == GZ_BETWEEN && file->format == GZ_ZPZ && load(file, 1) &&
           file->input_size > 0 && *file->input == 0)
        take_input(file, 1);
    if (!load(file, 1))
        return false;
    if (file->input_size == 0)
        return file->stage == GZ_UNSEEN && file->refuses_plain && report_cut(file);
    return load(file, *file->input == FIRST_ZPZ_BYTE ? ZPZ_DETECT_SIZE : GZIP_DETECT_SIZE) &&
           !file->is_stalled;
}

/* Data that may not be plain goes to zlib, which says what is wrong with it. */
static enum gz_format format_at_hand(struct gz_file *file)
{
    if (starts_with_zpz(file))
        return GZ_ZPZ;
    if (file->stage == GZ_UNSEEN && file->refuses_plain)
        return GZ_GZIP;
    return file->input_size >= 2 && memcmp(file->input, "\x1F\x8B", 2) == 0 ? GZ_GZIP : GZ_PLAIN;
}

bool zpz_z_gz_detect(struct gz_file *file)
{
    if (!load_start(file))
        return false;

    enum gz_format format = format_at_hand(file);

    if (format == GZ_PLAIN && file->stage != GZ_UNSEEN) {
        file->stage = GZ_TRAILER;
        file->trailer = (struct gz_trailer){0};
        return false;
    }
    if (format != GZ_PLAIN && !(format == GZ_GZIP ? start_gzip(file) : start_zpz(file)))
        return false;
    file->format = format;
    file->stage = GZ_MEMBER;
    return true;
}

/* Within a member */

static size_t pass_through(struct gz_file *file, uint8_t *out, size_t size)
{
    size_t count = at_most(size, file->input_size);

    if (count == 0)
        return read_some(file, out, size);
    memcpy(out, file->input, count);
    take_input(file, count);
    return count;
}

/*
 * As zlib does, this fills the buffer, so that a member's last bytes come with its check. But it
 * does not wait for a pipe while it has bytes to give.
 */
static size_t decode_gzip(struct gz_file *file, uint8_t *out, size_t size)
{
    z_stream *stream = &file->gzip;
    int status = Z_OK;

    stream->next_out = out;
    stream->avail_out = (uInt)size;
    while (stream->avail_out > 0 && status == Z_OK &&
           (file->start >= 0 || file->input_size > 0 || stream->avail_out == size) &&
           load(file, 1)) {
        stream->next_in = (Bytef *)file->input;
        stream->avail_in = (uInt)file->input_size;
        status = zpz_z_real()->inflate(stream, Z_NO_FLUSH);
        take_input(file, file->input_size - stream->avail_in);
    }
    if (status == Z_STREAM_END)
        file->stage = GZ_BETWEEN;
    else if (status == Z_BUF_ERROR)
        load_more(file);
    else if (status == Z_MEM_ERROR)
        zpz_z_gz_fail(file, Z_MEM_ERROR, "out of memory");
    else if (status != Z_OK)
        zpz_z_gz_fail(file, Z_DATA_ERROR,
                      stream->msg != NULL ? stream->msg : "compressed data error");
    return gz_is_usable(file) ? size - stream->avail_out : 0;
}

static void report_zpz_error(struct gz_file *file, zpz_status status, const char *msg)
{
    if (status == ZPZ_E_IO)
        zpz_z_gz_fail(file, Z_ERRNO, strerror(errno));
    else
        zpz_z_gz_fail(file, zpz_z_status(status) == Z_MEM_ERROR ? Z_MEM_ERROR : Z_DATA_ERROR, msg);
}

/* An error sticks in the stream, so it waits until the output before it has been read. */
static size_t decode_zpz(struct gz_file *file, uint8_t *out, size_t size)
{
    zpz_stream *stream = &file->zpz;
    zpz_status status = ZPZ_OK;

    stream->next_out = out;
    stream->avail_out = size;
    do {
        /* Other threads may keep their blocks only while more input is sure to come. */
        bool waits = file->input_ended || file->is_stalled || file->start < 0;

        stream->next_in = file->input;
        stream->avail_in = file->input_size;
        status = waits ? zpz_flush(stream, ZPZ_WAIT) : zpz_process(stream);
        take_input(file, file->input_size - stream->avail_in);
        if (status == ZPZ_STREAM_END)
            file->stage = GZ_BETWEEN;
        if (status == ZPZ_STREAM_END || stream->avail_out < size)
            return size - stream->avail_out;
        if (status >= 0 && !(waits ? load_more(file) : load(file, 1)))
            return 0;
    } while (status >= 0);
    report_zpz_error(file, status, stream->msg);
    return 0;
}

/* Whatever has been appended since the index was read comes after. */
static size_t decode_indexed(struct gz_file *file, uint8_t *out, size_t size)
{
    size_t count = 0;
    zpz_status status = zpz_reader_read(&file->index, out, size, &count);

    if (count == 0 && status < 0)
        report_zpz_error(file, status, file->index.msg);
    else if (count == 0 &&
             !zpz_z_gz_resume_at(file, file->start + (z_off_t)file->index.coded_size, GZ_BETWEEN))
        report_zpz_error(file, ZPZ_E_IO, NULL);
    return count;
}

static size_t decode_member(struct gz_file *file, uint8_t *out, size_t size)
{
    if (file->stage == GZ_INDEXED)
        return decode_indexed(file, out, size);
    if (file->format == GZ_PLAIN)
        return pass_through(file, out, size);
    return file->format == GZ_GZIP ? decode_gzip(file, out, size) : decode_zpz(file, out, size);
}

static bool enter_member(struct gz_file *file)
{
    if (file->stage == GZ_UNSEEN || file->stage == GZ_BETWEEN)
        return zpz_z_gz_detect(file);
    return file->stage != GZ_TRAILER;
}

size_t zpz_z_gz_decode(struct gz_file *file, uint8_t *out, size_t size)
{
    size_t count = 0;

    while (enter_member(file)) {
        count = decode_member(file, out, at_most(size, CALL_SIZE_MAX));
        if (count > 0 || file->stage != GZ_BETWEEN || !gz_is_usable(file))
            break;
    }
    if (file->stage == GZ_TRAILER && file->format == GZ_ZPZ)
        check_trailer(file);
    file->is_stalled &= count == 0;
    if (file->is_stalled)
        errno = EAGAIN;
    return count;
}
