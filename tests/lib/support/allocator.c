/* SPDX-License-Identifier: BSD-2-Clause */

/* Allocator hooks that count, and that fail on demand. */

#include "allocator.h"

#include <pthread.h>
#include <stdlib.h>
#include <string.h>

/* Stands before each block. It also makes passing the block to free() a fault. */
union block_header {
    size_t size;
    max_align_t alignment;
};

static pthread_mutex_t lock = PTHREAD_MUTEX_INITIALIZER;

static bool grant(struct allocator *allocator, size_t size)
{
    allocator->requests++;
    if (allocator->requests == allocator->fail_at ||
        (allocator->capacity > 0 && allocator->live_bytes + size > allocator->capacity) ||
        (allocator->keep_failing && allocator->refusals > 0)) {
        allocator->refusals++;
        return false;
    }
    allocator->live_blocks++;
    allocator->live_bytes += size;
    if (allocator->live_bytes > allocator->peak_bytes)
        allocator->peak_bytes = allocator->live_bytes;
    return true;
}

void *allocator_alloc(void *opaque, size_t size)
{
    pthread_mutex_lock(&lock);
    bool granted = grant(opaque, size);
    pthread_mutex_unlock(&lock);
    if (!granted)
        return NULL;

    union block_header *header = malloc(sizeof *header + size);
    if (header == NULL)
        abort();
    header->size = size;
    return memset(header + 1, 0xA5, size);
}

void allocator_free(void *opaque, void *address)
{
    if (address == NULL)
        return;
    struct allocator *allocator = opaque;
    union block_header *header = (union block_header *)address - 1;

    pthread_mutex_lock(&lock);
    allocator->live_blocks--;
    allocator->live_bytes -= header->size;
    pthread_mutex_unlock(&lock);
    free(header);
}

void allocator_stop_failing(struct allocator *allocator)
{
    pthread_mutex_lock(&lock);
    allocator->fail_at = 0;
    allocator->keep_failing = false;
    pthread_mutex_unlock(&lock);
}
