/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * A reference can be far larger than memory. So its anchors are thinned out until they fit the
 * index, and its bytes are read when a match is compared. One anchor in a long match is enough,
 * since a match is extended in both directions, and followed past each edit.
 */

#include "dedup/search/reference.h"

#include "dedup/search/anchors.h"
#include "support/caps.h"

#define REFERENCE_PAGE_SIZE CAP(16 * KIB, (size_t)256)

/* Each of the index and the cache gets half of the budget. */
#define BUDGET_MIN CAP(256 * KIB, 2 * KIB)
#define BUDGET_MAX CAP(128 * MIB, 64 * KIB)

/* The sparseness of a reference that is small enough. */
#define SPARSENESS_MIN 2U

#define TAG_BITS    16U
#define BUCKET_SIZE (REFERENCE_WAYS * sizeof(uint64_t))

static uint64_t half_of(uint64_t budget)
{
    return min_u64(max_u64(budget, BUDGET_MIN), BUDGET_MAX) / 2;
}

static unsigned bucket_bits_for(uint64_t size, uint64_t budget)
{
    unsigned bits = 1;

    while ((uint64_t)BUCKET_SIZE << (bits + 1) <= half_of(budget) &&
           (uint64_t)REFERENCE_WAYS << bits < size >> SPARSENESS_MIN)
        bits++;
    return bits;
}

static size_t slot_count_for(uint64_t size, uint64_t budget)
{
    return (size_t)(min_u64(size + REFERENCE_PAGE_SIZE - 1, half_of(budget)) / REFERENCE_PAGE_SIZE);
}

static size_t cache_size(size_t slot_count)
{
    return slot_count * (sizeof(uint64_t) + REFERENCE_PAGE_SIZE);
}

uint64_t zpz_reference_memory(uint64_t size, uint64_t budget)
{
    return (BUCKET_SIZE << bucket_bits_for(size, budget)) +
           cache_size(slot_count_for(size, budget));
}

struct zpz_contiguous zpz_reference_at(struct zpz_reference *reference, uint64_t position)
{
    uint64_t page = position / REFERENCE_PAGE_SIZE;
    size_t offset = (size_t)(position % REFERENCE_PAGE_SIZE);
    size_t size = clamp_size(REFERENCE_PAGE_SIZE, reference->source.size - (position - offset));
    size_t slot = (size_t)(page % reference->slot_count);
    uint64_t *held = (uint64_t *)(void *)reference->cache.data;
    uint8_t *bytes = (uint8_t *)(held + reference->slot_count) + slot * REFERENCE_PAGE_SIZE;

    if (held[slot] != page + 1) {
        held[slot] = page + 1;
        if (reference->has_failed ||
            zpz_source_read(&reference->source, bytes, size, position - offset).status != ZPZ_OK) {
            reference->has_failed = true;
            memset(bytes, 0, size);
        }
    }
    return (struct zpz_contiguous){bytes + offset, offset, size - offset};
}

/* The index */

struct key {
    uint64_t *bucket;
    uint64_t tag;
};

static struct key key_of(const struct zpz_reference *reference, const uint8_t *anchor)
{
    uint64_t hash = string_hash64(anchor, load_le64(anchor + 8));
    uint64_t *entries = (uint64_t *)(void *)reference->index.data;

    return (struct key){entries + (hash >> (64 - reference->bucket_bits)) * REFERENCE_WAYS,
                        hash << reference->bucket_bits >> (64 - TAG_BITS)};
}

static void store(struct key key, uint64_t position)
{
    memmove(key.bucket + 1, key.bucket, BUCKET_SIZE - sizeof *key.bucket);
    key.bucket[0] = (position + 1) << TAG_BITS | key.tag;
}

/* The anchors that would reach into the next page are left out. */
static void index_page(struct zpz_reference *reference, uint64_t start)
{
    struct zpz_contiguous page = zpz_reference_at(reference, start);

    for (size_t at = 0; at + ANCHOR_SPAN <= page.after; at++)
        if (UNLIKELY(is_anchor(page.at + at, reference->sparseness)))
            store(key_of(reference, page.at + at), start + at);
}

size_t zpz_reference_look_up(const struct zpz_reference *reference, const uint8_t *anchor,
                             uint64_t places[REFERENCE_WAYS])
{
    size_t count = 0;
    struct key key = key_of(reference, anchor);

    for (size_t i = 0; i < REFERENCE_WAYS && key.bucket[i] != 0; i++)
        if (key.bucket[i] % (1U << TAG_BITS) == key.tag)
            places[count++] = (key.bucket[i] >> TAG_BITS) - 1;
    return count;
}

/* Life cycle */

static bool allocate(struct zpz_buffer *buffer, const struct zpz_allocator *allocator, size_t size)
{
    if (!zpz_buffer_reserve(buffer, allocator, size, size))
        return false;
    buffer->size = size;
    memset(buffer->data, 0, size);
    return true;
}

struct zpz_fault zpz_reference_open(struct zpz_reference *reference, const zpz_source *source,
                                    uint64_t budget, const struct zpz_allocator *allocator)
{
    *reference = (struct zpz_reference){.source = *source,
                                        .bucket_bits = bucket_bits_for(source->size, budget),
                                        .sparseness = SPARSENESS_MIN,
                                        .slot_count = slot_count_for(source->size, budget)};
    while (source->size >> reference->sparseness > (uint64_t)REFERENCE_WAYS
                                                       << reference->bucket_bits)
        reference->sparseness++;
    if (!allocate(&reference->index, allocator, BUCKET_SIZE << reference->bucket_bits) ||
        !allocate(&reference->cache, allocator, cache_size(reference->slot_count)))
        return MEMORY_FAULT;
    for (uint64_t at = 0; at < source->size && !reference->has_failed; at += REFERENCE_PAGE_SIZE)
        index_page(reference, at);
    return reference->has_failed ? REFERENCE_FAULT : NO_FAULT;
}

bool zpz_reference_copy(struct zpz_reference *copy, const struct zpz_reference *source,
                        const struct zpz_allocator *allocator)
{
    *copy = *source;

    bool has_index = zpz_buffer_copy(&copy->index, &source->index, allocator);

    return zpz_buffer_copy(&copy->cache, &source->cache, allocator) && has_index;
}

void zpz_reference_end(struct zpz_reference *reference, const struct zpz_allocator *allocator)
{
    zpz_buffer_release(&reference->index, allocator);
    zpz_buffer_release(&reference->cache, allocator);
    *reference = (struct zpz_reference){0};
}
