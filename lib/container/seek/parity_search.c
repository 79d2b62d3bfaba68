/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Scans a file for markers, and checks the records that they start. No payload holds a marker, so
 * the parity of a .zpz file within the data is never found.
 */

#include "container/seek/parity_search.h"

#include "container/format/payload.h"
#include "container/format/record_head.h"

static struct zpz_fault peek(struct zpz_parity_search *search, uint64_t position,
                             const uint8_t **data, size_t *size)
{
    return zpz_source_peek(search->source, &search->held, search->buffer, sizeof search->buffer,
                           position, search->source->size, data, size);
}

/* Moves to the next marker that lies wholly before `stop`, or else to `stop`. */
static struct zpz_fault find_marker(struct zpz_parity_search *search, uint64_t *position,
                                    uint64_t stop)
{
    while (*position + MARKER_SIZE <= stop) {
        const uint8_t *data = NULL;
        size_t size = 0;

        TRY(peek(search, *position, &data, &size));
        size = clamp_size(size, stop - *position);

        size_t found = zpz_find_marker(data, size, 0);

        *position += found < size ? found : size - (MARKER_SIZE - 1);
        if (found < size)
            return NO_FAULT;
    }
    *position = stop;
    return NO_FAULT;
}

struct zpz_fault zpz_find_head(struct zpz_parity_search *search, uint64_t *position, uint64_t stop,
                               struct zpz_record *record)
{
    stop = min_u64(stop, search->source->size);
    for (;; ++*position) {
        const uint8_t *data = NULL;
        size_t size = 0;

        TRY(find_marker(search, position, stop));
        if (*position == stop)
            return STREAM_END;
        TRY(peek(search, *position, &data, &size));
        if (zpz_record_parse_head(record, data, size).status == ZPZ_OK)
            return NO_FAULT;
    }
}

/* A record that holds a marker is not read, so no byte is read for many records. */
static struct zpz_fault try_record(struct zpz_parity_search *search, uint64_t position,
                                   const struct zpz_record *record,
                                   struct zpz_parity_record *parity, bool *is_intact)
{
    if (record->type != RECORD_SKIPPABLE || record->skippable_type != SKIPPABLE_PARITY ||
        record->coded_size > PARITY_FIELDS_MAX + SHARD_SIZE_MAX ||
        record_size(record) > search->source->size - position)
        return NO_FAULT;

    uint64_t next = position + record->head_size;
    uint64_t payload_end = next + record->coded_size;

    TRY(find_marker(search, &next, payload_end));
    if (next < payload_end)
        return NO_FAULT;
    TRY(claim_memory(&search->record, search->allocator, record_size(record), ZPZ_NO_LIMIT));
    TRY(zpz_source_read(search->source, search->record.data, search->record.size, position));
    *is_intact = zpz_open_parity_record(parity, record, search->record.data);
    return NO_FAULT;
}

struct zpz_fault zpz_find_parity_record(struct zpz_parity_search *search, uint64_t *position,
                                        uint64_t stop, struct zpz_parity_record *parity)
{
    for (bool is_intact = false;; ++*position) {
        struct zpz_record record;

        TRY(zpz_find_head(search, position, stop, &record));
        TRY(try_record(search, *position, &record, parity, &is_intact));
        if (is_intact)
            return NO_FAULT;
    }
}

static bool starts_with_announcement(struct zpz_parity_search *search)
{
    const uint8_t *data = NULL;
    size_t size = 0;
    struct zpz_record header;
    struct zpz_record next;

    return peek(search, 0, &data, &size).status == ZPZ_OK &&
           zpz_record_parse_head(&header, data, size).status == ZPZ_OK &&
           zpz_record_parse_head(&next, data + header.head_size, size - header.head_size).status ==
               ZPZ_OK &&
           next.type == RECORD_SKIPPABLE && next.skippable_type == SKIPPABLE_ANNOUNCEMENT;
}

bool zpz_finds_parity(const zpz_source *source, const struct zpz_allocator *allocator)
{
    struct zpz_parity_search *search = zpz_allocate_zeroed(allocator, sizeof *search);
    uint64_t position = source->size - min_u64(source->size, 2 * SHARD_SIZE_MAX);
    struct zpz_parity_record parity;

    if (search == NULL)
        return false;
    search->source = source;
    search->allocator = allocator;

    bool is_found = starts_with_announcement(search) ||
                    zpz_find_parity_record(search, &position, UINT64_MAX, &parity).status == ZPZ_OK;

    zpz_buffer_release(&search->record, allocator);
    zpz_release(allocator, search, sizeof *search);
    return is_found;
}
