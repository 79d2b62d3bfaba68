/* SPDX-License-Identifier: BSD-2-Clause */

/* The list of a file's independent blocks, read from its indexes without decoding any. */

#ifndef ZPZ_CONTAINER_CATALOG_H
#define ZPZ_CONTAINER_CATALOG_H

#include <zpz/reader.h>

#include "container/record.h"

/* A block with the chain that it opens. Both numbers count from the start of the file. */
struct zpz_catalog_entry {
    uint64_t position;
    uint64_t offset;
};

struct zpz_catalog {
    struct zpz_buffer entries; /* In the file's order. */
    uint64_t stream_count;
    uint64_t decoded_size;
};

static inline size_t catalog_count(const struct zpz_catalog *catalog)
{
    return catalog->entries.size / sizeof(struct zpz_catalog_entry);
}

static inline struct zpz_catalog_entry *catalog_entries(const struct zpz_catalog *catalog)
{
    return (struct zpz_catalog_entry *)(void *)catalog->entries.data;
}

/* The catalog starts as zeros. Its entries must be released even after a failure. */
struct zpz_fault zpz_catalog_read(struct zpz_catalog *catalog, const zpz_source *source,
                                  const struct zpz_allocator *allocator, uint64_t memory_limit);

/* Reads exactly `size` bytes. */
struct zpz_fault zpz_source_read(const zpz_source *source, uint8_t *buffer, size_t size,
                                 uint64_t position);

#endif
