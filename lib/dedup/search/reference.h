/* SPDX-License-Identifier: BSD-2-Clause */

/* The encoder's view of a reference: an index of its anchors, and a cache of its pages. */

#ifndef ZPZ_DEDUP_SEARCH_REFERENCE_H
#define ZPZ_DEDUP_SEARCH_REFERENCE_H

#include "dedup/search/history.h"
#include "support/source.h"

/* So many places are kept for a hash. */
#define REFERENCE_WAYS 4U

/* All zeros is no reference. Its bytes have the positions before those of the literals. */
struct zpz_reference {
    zpz_source source;
    struct zpz_buffer index; /* Buckets of entries: a position plus 1, and below it a tag. */
    unsigned bucket_bits;
    unsigned sparseness;
    struct zpz_buffer cache; /* Each slot's page number plus 1, and then the pages. */
    size_t slot_count;
    bool has_failed; /* A page could not be read, so the search has seen wrong bytes. */
};

/* What a reference of this size takes, given a budget. It exceeds a tiny budget. */
uint64_t zpz_reference_memory(uint64_t size, uint64_t budget);

/* Reads all of it. It must be ended even after a failure. */
struct zpz_fault zpz_reference_open(struct zpz_reference *reference, const zpz_source *source,
                                    uint64_t budget, const struct zpz_allocator *allocator);

/* For an anchor's bytes: the places that may hold them too. Returns their number. */
size_t zpz_reference_look_up(const struct zpz_reference *reference, const uint8_t *anchor,
                             uint64_t places[REFERENCE_WAYS]);

/* The bytes last until the next call. */
struct zpz_contiguous zpz_reference_at(struct zpz_reference *reference, uint64_t position);

/* The copy must hold no memory. After a failure it can be ended. */
bool zpz_reference_copy(struct zpz_reference *copy, const struct zpz_reference *source,
                        const struct zpz_allocator *allocator);

void zpz_reference_end(struct zpz_reference *reference, const struct zpz_allocator *allocator);

#endif
