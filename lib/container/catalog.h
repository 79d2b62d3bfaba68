/* SPDX-License-Identifier: BSD-2-Clause */

/* The list of a file's independent blocks, read from its indexes without decoding any. */

#ifndef ZPZ_CONTAINER_CATALOG_H
#define ZPZ_CONTAINER_CATALOG_H

#include <zpz/reader.h>

#include "container/record.h"

/* A block with the chain that it opens. */
struct zpz_catalog_entry {
    uint64_t position; /* These two count from the start of the file. */
    uint64_t offset;
    uint64_t offset_in_stream;
    uint32_t coded_size;
    uint32_t header_size; /* Of its stream. */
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

#define BAD_INDEX damage("the index is damaged")

/* The catalog starts as zeros. Its entries must be released even after a failure. */
struct zpz_fault zpz_catalog_read(struct zpz_catalog *catalog, const zpz_source *source,
                                  const struct zpz_allocator *allocator, uint64_t memory_limit);

/* The entry that holds this offset, which must be below the decoded size. */
const struct zpz_catalog_entry *zpz_catalog_find(const struct zpz_catalog *catalog,
                                                 uint64_t offset);

/* Reads the block's head for its method. */
struct zpz_fault zpz_catalog_describe(const struct zpz_catalog *catalog, const zpz_source *source,
                                      size_t number, zpz_block *block);

/* Reads exactly `size` bytes. */
struct zpz_fault zpz_source_read(const zpz_source *source, uint8_t *buffer, size_t size,
                                 uint64_t position);

#endif
