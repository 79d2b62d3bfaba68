/* SPDX-License-Identifier: BSD-2-Clause */

/* A zpz_source over bytes in memory. */

#include "source.h"

#include <errno.h>
#include <string.h>

#include "allocator.h"
#include "expect.h"

static ptrdiff_t read_at(void *handle, uint8_t *buffer, size_t size, uint64_t position)
{
    struct memory_file *file = handle;
    if (++file->reads == file->fail_at) {
        errno = EIO;
        return -1;
    }
    if (position >= file->content.size)
        return 0;
    if (file->longest_read != 0 && size > file->longest_read)
        size = file->longest_read;

    struct bytes part = bytes_head(bytes_tail(file->content, (size_t)position), size);
    if (part.size > 0)
        memcpy(buffer, part.data, part.size);
    file->bytes_read += part.size;
    return (ptrdiff_t)part.size;
}

zpz_source memory_source(struct memory_file *file)
{
    return (zpz_source){.read_at = read_at, .handle = file, .size = file->content.size};
}

zpz_status reader_verdict(struct bytes content)
{
    struct memory_file file = {.content = content};
    zpz_source source = memory_source(&file);
    struct allocator allocator = {0};
    zpz_reader reader = {0};
    USE_ALLOCATOR(&reader, &allocator);

    zpz_status status = zpz_reader_open(&reader, &source, NULL);
    if (status == ZPZ_OK)
        zpz_reader_close(&reader);
    else
        EXPECT(status < 0 && reader.msg != NULL);
    EXPECT_EQ(allocator.live_blocks, 0);
    return status;
}
