/* SPDX-License-Identifier: BSD-2-Clause */

#include "mending.h"

#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "expect.h"

struct handle {
    struct bytes *file;
    size_t writes;
};

static ptrdiff_t read_at(void *opaque, uint8_t *buffer, size_t size, uint64_t position)
{
    const struct bytes *file = ((struct handle *)opaque)->file;
    EXPECT(position < file->size && size <= file->size - position);
    memcpy(buffer, file->data + position, size);
    return (ptrdiff_t)size;
}

static int write_at(void *opaque, const uint8_t *data, size_t size, uint64_t position)
{
    struct handle *handle = opaque;
    struct bytes *file = handle->file;
    EXPECT_AT_MOST(position, file->size);
    if (position + size > file->size)
        bytes_append_zeros(file, (size_t)position + size - file->size);
    memcpy(file->data + position, data, size);
    handle->writes++;
    return 0;
}

struct mending mend(struct bytes *file, const zpz_options *options)
{
    struct handle handle = {file, 0};
    zpz_parity_repair repair = {.source = {read_at, &handle, file->size}, .write_at = write_at};
    zpz_status status = zpz_repair_by_parity(&repair, options);
    EXPECT((status == ZPZ_OK) == (repair.msg == NULL));
    EXPECT_EQ(repair.source.size, file->size);
    EXPECT_AT_MOST(repair.sound_size, file->size);
    return (struct mending){status, repair.sound_size, repair.memory_wanted, handle.writes};
}

int shows_parity(struct bytes file)
{
    struct handle handle = {&file, 0};
    return zpz_source_has_parity(&(zpz_source){read_at, &handle, file.size});
}

struct bytes repaired(struct bytes content, zpz_status wanted)
{
    FILE *file = tmpfile();
    int fd = fileno(file);
    EXPECT(content.size == 0 ||
           write(fd, content.data, (unsigned)content.size) == (ssize_t)content.size);
    EXPECT_STATUS(zpz_repair_fd(fd, NULL), wanted);
    struct bytes result = bytes_new((size_t)lseek(fd, 0, SEEK_END));
    EXPECT(lseek(fd, 0, SEEK_SET) == 0);
    EXPECT(result.size == 0 ||
           read(fd, result.data, (unsigned)result.size) == (ssize_t)result.size);
    EXPECT(fclose(file) == 0);
    return result;
}
