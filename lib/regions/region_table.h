/* SPDX-License-Identifier: BSD-2-Clause */

/* The list of a block's regions, and the running of their transforms. */

#ifndef ZPZ_REGIONS_REGION_TABLE_H
#define ZPZ_REGIONS_REGION_TABLE_H

#include "transforms/kinds.h"

#define STREAMS_MAX 1024U

/* The most that a region takes in the table. */
#define REGION_ENTRY_MAX (12 + PARAMETERS_MAX)

struct zpz_region {
    enum zpz_region_kind kind;
    size_t size;
    unsigned first_stream;
    unsigned stream_count;
    const uint8_t *parameters;
    size_t parameter_size;
};

void zpz_region_table_append(struct zpz_byte_stream *table, const struct zpz_region *region);

/* A block's literals, and the byte streams that its table divides them into. */
struct zpz_divided_block {
    uint8_t *data;
    size_t size;
    struct zpz_copies copies;
    const uint8_t *table;
    size_t table_size;
    struct zpz_byte_stream *streams;
    unsigned stream_count;
};

/*
 * Sets the streams, one after another in `out`. Returns their total size, and writes nothing if
 * that is above the block's size. Returns SIZE_MAX for a table that does not fit the block.
 */
size_t zpz_split_regions(const struct zpz_divided_block *block, uint8_t *out);

/* Places the streams, which have their sizes, one after another from `start`. */
void zpz_place_streams(const struct zpz_divided_block *block, uint8_t *start);

/* Rebuilds the data from placed streams, or returns false if they do not fit. Safe on any bytes. */
bool zpz_join_regions(const struct zpz_divided_block *block);

/* Whether the table names a transform that a later release may have added. */
bool zpz_region_table_is_too_new(const uint8_t *table, size_t size, unsigned version);

#endif
