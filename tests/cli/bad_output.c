/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * The linker puts these wrappers between the command and its callees, to spoil what it writes.
 *
 * With BAD_OUTPUT=POSITION, the byte at that position of each output file has a bit inverted on its
 * way to the disk. A write that would hold it is lost instead if LOSE_OUTPUT is set.
 *
 * An encoder whose input starts with "lose" misses the first byte. Its output is sound, and wrong.
 */

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

#include <zpz.h>

ssize_t real_write(int fd, const void *data, size_t size) __asm__("__real_write");
ssize_t wrap_write(int fd, const void *data, size_t size) __asm__("__wrap_write");
zpz_status real_process(zpz_stream *stream) __asm__("__real_zpz_process");
zpz_status wrap_process(zpz_stream *stream) __asm__("__wrap_zpz_process");

ssize_t wrap_write(int fd, const void *data, size_t size)
{
    const char *bad = getenv("BAD_OUTPUT");
    off_t position = bad == NULL || fd <= STDERR_FILENO ? -1 : lseek(fd, 0, SEEK_CUR);
    off_t distance = position < 0 ? -1 : strtol(bad, NULL, 10) - position;

    if (distance < 0 || distance >= (off_t)size)
        return real_write(fd, data, size);
    if (getenv("LOSE_OUTPUT") != NULL)
        return (ssize_t)size;
    if (distance > 0)
        return real_write(fd, data, (size_t)distance);
    return real_write(fd, &(uint8_t){*(const uint8_t *)data ^ 1U}, 1);
}

zpz_status wrap_process(zpz_stream *stream)
{
    if (stream->total_in == 0 && stream->avail_in >= 4 && memcmp(stream->next_in, "lose", 4) == 0) {
        stream->next_in++;
        stream->avail_in--;
    }
    return real_process(stream);
}
