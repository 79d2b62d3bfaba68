/* SPDX-License-Identifier: BSD-2-Clause */

/* Byte strings that grow. */

#include "bytes.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static void require_memory(const void *data)
{
    if (data != NULL)
        return;
    (void)fputs("the test ran out of memory\n", stderr);
    abort();
}

struct bytes bytes_new(size_t size)
{
    if (size == 0)
        return NO_BYTES;
    uint8_t *data = calloc(size, 1);
    require_memory(data);
    return (struct bytes){data, size, size};
}

struct bytes bytes_clone(struct bytes source)
{
    struct bytes clone = bytes_new(source.size);
    if (clone.size > 0)
        memcpy(clone.data, source.data, source.size);
    return clone;
}

void bytes_free(struct bytes *bytes)
{
    free(bytes->data);
    *bytes = NO_BYTES;
}

/* Adds count bytes, at least one, for the caller to fill. */
static uint8_t *extend(struct bytes *bytes, size_t count)
{
    size_t start = bytes->size;
    if (bytes->data == NULL || count > bytes->capacity - start) {
        size_t capacity = 2 * start + count;
        uint8_t *data = realloc(bytes->data, capacity);
        require_memory(data);
        bytes->data = data;
        bytes->capacity = capacity;
    }
    bytes->size += count;
    return bytes->data + start;
}

void bytes_append(struct bytes *bytes, struct bytes tail)
{
    if (tail.size > 0)
        memcpy(extend(bytes, tail.size), tail.data, tail.size);
}

void bytes_append_byte(struct bytes *bytes, uint8_t byte)
{
    *extend(bytes, 1) = byte;
}

void bytes_append_zeros(struct bytes *bytes, size_t count)
{
    if (count > 0)
        memset(extend(bytes, count), 0, count);
}

struct bytes bytes_range(struct bytes bytes, size_t start, size_t end)
{
    if (end > bytes.size)
        end = bytes.size;
    if (start >= end)
        return NO_BYTES;
    return (struct bytes){bytes.data + start, end - start, 0};
}

struct bytes bytes_head(struct bytes bytes, size_t end)
{
    return bytes_range(bytes, 0, end);
}

struct bytes bytes_tail(struct bytes bytes, size_t start)
{
    return bytes_range(bytes, start, bytes.size);
}

size_t bytes_common_prefix(struct bytes a, struct bytes b)
{
    size_t length = 0;
    while (length < a.size && length < b.size && a.data[length] == b.data[length])
        length++;
    return length;
}

bool bytes_start_with(struct bytes bytes, struct bytes prefix)
{
    return bytes_common_prefix(bytes, prefix) == prefix.size;
}

bool bytes_contain(struct bytes bytes, struct bytes part)
{
    for (size_t start = 0; start + part.size <= bytes.size; start++) {
        if (bytes_start_with(bytes_tail(bytes, start), part))
            return true;
    }
    return false;
}
