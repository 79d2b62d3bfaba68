/* SPDX-License-Identifier: BSD-2-Clause */

/* Allocation through the caller's hooks or the system, and the buffers built on it. */

#include "support/memory.h"

#include <string.h>

#include "support/system/pages.h"
#include "support/system/poison.h"

#define LEAST_CAPACITY ((size_t)256)

void *zpz_allocate(const struct zpz_allocator *allocator, size_t size)
{
    if (allocator->alloc != NULL)
        return allocator->alloc(allocator->opaque, size);
    return zpz_system_allocate(size);
}

void *zpz_allocate_zeroed(const struct zpz_allocator *allocator, size_t size)
{
    void *address = zpz_allocate(allocator, size);

    return address == NULL ? NULL : memset(address, 0, size);
}

void zpz_release(const struct zpz_allocator *allocator, void *address, size_t size)
{
    if (address == NULL)
        return;
    unpoison(address, size);
    if (allocator->free != NULL)
        allocator->free(allocator->opaque, address);
    else
        zpz_system_release(address, size);
}

bool zpz_buffer_reserve(struct zpz_buffer *buffer, const struct zpz_allocator *allocator,
                        size_t needed, size_t ceiling)
{
    if (needed <= buffer->capacity)
        return true;
    if (buffer->size == 0)
        zpz_buffer_release(buffer, allocator);

    size_t capacity = max_size(ceiling, needed);

    while (capacity / 2 >= max_size(needed, LEAST_CAPACITY))
        capacity /= 2;

    struct zpz_buffer larger = {zpz_allocate(allocator, capacity), buffer->size, capacity};

    if (larger.data == NULL)
        return false;
    unpoison(buffer->data, buffer->capacity);
    if (buffer->size > 0)
        memcpy(larger.data, buffer->data, buffer->size);
    zpz_buffer_release(buffer, allocator);
    *buffer = larger;
    return true;
}

/* Owners count on the room that they have reserved, and keep parts of their data past the size. */
bool zpz_buffer_copy(struct zpz_buffer *copy, const struct zpz_buffer *source,
                     const struct zpz_allocator *allocator)
{
    *copy = (struct zpz_buffer){0};
    if (source->capacity == 0)
        return true;
    if (!zpz_buffer_reserve(copy, allocator, source->capacity, source->capacity))
        return false;
    unpoison(source->data, source->capacity);
    memcpy(copy->data, source->data, source->capacity);
    copy->size = source->size;
    return true;
}

void zpz_buffer_release(struct zpz_buffer *buffer, const struct zpz_allocator *allocator)
{
    zpz_release(allocator, buffer->data, buffer->capacity);
    *buffer = (struct zpz_buffer){0};
}
