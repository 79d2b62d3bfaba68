/* SPDX-License-Identifier: BSD-2-Clause */

/* Allocation through the caller's hooks, growing buffers, and carving of scratch space. */

#ifndef ZPZ_SUPPORT_MEMORY_H
#define ZPZ_SUPPORT_MEMORY_H

#include <string.h>
#include <zpz.h>

#include "support/system/compiler.h"

#include "support/system/poison.h"

/* Both hooks are NULL for the library's own allocator. */
struct zpz_allocator {
    zpz_alloc_func alloc;
    zpz_free_func free;
    void *opaque;
};

void *zpz_allocate(const struct zpz_allocator *allocator, size_t size);
void *zpz_allocate_zeroed(const struct zpz_allocator *allocator, size_t size);

/* The size must be the one that was allocated. NULL is ignored. */
void zpz_release(const struct zpz_allocator *allocator, void *address, size_t size);

struct zpz_buffer {
    uint8_t *data;
    size_t size;
    size_t capacity;
};

/*
 * Makes room for `needed` bytes and keeps the first buffer->size. The capacity becomes the ceiling
 * halved as often as will do, so memory follows the data, and an old copy that is briefly held
 * beside the new one is at most half as large.
 */
bool zpz_buffer_reserve(struct zpz_buffer *buffer, const struct zpz_allocator *allocator,
                        size_t needed, size_t ceiling);

/* The copy must hold no memory. */
bool zpz_buffer_copy(struct zpz_buffer *copy, const struct zpz_buffer *source,
                     const struct zpz_allocator *allocator);

void zpz_buffer_release(struct zpz_buffer *buffer, const struct zpz_allocator *allocator);

/* Parts of scratch space start on a cache line, which also suits every vector load. */
#define SCRATCH_ALIGNMENT ((size_t)64)

/* What scratch_take() may use up for a part of this size. */
static inline size_t scratch_cost(size_t size)
{
    return size + GUARD_SIZE + SCRATCH_ALIGNMENT - 1;
}

/*
 * Poisons the gaps on both sides of the part. They must be cleared before the space is used in any
 * other way. The part itself is left as it is, so one that outgrows an outer part is caught.
 */
static inline void *scratch_take(uint8_t **scratch, size_t size)
{
    size_t padding = -(uintptr_t)*scratch & (SCRATCH_ALIGNMENT - 1);
    uint8_t *part = *scratch + padding;

    poison(*scratch, padding);
    poison(part + size, GUARD_SIZE);
    *scratch = part + size + GUARD_SIZE;
    return part;
}

/* Lets one function both place the parts of a space and give its size. All zeros only counts. */
struct zpz_scratch {
    bool has_memory;
    uint8_t *start;
    uint8_t *next;
    size_t size; /* What the parts so far need, wherever the space starts. */
};

static inline struct zpz_scratch scratch_at(uint8_t *start)
{
    return (struct zpz_scratch){true, start, start, 0};
}

static inline void *scratch_add(struct zpz_scratch *scratch, size_t size)
{
    scratch->size += scratch_cost(size);
    return scratch->has_memory ? scratch_take(&scratch->next, size) : NULL;
}

/* Takes the poison out of the gaps, and leaves the bytes. */
static inline void scratch_clear(const struct zpz_scratch *scratch)
{
    unpoison(scratch->start, (size_t)(scratch->next - scratch->start));
}

#endif
