/* SPDX-License-Identifier: BSD-2-Clause */

/* Writes and reads the table of regions, as docs/spec/regions.md lays them out. */

#include "regions/region_table.h"

/* An entry starts with its kind. Without this flag it has one stream and no parameters. */
#define HAS_DETAILS 0x80U

void zpz_region_table_append(struct zpz_byte_stream *table, const struct zpz_region *region)
{
    bool has_details = region->stream_count != 1 || region->parameter_size > 0;
    uint8_t first = (uint8_t)(region->kind | (has_details ? HAS_DETAILS : 0));

    stream_write(table, &first, 1);
    stream_write_varint(table, region->size);
    stream_write_varint(table, region->first_stream);
    if (!has_details)
        return;
    stream_write_varint(table, region->stream_count);
    stream_write_varint(table, region->parameter_size);
    stream_write(table, region->parameters, region->parameter_size);
}

/* Values that are too large for any block become ones that are just too large. */
static bool read_region(struct cursor *table, struct zpz_region *region)
{
    unsigned first = cursor_byte(table);

    *region = (struct zpz_region){.kind = min_unsigned(first & ~HAS_DETAILS, REGION_KIND_COUNT),
                                  .stream_count = 1};
    region->size = clamp_size(ZPZ_BLOCK_SIZE_MAX + 1, cursor_varint(table));
    region->first_stream = (unsigned)clamp_size(STREAMS_MAX, cursor_varint(table));
    if (first & HAS_DETAILS) {
        region->stream_count = (unsigned)clamp_size(STREAMS_MAX + 1, cursor_varint(table));
        region->parameter_size = clamp_size(table->size, cursor_varint(table));
    }
    region->parameters = cursor_skip(table, region->parameter_size);
    return cursor_is_good(table);
}

static bool run_regions(const struct zpz_divided_block *block, bool joining)
{
    struct cursor table = {.data = block->table, .size = block->table_size};
    struct zpz_stretches stretches = {.rest = block->copies};
    struct zpz_region region;

    for (size_t at = 0; at < block->size; at += region.size) {
        if (!read_region(&table, &region) || region.kind == REGION_KIND_COUNT ||
            region.size - 1 >= block->size - at || region.stream_count == 0 ||
            region.first_stream + region.stream_count > block->stream_count)
            return false;

        struct zpz_transform_task task = {
            block->data + at,
            region.size,
            at,
            &stretches,
            {.data = region.parameters, .size = region.parameter_size},
            block->streams + region.first_stream,
            region.stream_count};
        const struct zpz_region_transform *transform = zpz_region_transforms[region.kind];

        if (!(joining ? transform->join : transform->split)(&task))
            return false;
    }
    return table.position == table.size;
}

void zpz_place_streams(const struct zpz_divided_block *block, uint8_t *start)
{
    for (unsigned i = 0; i < block->stream_count; start += block->streams[i++].size) {
        block->streams[i].data = start;
        block->streams[i].position = 0;
    }
}

/* Whether the table parses to its end, and its regions fill or use up the streams exactly. */
static bool run_to_end(const struct zpz_divided_block *block, bool joining)
{
    bool fits = run_regions(block, joining);

    for (unsigned i = 0; i < block->stream_count; i++)
        fits = fits && stream_left(&block->streams[i]) == 0;
    return fits;
}

/* The first pass only counts. */
size_t zpz_split_regions(const struct zpz_divided_block *block, uint8_t *out)
{
    size_t total = 0;

    memset(block->streams, 0, block->stream_count * sizeof *block->streams);
    if (!run_regions(block, false))
        return SIZE_MAX;
    for (unsigned i = 0; i < block->stream_count; i++)
        total += block->streams[i].size = block->streams[i].position;
    if (total > block->size)
        return total;
    zpz_place_streams(block, out);
    return run_to_end(block, false) ? total : SIZE_MAX;
}

bool zpz_join_regions(const struct zpz_divided_block *block)
{
    return run_to_end(block, true);
}

bool zpz_region_table_is_too_new(const uint8_t *table, size_t size, unsigned version)
{
    struct cursor cursor = {.data = table, .size = size};

    for (struct zpz_region region; read_region(&cursor, &region);)
        if (region.kind == REGION_KIND_COUNT ||
            zpz_region_transforms[region.kind]->first_version > version)
            return true;
    return false;
}
