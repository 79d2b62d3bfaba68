/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Walks a file backward: past padding to an end record, through the index records, to the header
 * and the stream before it. Where that meets no end record, the rest is found from the file's
 * start. Until the walk is over, the entries are in reverse order and hold their decoded sizes as
 * offsets.
 */

#include "container/seek/file_index.h"

#include "container/format/methods.h"
#include "container/format/payload.h"
#include "container/format/record_head.h"
#include "container/format/short_frame.h"
#include "container/format/stream_summary.h"
#include "container/seek/forward_scan.h"
#include "support/foreign.h"

/* The bytes at the start of a payload that name its transforms. */
#define TRANSFORMS_PREFIX 2

/* In the stream at hand. */
struct place {
    uint64_t position;
    uint64_t offset;
};

struct walk {
    struct zpz_file_index *index;
    const zpz_source *source;
    const struct zpz_allocator *allocator;
    uint64_t memory_limit;

    uint64_t start; /* Of the stream at hand. */
    struct zpz_record header;
    struct zpz_record end;
    struct place next; /* The record after the blocks that are still to be found. */

    struct zpz_forward_scan scan;
    uint8_t bytes[INDEX_RECORD_MAX];
    struct place places[INDEX_ENTRIES_MAX];
};

/* The head must end by `limit`. */
static struct zpz_fault read_head(struct walk *walk, struct zpz_record *record, uint64_t position,
                                  uint64_t limit)
{
    size_t size = clamp_size(RECORD_HEAD_MAX, limit - position);

    TRY(zpz_source_read(walk->source, walk->bytes, size, position));

    struct zpz_fault fault = zpz_record_parse_head(record, walk->bytes, size);

    return fault.status == ZPZ_NEED_INPUT ? BAD_INDEX : fault;
}

static struct zpz_fault check_format(struct walk *walk)
{
    size_t size = clamp_size(RECORD_HEAD_MAX, walk->source->size);

    TRY(zpz_source_read(walk->source, walk->bytes, size, 0));
    if (!zpz_record_may_be_header(walk->bytes, size) && !zpz_is_short_frame(walk->bytes, size))
        return fault_of(ZPZ_E_FORMAT,
                        zpz_foreign_message(walk->bytes, size, true, "not in .zpz format"));

    struct zpz_fault fault = zpz_parse_frame_or_head(&walk->header, walk->bytes, size);

    if (fault.status == ZPZ_NEED_INPUT)
        return TRUNCATION;
    return fault;
}

/* The file's first byte is not 0, so this stops above 0. */
static struct zpz_fault skip_padding(struct walk *walk, uint64_t *position)
{
    for (size_t reach = 64; *position > 0; reach = sizeof walk->bytes) {
        size_t size = clamp_size(reach, *position);

        TRY(zpz_source_read(walk->source, walk->bytes, size, *position - size));
        for (; size > 0; size--, --*position)
            if (walk->bytes[size - 1] != 0)
                return NO_FAULT;
    }
    return NO_FAULT;
}

bool zpz_parse_final_end_record(struct zpz_record *end, const uint8_t *bytes, size_t size)
{
    for (size_t at = 0; (at = zpz_find_marker(bytes, size, at)) < size; at++)
        if (zpz_record_parse_head(end, bytes + at, size - at).status == ZPZ_OK &&
            end->type == RECORD_END && end->head_size == size - at)
            return true;
    return false;
}

/* Finds the end record that stops just before `stop`, and from it the header. */
static struct zpz_fault find_stream(struct walk *walk, uint64_t stop)
{
    size_t size = clamp_size(END_RECORD_MAX, stop);

    TRY(zpz_source_read(walk->source, walk->bytes, size, stop - size));
    if (!zpz_parse_final_end_record(&walk->end, walk->bytes, size))
        return NO_END_RECORD;

    uint64_t position = stop - walk->end.head_size;

    if (walk->end.position > position)
        return damage("a part of the stream is missing");
    walk->start = position - walk->end.position;

    struct zpz_fault fault = read_head(walk, &walk->header, walk->start, position);

    if (fault.status == ZPZ_E_DATA ||
        (fault.status == ZPZ_OK && walk->header.type != RECORD_HEADER))
        return damage("the end record does not lead to a stream header");
    return fault;
}

static struct zpz_fault append(struct walk *walk, struct zpz_index_entry entry)
{
    struct zpz_buffer *entries = &walk->index->entries;

    if (entries->size == entries->capacity) {
        size_t capacity = max_size(2 * entries->capacity, 16 * sizeof(struct zpz_index_entry));
        uint64_t wanted = (uint64_t)sizeof *walk + entries->capacity + capacity;

        if (wanted > walk->memory_limit)
            return memory_limit_fault(wanted);
        if (capacity < entries->capacity ||
            !zpz_buffer_reserve(entries, walk->allocator, capacity, capacity))
            return MEMORY_FAULT;
    }
    index_entries(walk->index)[index_count(walk->index)] = entry;
    entries->size += sizeof entry;
    return NO_FAULT;
}

/* Takes a place in the stream at hand, which must lie before the places taken so far. */
static struct zpz_fault add_entry(struct walk *walk, struct place entry)
{
    uint64_t coded_size = walk->next.position - entry.position;
    uint64_t decoded_size = walk->next.offset - entry.offset;

    if (entry.position < walk->header.head_size || entry.position >= walk->next.position ||
        (coded_size > UINT32_MAX && walk->header.version == 1) ||
        entry.offset >= walk->next.offset || decoded_size > UINT64_C(1) << walk->header.size_shift)
        return BAD_INDEX;
    TRY(append(walk,
               (struct zpz_index_entry){.position = walk->start + entry.position,
                                        .offset = decoded_size,
                                        .offset_in_stream = entry.offset,
                                        .position_in_stream = entry.position,
                                        .coded_size = (uint32_t)min_u64(coded_size, UINT32_MAX),
                                        .version = (uint8_t)walk->header.version,
                                        .has_dictionary = walk->header.has_dictionary}));
    walk->next = entry;
    return NO_FAULT;
}

/* Leaves the body at walk->bytes + head->head_size. */
static struct zpz_fault read_index_record(struct walk *walk, struct zpz_record *head,
                                          uint64_t position)
{
    uint32_t crc = 0;

    if (position >= walk->next.position)
        return BAD_INDEX;
    TRY(read_head(walk, head, walk->start + position, walk->start + walk->next.position));
    if (head->type != RECORD_INDEX || head->offset != walk->next.offset ||
        record_size(head) != walk->next.position - position)
        return BAD_INDEX;
    TRY(zpz_source_read(walk->source, walk->bytes, record_size(head), walk->start + position));
    if (!zpz_payload_open(head, walk->bytes, &crc) || crc != record_crc(head, walk->bytes))
        return BAD_INDEX;
    walk->next.position = position;
    return NO_FAULT;
}

/* Adds the entries of the index record at *position, and moves that to the index record before. */
static struct zpz_fault add_index_record(struct walk *walk, uint64_t *position)
{
    struct zpz_record head;

    TRY(read_index_record(walk, &head, *position));

    struct cursor cursor = {.data = walk->bytes + head.head_size, .size = head.coded_size};
    struct place entry = {0, 0};
    size_t count = 0;

    *position = cursor_varint(&cursor);
    while (count < INDEX_ENTRIES_MAX && cursor.position < cursor.size) {
        entry.position += cursor_varint(&cursor);
        entry.offset += cursor_varint(&cursor);
        walk->places[count++] = entry;
    }
    if (count == 0 || cursor.position < cursor.size || !cursor_is_good(&cursor))
        return BAD_INDEX;
    while (count > 0)
        TRY(add_entry(walk, walk->places[--count]));
    return NO_FAULT;
}

/* Finds the first record after the header that is not a skippable one, or is damaged. */
static struct zpz_fault find_first_block(struct walk *walk, uint64_t *position)
{
    *position = walk->header.head_size;
    while (walk->header.version > 1 && *position < walk->next.position) {
        size_t size = clamp_size(RECORD_HEAD_MAX, walk->next.position - *position);
        struct zpz_record record;

        TRY(zpz_source_read(walk->source, walk->bytes, size, walk->start + *position));
        if (zpz_record_parse_head(&record, walk->bytes, size).status != ZPZ_OK ||
            record.type != RECORD_SKIPPABLE)
            break;
        *position += record_size(&record);
    }
    return NO_FAULT;
}

static struct zpz_fault count_stream(struct zpz_file_index *index, uint64_t decoded_size)
{
    if (decoded_size > INT64_MAX - index->decoded_size)
        return damage("the total length is out of range");
    index->stream_count++;
    index->decoded_size += decoded_size;
    return NO_FAULT;
}

static struct zpz_fault add_stream(struct walk *walk)
{
    const struct zpz_record *end = &walk->end;
    uint64_t first = 0;

    TRY(count_stream(walk->index, end->offset));
    walk->next = (struct place){end->position, end->offset};
    for (uint64_t position = end->index_position; position > 0;)
        TRY(add_index_record(walk, &position));
    TRY(find_first_block(walk, &first));
    if (end->index_position == 0 && end->offset > 0)
        TRY(add_entry(walk, (struct place){first, 0}));
    return walk->next.position == first && walk->next.offset == 0 ? NO_FAULT : BAD_INDEX;
}

static struct zpz_fault add_short_frame(struct walk *walk, const struct zpz_record *frame)
{
    TRY(count_stream(walk->index, frame->decoded_size));
    if (frame->decoded_size == 0)
        return NO_FAULT;
    return append(walk, (struct zpz_index_entry){.position = walk->scan.start,
                                                 .offset = frame->decoded_size,
                                                 .coded_size = (uint32_t)record_size(frame),
                                                 .version = (uint8_t)frame->version,
                                                 .has_dictionary = frame->has_dictionary});
}

static void reverse_from(const struct zpz_file_index *index, size_t first)
{
    struct zpz_index_entry *entries = index_entries(index);

    for (size_t end = index_count(index); first + 1 < end; first++, end--) {
        struct zpz_index_entry held = entries[first];

        entries[first] = entries[end - 1];
        entries[end - 1] = held;
    }
}

/* Adds all that lies before `stop`. */
static struct zpz_fault add_from_start(struct walk *walk, uint64_t stop)
{
    size_t known = index_count(walk->index);
    struct zpz_record last;
    struct zpz_fault fault;

    walk->scan.source = walk->source;
    walk->scan.stop = stop;
    while ((fault = zpz_scan_next(&walk->scan, &last)).status == ZPZ_OK) {
        size_t first = index_count(walk->index);

        if (last.type == RECORD_SHORT_FRAME) {
            TRY(add_short_frame(walk, &last));
            continue;
        }
        TRY(find_stream(walk, walk->scan.position));
        if (walk->start != walk->scan.start)
            return damage("the end record does not lead to its stream's header");
        TRY(add_stream(walk));
        reverse_from(walk->index, first);
    }
    reverse_from(walk->index, known);
    return fault.status == ZPZ_STREAM_END ? NO_FAULT : fault;
}

static struct zpz_fault add_all_streams(struct walk *walk)
{
    TRY(check_format(walk));
    for (uint64_t stop = walk->source->size; stop > 0; stop = walk->start) {
        uint64_t unpadded = stop;

        TRY(skip_padding(walk, &unpadded));

        struct zpz_fault fault = find_stream(walk, unpadded);

        /* A short frame may end in zeros, so they are not padding for certain. */
        if (fault.status == ZPZ_E_TRUNCATED)
            return add_from_start(walk, stop);
        TRY(fault);
        TRY(add_stream(walk));
    }
    return NO_FAULT;
}

static void put_in_order(const struct zpz_file_index *index)
{
    struct zpz_index_entry *entries = index_entries(index);
    uint64_t offset = 0;

    reverse_from(index, 0);
    for (size_t i = 0; i < index_count(index); i++) {
        uint64_t decoded_size = entries[i].offset;

        entries[i].offset = offset;
        offset += decoded_size;
    }
}

struct zpz_fault zpz_file_index_read(struct zpz_file_index *index, const zpz_source *source,
                                     const struct zpz_allocator *allocator, uint64_t memory_limit)
{
    if (sizeof(struct walk) > memory_limit)
        return memory_limit_fault(sizeof(struct walk));

    struct walk *walk = zpz_allocate_zeroed(allocator, sizeof *walk);

    if (walk == NULL)
        return MEMORY_FAULT;
    walk->index = index;
    walk->source = source;
    walk->allocator = allocator;
    walk->memory_limit = memory_limit;

    struct zpz_fault fault = add_all_streams(walk);

    zpz_release(allocator, walk, sizeof *walk);
    if (fault.status == ZPZ_OK)
        put_in_order(index);
    return fault;
}

const struct zpz_index_entry *zpz_file_index_find(const struct zpz_file_index *index,
                                                  uint64_t offset)
{
    const struct zpz_index_entry *entry = index_entries(index);

    for (size_t count = index_count(index); count > 1; count -= count / 2)
        if (entry[count / 2].offset <= offset)
            entry += count / 2;
    return entry;
}

/* The bytes are the head and those that follow it. */
static unsigned transforms_of(const struct zpz_record *head, uint8_t *bytes, size_t size)
{
    const struct zpz_block_method *method = zpz_method_of(head->method);
    size_t coded_size = record_method_size(head);

    if (method->transforms_of == NULL || head->opens_chain || coded_size < TRANSFORMS_PREFIX ||
        head->head_size + TRANSFORMS_PREFIX > size)
        return 0;
    if (head->escaped && head->first_escape < TRANSFORMS_PREFIX)
        store_le32(bytes + head->head_size + head->first_escape, MARKER);
    return method->transforms_of(bytes + head->head_size, record_literal_count(head));
}

struct zpz_fault zpz_file_index_describe(const struct zpz_file_index *index,
                                         const zpz_source *source, size_t number, zpz_block *block)
{
    const struct zpz_index_entry *entry = &index_entries(index)[number];
    uint8_t bytes[RECORD_HEAD_MAX + TRANSFORMS_PREFIX + MARKER_SIZE];
    size_t size = min_size(sizeof bytes, entry->coded_size);
    struct zpz_record head = {0};

    TRY(zpz_source_read(source, bytes, size, entry->position));

    bool is_known =
        zpz_parse_frame_or_head(&head, bytes, size).status == ZPZ_OK &&
        head.type == (entry->position_in_stream == 0 ? RECORD_SHORT_FRAME : RECORD_BLOCK) &&
        zpz_method_exists_in(head.method, entry->version);

    unsigned method = head.method == METHOD_DEFLATE ? ZPZ_METHOD_REGIONS : head.method;

    *block = (zpz_block){.position = entry->position,
                         .coded_size = entry->coded_size,
                         .offset = entry->offset,
                         .decoded_size = index_entry_end(index, entry) - entry->offset,
                         .method = is_known ? (zpz_method)method : ZPZ_METHOD_UNKNOWN,
                         .transforms = is_known ? transforms_of(&head, bytes, size) : 0,
                         .needs = (entry->has_dictionary ? ZPZ_NEEDS_DICTIONARY : 0) |
                                  (is_known && head.reference_size > 0 ? ZPZ_NEEDS_REFERENCE : 0),
                         .copied_size = is_known ? head.copied_size : 0};
    return NO_FAULT;
}
