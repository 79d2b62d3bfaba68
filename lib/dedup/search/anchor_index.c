/* SPDX-License-Identifier: BSD-2-Clause */

/* Sizes, grows and copies the index of anchors. */

#include "dedup/search/anchor_index.h"

#include <string.h>

#include "support/caps.h"

#define POSITION_BITS_MIN CAP(20U, 12U)
#define POSITION_BITS_MAX CAP(29U, 26U)

void zpz_anchor_index_init(struct zpz_anchor_index *index, uint64_t window)
{
    unsigned bits = POSITION_BITS_MIN;

    while ((window - 1) >> bits != 0)
        bits++;

    unsigned kept = min_unsigned(bits, POSITION_BITS_MAX);

    *index = (struct zpz_anchor_index){.check_bits = 32 - kept, .rounded_bits = bits - kept};
}

static size_t size_of(unsigned bits)
{
    return sizeof(uint32_t) << bits;
}

/* An entry does not tell which of its new places is right, so it goes to all. Works in place. */
static void spread(const struct zpz_anchor_index *index, uint32_t *entries, unsigned bits)
{
    if (index->bits == 0)
        memset(entries, 0, size_of(bits));
    else
        for (size_t i = (size_t)1 << bits; i-- > 0;)
            entries[i] = index->entries[i >> (bits - index->bits)];
}

bool zpz_anchor_index_reserve(struct zpz_anchor_index *index, const struct zpz_allocator *allocator,
                              unsigned bits)
{
    if (bits <= index->bits)
        return true;

    uint32_t *entries =
        bits <= index->allocated_bits ? index->entries : zpz_allocate(allocator, size_of(bits));

    if (entries == NULL)
        return false;
    spread(index, entries, bits);
    if (entries != index->entries) {
        zpz_anchor_index_release(index, allocator);
        index->entries = entries;
        index->allocated_bits = bits;
    }
    index->bits = bits;
    return true;
}

bool zpz_anchor_index_copy(struct zpz_anchor_index *copy, const struct zpz_anchor_index *source,
                           const struct zpz_allocator *allocator)
{
    *copy = (struct zpz_anchor_index){.check_bits = source->check_bits,
                                      .rounded_bits = source->rounded_bits};
    if (source->bits == 0)
        return true;
    if (!zpz_anchor_index_reserve(copy, allocator, source->bits))
        return false;
    memcpy(copy->entries, source->entries, size_of(source->bits));
    return true;
}

void zpz_anchor_index_release(struct zpz_anchor_index *index, const struct zpz_allocator *allocator)
{
    zpz_release(allocator, index->entries, size_of(index->allocated_bits));
    index->entries = NULL;
    index->bits = index->allocated_bits = 0;
}
