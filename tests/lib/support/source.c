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

zpz_method first_method(struct bytes content)
{
    struct memory_file file = {.content = content};
    zpz_source source = memory_source(&file);
    zpz_reader reader = {0};
    zpz_block block;
    EXPECT_STATUS(zpz_reader_open(&reader, &source, NULL), ZPZ_OK);
    EXPECT_STATUS(zpz_reader_block(&reader, 0, &block), ZPZ_OK);
    zpz_reader_close(&reader);
    return block.method;
}

static void expect_read(zpz_reader *reader, struct bytes data, size_t offset, size_t size)
{
    struct bytes room = bytes_new(size);
    size_t count = 0;
    zpz_reader_seek(reader, offset);
    EXPECT_STATUS(zpz_reader_read(reader, room.data, size, &count),
                  offset + size > data.size ? ZPZ_STREAM_END : ZPZ_OK);
    EXPECT_BYTES(bytes_head(room, count), bytes_range(data, offset, offset + size));
    bytes_free(&room);
}

void expect_reader_gives(struct bytes content, struct bytes data, uint64_t stream_count,
                         uint64_t block_count)
{
    struct memory_file file = {.content = content};
    zpz_source source = memory_source(&file);
    zpz_reader reader = {0};
    EXPECT_STATUS(zpz_reader_open(&reader, &source, NULL), ZPZ_OK);
    EXPECT_EQ(reader.decoded_size, data.size);
    EXPECT_EQ(reader.stream_count, stream_count);
    EXPECT_EQ(reader.block_count, block_count);
    expect_read(&reader, data, 0, data.size + 1);
    for (uint64_t number = block_count; number-- > 0;) {
        zpz_block block;
        EXPECT_STATUS(zpz_reader_block(&reader, number, &block), ZPZ_OK);
        EXPECT(block.method != ZPZ_METHOD_UNKNOWN);
        expect_read(&reader, data, (size_t)block.offset, (size_t)block.decoded_size + 1);
    }
    zpz_reader_close(&reader);
}
