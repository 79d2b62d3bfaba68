/* SPDX-License-Identifier: BSD-2-Clause */

/* Makes and applies patches. */

#include "patching.h"

#include <string.h>

#include "expect.h"

static ptrdiff_t read_at(void *handle, uint8_t *buffer, size_t size, uint64_t position)
{
    const struct bytes *content = handle;
    if (position > content->size || size > content->size - position)
        return -1;
    memcpy(buffer, content->data + position, size);
    return (ptrdiff_t)size;
}

zpz_source shared_source(struct bytes *content)
{
    return (zpz_source){.read_at = read_at, .handle = content, .size = content->size};
}

struct bytes edited(struct bytes old, size_t interval, uint64_t seed)
{
    struct rng rng = {seed};
    struct bytes result = NO_BYTES;
    for (size_t at = 0; at < old.size; at += rng_below(&rng, 8)) {
        size_t kept = 1 + rng_below(&rng, 2 * interval);
        bytes_append(&result, bytes_range(old, at, at + kept));
        at += kept;
        for (size_t added = rng_below(&rng, 8); added > 0; added--)
            bytes_append_byte(&result, rng_byte(&rng));
    }
    return result;
}

struct outcome run_with_reference(zpz_direction direction, const zpz_options *options,
                                  const zpz_source *reference, struct bytes input,
                                  struct allocator *allocator)
{
    struct driver driver;
    zpz_status status = driver_try_start(&driver, direction, options, UNSPLIT, allocator);
    if (status == ZPZ_OK && reference != NULL)
        status = zpz_set_reference(&driver.stream, reference);
    if (status == ZPZ_OK)
        status = driver_flush(&driver, input, ZPZ_FINISH);

    struct outcome outcome = {status, driver.stream.msg, (size_t)driver.stream.total_in,
                              zpz_memory_wanted(&driver.stream), driver.output};
    zpz_end(&driver.stream);
    if (allocator != NULL)
        EXPECT_EQ(allocator->live_blocks, 0);
    return outcome;
}

struct bytes make_patch(const zpz_options *options, struct bytes old, struct bytes data)
{
    zpz_source reference = shared_source(&old);
    struct outcome outcome = run_with_reference(ZPZ_ENCODE, options, &reference, data, NULL);
    EXPECT_STATUS(outcome.status, ZPZ_STREAM_END);
    return outcome.output;
}

void expect_patch_gives(const zpz_options *options, struct bytes old, struct bytes patch,
                        struct bytes data)
{
    zpz_source reference = shared_source(&old);
    struct outcome outcome = run_with_reference(ZPZ_DECODE, options, &reference, patch, NULL);
    EXPECT_STATUS(outcome.status, ZPZ_STREAM_END);
    EXPECT_BYTES(outcome.output, data);
    bytes_free(&outcome.output);
}

zpz_status read_checked(zpz_reader *reader, uint64_t offset, struct bytes wanted)
{
    struct bytes room = bytes_new(wanted.size);
    size_t count = 0;
    EXPECT_STATUS(zpz_reader_seek(reader, offset), ZPZ_OK);

    zpz_status status = zpz_reader_read(reader, room.data, room.size, &count);
    EXPECT_BYTES(bytes_head(room, count), status == ZPZ_OK ? wanted : bytes_head(wanted, count));
    bytes_free(&room);
    return status;
}
