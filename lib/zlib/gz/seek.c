/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Positions in a gzFile. A seek takes the first way that is open: within the decoded bytes at hand,
 * by lseek() in a plain file, by the index of a .zpz file, or by decoding, if need be from the
 * start.
 */

#include "seek.h"

#include <errno.h>
#include <sys/stat.h>

#include "members.h"

/* Decoding less than this takes about as long as reading an index. */
#define LEAP_MIN ((z_off_t)1 << 20)

/* The bytes from the start of the data to the end of a regular file; or else -1. */
static z_off_t coded_size_of(const struct gz_file *file)
{
    struct stat status;

    if (file->start < 0 || fstat(file->fd, &status) != 0 || !S_ISREG(status.st_mode))
        return -1;
    return status.st_size - file->start;
}

/* The index */

static ptrdiff_t read_at(void *handle, uint8_t *buffer, size_t size, uint64_t position)
{
    const struct gz_file *file = handle;
    ssize_t count = 0;

    do
        count = pread(file->fd, buffer, size, (off_t)((uint64_t)file->start + position));
    while (count < 0 && errno == EINTR);
    return count;
}

/* A file that is cut short, or holds other data too, has none. It is read again if the size
 * changes. */
static bool has_index(struct gz_file *file)
{
    z_off_t size = coded_size_of(file);
    zpz_source source = {read_at, file, (uint64_t)size};

    if (size > 0 && size != file->indexed_size) {
        zpz_reader fresh = {0};

        file->indexed_size = size;
        if (zpz_reader_open(&fresh, &source, &file->settings->options) == ZPZ_OK) {
            if (file->index.state != NULL)
                zpz_reader_seek(&fresh, file->index.offset);
            zpz_reader_close(&file->index);
            file->index = fresh;
        }
    }
    return file->index.state != NULL && (z_off_t)file->index.coded_size <= size;
}

/* What lies past the end of the index stays a gap. The decoder's memory is not needed meanwhile. */
static void seek_by_index(struct gz_file *file, z_off_t target)
{
    uint64_t size = file->index.decoded_size;

    zpz_end(&file->zpz);
    file->stage = GZ_INDEXED;
    file->shown.pos = (uint64_t)target < size ? target : (z_off_t)size;
    file->gap = target - file->shown.pos;
    zpz_reader_seek(&file->index, (uint64_t)file->shown.pos);
}

static bool is_plain(const struct gz_file *file)
{
    return file->stage == GZ_MEMBER && file->format == GZ_PLAIN;
}

static bool seek_in_plain_file(struct gz_file *file, z_off_t target)
{
    z_off_t position = 0;

    if (file->start < 0 || __builtin_add_overflow(file->start, target, &position) ||
        !zpz_z_gz_resume_at(file, position, GZ_MEMBER))
        return false;
    file->shown.pos = target;
    file->gap = 0;
    return true;
}

/* As in zlib, a seek that was made before the first read stops at the end of a plain file. */
void zpz_z_gz_leap(struct gz_file *file)
{
    const z_off_t target = file->shown.pos + file->gap;

    if (file->stage == GZ_UNSEEN && !zpz_z_gz_detect(file))
        return;
    if (is_plain(file)) {
        z_off_t size = coded_size_of(file);

        if (size > file->shown.pos)
            seek_in_plain_file(file, target < size ? target : size);
        file->gap = target - file->shown.pos;
    } else if (file->format == GZ_ZPZ && (file->gap >= LEAP_MIN || file->stage == GZ_INDEXED) &&
               has_index(file) && (uint64_t)file->shown.pos < file->index.decoded_size) {
        seek_by_index(file, target);
    }
}

/* Seeking */

static bool seek_at_hand(struct gz_file *file, z_off_t target)
{
    struct gzFile_s *shown = &file->shown;
    z_off_t step = target - shown->pos;

    if (step > (z_off_t)shown->have || (step < 0 && step < file->true_from - shown->next))
        return false;
    shown->next += step;
    shown->have = (unsigned)(shown->have - step);
    shown->pos = target;
    file->gap = 0;
    return true;
}

static bool seek_backward(struct gz_file *file, z_off_t target)
{
    if (file->stage != GZ_UNSEEN && file->format == GZ_ZPZ && has_index(file)) {
        seek_by_index(file, target);
    } else if (file->start >= 0 && zpz_z_gz_resume_at(file, file->start, GZ_UNSEEN)) {
        file->shown.pos = 0;
        file->gap = target;
    } else {
        return false;
    }
    gz_drop_plain(file);
    gzclearerr(&file->shown);
    return true;
}

static bool seek_to_read(struct gz_file *file, z_off_t target)
{
    if (is_plain(file) && seek_in_plain_file(file, target)) {
        gz_drop_plain(file);
        return true;
    }
    if (seek_at_hand(file, target))
        return true;
    if (target < file->shown.pos)
        return seek_backward(file, target);
    file->shown.pos += file->shown.have;
    file->gap = target - file->shown.pos;
    gz_drop_plain(file);
    return true;
}

z_off_t gzseek(gzFile handle, z_off_t offset, int whence)
{
    struct gz_file *file = gz_file_of(handle);

    if (!gz_is_usable(file) || (whence != SEEK_SET && whence != SEEK_CUR) ||
        (whence == SEEK_CUR && __builtin_add_overflow(offset, gztell(handle), &offset)) ||
        offset < 0)
        return -1;

    /* Only a step back in the data undoes its end, as in zlib. */
    bool leaves_end = offset < file->shown.pos || is_plain(file);

    if (file->writing ? offset < file->shown.pos : !seek_to_read(file, offset))
        return -1;
    if (file->writing)
        file->gap = offset - file->shown.pos;
    else if (leaves_end)
        gzclearerr(handle);
    return offset;
}

int gzrewind(gzFile handle)
{
    struct gz_file *file = gz_file_of(handle);

    return gz_is_usable(file) && !file->writing && seek_backward(file, 0) ? 0 : -1;
}

z_off_t gztell(gzFile handle)
{
    return handle == NULL ? -1 : handle->pos + gz_file_of(handle)->gap;
}

/* An index decodes whole blocks, so its place among the coded bytes is taken in proportion. */
z_off_t gzoffset(gzFile handle)
{
    const struct gz_file *file = gz_file_of(handle);

    if (file != NULL && file->stage == GZ_INDEXED) {
        const zpz_reader *index = &file->index;
        double share = index->offset == 0 ? 0 : (double)index->offset / (double)index->decoded_size;

        return file->start + (z_off_t)(share * (double)index->coded_size);
    }

    z_off_t offset = file == NULL ? -1 : lseek(file->fd, 0, SEEK_CUR);

    return offset < 0 ? -1 : offset - (z_off_t)file->input_size;
}
