/* SPDX-License-Identifier: BSD-2-Clause */

/* The blocks at which decoding can start, read from a file's indexes without decoding any. */

#ifndef ZPZ_CONTAINER_SEEK_FILE_INDEX_H
#define ZPZ_CONTAINER_SEEK_FILE_INDEX_H

#include "container/format/record.h"
#include "container/seek/source.h"

/* A short frame, or a block with the chain that it opens and any skippable records after that. */
struct zpz_index_entry {
    uint64_t position; /* These two count from the start of the file. */
    uint64_t offset;
    uint64_t offset_in_stream;
    uint64_t position_in_stream;
    uint32_t coded_size; /* Only skippable records can pass this range, and are then left out. */
    uint8_t version;
    bool has_dictionary; /* Its stream has. */
};

struct zpz_file_index {
    struct zpz_buffer entries; /* In the file's order. */
    uint64_t stream_count;
    uint64_t decoded_size;
};

static inline size_t index_count(const struct zpz_file_index *index)
{
    return index->entries.size / sizeof(struct zpz_index_entry);
}

static inline struct zpz_index_entry *index_entries(const struct zpz_file_index *index)
{
    return (struct zpz_index_entry *)(void *)index->entries.data;
}

/* The offset after an entry's data. */
static inline uint64_t index_entry_end(const struct zpz_file_index *index,
                                       const struct zpz_index_entry *entry)
{
    return entry + 1 < index_entries(index) + index_count(index) ? entry[1].offset
                                                                 : index->decoded_size;
}

#define BAD_INDEX damage("the index is damaged")

/* The index starts as zeros. Its entries must be released even after a failure. */
struct zpz_fault zpz_file_index_read(struct zpz_file_index *index, const zpz_source *source,
                                     const struct zpz_allocator *allocator, uint64_t memory_limit);

/* The entry that holds this offset, which must be below the decoded size. */
const struct zpz_index_entry *zpz_file_index_find(const struct zpz_file_index *index,
                                                  uint64_t offset);

/* Reads the block's head for its method, transforms and copies. */
struct zpz_fault zpz_file_index_describe(const struct zpz_file_index *index,
                                         const zpz_source *source, size_t number, zpz_block *block);

/* Whether the bytes stop with an end record. */
bool zpz_parse_final_end_record(struct zpz_record *end, const uint8_t *bytes, size_t size);

#endif
