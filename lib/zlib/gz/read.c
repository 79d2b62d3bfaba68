/* SPDX-License-Identifier: BSD-2-Clause */

/* Reading a gzFile. */

#define ZPZ_Z_NO_INLINE /* gzgetc() is defined here. */

#include <stdlib.h>
#include <string.h>

#include "members.h"
#include "seek.h"

/* Starts a call, which forgets the stall of the last. */
static struct gz_file *reader_of(gzFile handle)
{
    struct gz_file *file = gz_file_of(handle);

    if (!gz_is_usable(file) || file->writing)
        return NULL;
    file->is_stalled = false;
    return file;
}

/* The bytes go to the end of the buffer, whose start is room for gzungetc(). */
static bool refill(struct gz_file *file)
{
    uint8_t *start = file->plain + file->plain_capacity - GZ_BUFFER_SIZE;

    gz_drop_plain(file);

    size_t count = zpz_z_gz_decode(file, start, GZ_BUFFER_SIZE);

    if (count > 0) {
        file->true_from = file->shown.next = start;
        file->shown.have = (unsigned)count;
    }
    return count > 0;
}

static void advance(struct gz_file *file, size_t count)
{
    file->shown.next += count;
    file->shown.have -= (unsigned)count;
    file->shown.pos += (z_off_t)count;
}

/* A gap past the end of the data is dropped. */
static bool skip_gap(struct gz_file *file)
{
    if (file->gap > 0)
        zpz_z_gz_leap(file);
    while (file->gap > 0 && gz_is_usable(file) && refill(file)) {
        size_t count = at_most(file->shown.have, (uint64_t)file->gap);

        advance(file, count);
        file->gap -= (z_off_t)count;
    }
    if (file->is_stalled)
        return false;
    file->gap = 0;
    return gz_is_usable(file);
}

static bool notice_end(struct gz_file *file)
{
    file->read_past_end = gz_is_usable(file) && !file->is_stalled;
    return false;
}

/* Returns false only at the end, for a stall, or after an error. */
static bool has_bytes(struct gz_file *file)
{
    return skip_gap(file) && (file->shown.have > 0 || refill(file) || notice_end(file));
}

/* A large read does without the buffer. */
static size_t take_some(struct gz_file *file, uint8_t *buffer, size_t size)
{
    size_t count = 0;

    if (file->shown.have == 0 && file->gap == 0 && size >= GZ_BUFFER_SIZE) {
        gz_drop_plain(file);
        count = zpz_z_gz_decode(file, buffer, size);
        file->shown.pos += (z_off_t)count;
        return count > 0 ? count : notice_end(file);
    }
    if (has_bytes(file)) {
        count = at_most(size, file->shown.have);
        memcpy(buffer, file->shown.next, count);
        advance(file, count);
    }
    return count;
}

static size_t take(struct gz_file *file, uint8_t *buffer, size_t size)
{
    size_t done = 0;

    for (size_t count = 1; done < size && count > 0; done += count)
        count = take_some(file, buffer + done, size - done);
    return done;
}

/* A short count would pass for the end of the file, so an error gives -1 in any case. */
int gzread(gzFile handle, voidp buf, unsigned len)
{
    struct gz_file *file = reader_of(handle);

    if (file == NULL ||
        (len > INT_MAX && !zpz_z_gz_fail(file, Z_STREAM_ERROR, "the length does not fit an int")))
        return -1;

    size_t count = take(file, buf, len);

    return gz_is_usable(file) && (count > 0 || !file->is_stalled) ? (int)count : -1;
}

z_size_t gzfread(voidp buf, z_size_t size, z_size_t nitems, gzFile handle)
{
    struct gz_file *file = reader_of(handle);

    if (file == NULL || size == 0)
        return 0;
    if (nitems > SIZE_MAX / size)
        return zpz_z_gz_fail(file, Z_STREAM_ERROR, "the length does not fit a size_t");
    return take(file, buf, size * nitems) / size;
}

char *gzgets(gzFile handle, char *buf, int len)
{
    struct gz_file *file = reader_of(handle);
    const uint8_t *newline = NULL;
    size_t done = 0;

    if (file == NULL || buf == NULL || len < 1)
        return NULL;
    while (done < (size_t)len - 1 && newline == NULL && has_bytes(file)) {
        size_t count = at_most((size_t)len - 1 - done, file->shown.have);

        newline = memchr(file->shown.next, '\n', count);
        count = newline == NULL ? count : (size_t)(newline - file->shown.next) + 1;
        memcpy(buf + done, file->shown.next, count);
        advance(file, count);
        done += count;
    }
    if (done == 0 || !gz_is_usable(file))
        return NULL;
    buf[done] = '\0';
    return buf;
}

int gzgetc_(gzFile handle)
{
    struct gz_file *file = reader_of(handle);

    if (file == NULL || !has_bytes(file))
        return -1;
    advance(file, 1);
    return file->shown.next[-1];
}

int gzgetc(gzFile handle)
{
    return gzgetc_(handle);
}

static bool grow_at_front(struct gz_file *file)
{
    size_t added = file->plain_capacity;
    uint8_t *larger = added < INT_MAX / 2 ? malloc(2 * added) : NULL;

    if (larger == NULL)
        return zpz_z_gz_fail(file, Z_MEM_ERROR, "out of room to push characters");
    memcpy(larger + added, file->plain, added);
    file->true_from = larger + added + (file->true_from - file->plain);
    file->shown.next = larger + added;
    free(file->plain);
    file->plain = larger;
    file->plain_capacity = 2 * added;
    return true;
}

int gzungetc(int c, gzFile handle)
{
    struct gz_file *file = reader_of(handle);

    if (file == NULL || !skip_gap(file) || c < 0 ||
        (file->shown.next == file->plain && !grow_at_front(file)))
        return -1;
    if (file->shown.next > file->true_from && file->shown.next[-1] != (uint8_t)c)
        file->true_from = file->shown.next;
    *--file->shown.next = (uint8_t)c;
    file->shown.have++;
    file->shown.pos--;
    file->read_past_end = false;
    return c;
}

int gzeof(gzFile handle)
{
    return handle != NULL && gz_file_of(handle)->read_past_end;
}

/* An empty file counts as plain, and so does one that stalls before its format shows. */
int gzdirect(gzFile handle)
{
    struct gz_file *file = gz_file_of(handle);

    if (file == NULL || file->refuses_plain)
        return 0;
    if (file->stage == GZ_UNSEEN && reader_of(handle) != NULL && !zpz_z_gz_detect(file))
        return gz_is_usable(file);
    return file->format == GZ_PLAIN;
}
