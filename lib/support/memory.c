/* SPDX-License-Identifier: BSD-2-Clause */

/* The library's own allocator, and the buffers built on it or on the caller's. */

#include "support/memory.h"

#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <unistd.h>

#define HUGE_PAGE_SIZE (2 * MIB)
#define LEAST_CAPACITY ((size_t)256)

/* Sanitizers see overruns and leaks only in memory from malloc. */
#if defined(MADV_HUGEPAGE) && !defined(SANITIZED)

/* Sorting and its inverse touch a block at random, which small pages make much slower. */
static void *system_allocate(size_t size)
{
    if (size < HUGE_PAGE_SIZE)
        return malloc(size);
    if (size > SIZE_MAX - 2 * HUGE_PAGE_SIZE)
        return NULL;

    size_t kept = size + (-size & ((size_t)sysconf(_SC_PAGESIZE) - 1));
    uint8_t *mapping = mmap(NULL, kept + HUGE_PAGE_SIZE, PROT_READ | PROT_WRITE,
                            MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);

    if (mapping == MAP_FAILED) /* NOLINT(performance-no-int-to-ptr) */
        return NULL;

    size_t lead = -(uintptr_t)mapping & (HUGE_PAGE_SIZE - 1);

    if (lead > 0)
        munmap(mapping, lead);
    munmap(mapping + lead + kept, HUGE_PAGE_SIZE - lead);
    madvise(mapping + lead, kept, MADV_HUGEPAGE);
    return mapping + lead;
}

static void system_release(void *address, size_t size)
{
    if (size < HUGE_PAGE_SIZE)
        free(address);
    else
        munmap(address, size);
}

#else

static void *system_allocate(size_t size)
{
    return malloc(size);
}

static void system_release(void *address, size_t size)
{
    (void)size;
    free(address);
}

#endif

void *zpz_allocate(const struct zpz_allocator *allocator, size_t size)
{
    if (allocator->alloc != NULL)
        return allocator->alloc(allocator->opaque, size);
    return system_allocate(size);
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
    if (allocator->free != NULL)
        allocator->free(allocator->opaque, address);
    else
        system_release(address, size);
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
    if (buffer->size > 0)
        memcpy(larger.data, buffer->data, buffer->size);
    zpz_buffer_release(buffer, allocator);
    *buffer = larger;
    return true;
}

bool zpz_buffer_copy(struct zpz_buffer *copy, const struct zpz_buffer *source,
                     const struct zpz_allocator *allocator)
{
    *copy = (struct zpz_buffer){0};
    if (source->size == 0)
        return true;
    if (!zpz_buffer_reserve(copy, allocator, source->capacity, source->capacity))
        return false;
    memcpy(copy->data, source->data, source->size);
    copy->size = source->size;
    return true;
}

void zpz_buffer_release(struct zpz_buffer *buffer, const struct zpz_allocator *allocator)
{
    zpz_release(allocator, buffer->data, buffer->capacity);
    *buffer = (struct zpz_buffer){0};
}
