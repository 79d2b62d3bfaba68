/* SPDX-License-Identifier: BSD-2-Clause */

/* Finds the intact parity records of a damaged file, by their markers. */

#ifndef ZPZ_CONTAINER_SEEK_PARITY_SEARCH_H
#define ZPZ_CONTAINER_SEEK_PARITY_SEARCH_H

#include "container/format/parity_record.h"
#include "container/seek/source.h"

struct zpz_parity_search {
    const zpz_source *source;
    const struct zpz_allocator *allocator;
    struct zpz_buffer record; /* Holds the shard of the record that was found last. */

    /* Clear the size when the file has changed. */
    struct zpz_buffered_span held;
    uint8_t buffer[64 * KIB];
};

/*
 * Gives the first intact head of any record whose marker lies from *position on and before `stop`,
 * and moves *position to its start. The status is ZPZ_STREAM_END if there is none.
 */
struct zpz_fault zpz_find_head(struct zpz_parity_search *search, uint64_t *position, uint64_t stop,
                               struct zpz_record *record);

/* The same for a whole parity record. */
struct zpz_fault zpz_find_parity_record(struct zpz_parity_search *search, uint64_t *position,
                                        uint64_t stop, struct zpz_parity_record *parity);

/* Looks only for the announcement at the file's start, and for a parity record near its end. */
bool zpz_finds_parity(const zpz_source *source, const struct zpz_allocator *allocator);

#endif
