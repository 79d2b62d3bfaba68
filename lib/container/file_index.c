/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Walks a file backward: past padding to an end record, through the index pieces, to the header
 * and the stream before it. Until the walk is over, the entries are in reverse order and their
 * offsets count from the end of the file's data.
 */

#include "container/file_index.h"

#include "container/methods.h"
#include "container/payload.h"
#include "container/stream_summary.h"
#include "support/foreign.h"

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

    uint8_t bytes[INDEX_RECORD_MAX];
    struct place piece[INDEX_PIECE_ENTRIES];
};

#define TRY(call)                                                                                  \
    do {                                                                                           \
        struct zpz_fault tried = (call);                                                           \
        if (tried.status != ZPZ_OK)                                                                \
            return tried;                                                                          \
    } while (0)

struct zpz_fault zpz_source_read(const zpz_source *source, uint8_t *buffer, size_t size,
                                 uint64_t position)
{
    for (size_t done = 0; done < size;) {
        ptrdiff_t count =
            source->read_at(source->handle, buffer + done, size - done, position + done);

        if (count < 0 || (size_t)count > size - done)
            return fault_of(ZPZ_E_IO, "the input cannot be read");
        if (count == 0)
            return fault_of(ZPZ_E_TRUNCATED, "unexpected end of input: the file has shrunk");
        done += (size_t)count;
    }
    return NO_FAULT;
}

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
    if (!zpz_record_may_be_header(walk->bytes, size))
        return fault_of(ZPZ_E_FORMAT,
                        zpz_foreign_message(walk->bytes, size, true, "not in .zpz format"));

    struct zpz_fault fault = zpz_record_parse_head(&walk->header, walk->bytes, size);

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

/* Finds the end record that stops just before `stop`, and from it the header. */
static struct zpz_fault find_stream(struct walk *walk, uint64_t stop)
{
    size_t size = clamp_size(RECORD_HEAD_MAX, stop);

    TRY(zpz_source_read(walk->source, walk->bytes, size, stop - size));
    for (size_t at = 0; (at = zpz_find_marker(walk->bytes, size, at)) < size; at++) {
        uint64_t position = stop - size + at;

        if (zpz_record_parse_head(&walk->end, walk->bytes + at, size - at).status != ZPZ_OK ||
            walk->end.type != RECORD_END || walk->end.head_size != size - at)
            continue;
        if (walk->end.position > position)
            return damage("a part of the stream is missing");
        walk->start = position - walk->end.position;

        struct zpz_fault fault = read_head(walk, &walk->header, walk->start, position);

        if (fault.status == ZPZ_E_DATA ||
            (fault.status == ZPZ_OK && walk->header.type != RECORD_HEADER))
            return damage("the end record does not lead to a stream header");
        return fault;
    }
    return fault_of(ZPZ_E_TRUNCATED,
                    "no end record: the stream is truncated, damaged or followed by other data");
}

/* Takes a place in the stream at hand, which must lie before the places taken so far. */
static struct zpz_fault add_entry(struct walk *walk, struct place entry)
{
    struct zpz_buffer *entries = &walk->index->entries;

    if (entry.position < walk->header.head_size || entry.position >= walk->next.position ||
        walk->next.position - entry.position > UINT32_MAX || entry.offset >= walk->next.offset ||
        walk->next.offset - entry.offset > UINT64_C(1) << walk->header.size_shift)
        return BAD_INDEX;
    if (entries->size == entries->capacity) {
        size_t capacity = max_size(2 * entries->capacity, 16 * sizeof(struct zpz_index_entry));
        uint64_t wanted = (uint64_t)sizeof *walk + entries->capacity + capacity;

        if (wanted > walk->memory_limit)
            return memory_limit_fault(wanted);
        if (capacity < entries->capacity ||
            !zpz_buffer_reserve(entries, walk->allocator, capacity, capacity))
            return MEMORY_FAULT;
    }
    index_entries(walk->index)[index_count(walk->index)] = (struct zpz_index_entry){
        .position = walk->start + entry.position,
        .offset = walk->index->decoded_size + walk->end.offset - entry.offset,
        .offset_in_stream = entry.offset,
        .coded_size = (uint32_t)(walk->next.position - entry.position),
        .header_size = (uint32_t)walk->header.head_size};
    entries->size += sizeof(struct zpz_index_entry);
    walk->next = entry;
    return NO_FAULT;
}

/* Leaves the body at walk->bytes + piece->head_size. */
static struct zpz_fault read_piece(struct walk *walk, struct zpz_record *piece, uint64_t position)
{
    uint32_t crc = 0;

    if (position >= walk->next.position)
        return BAD_INDEX;
    TRY(read_head(walk, piece, walk->start + position, walk->start + walk->next.position));
    if (piece->type != RECORD_INDEX || piece->offset != walk->next.offset ||
        record_size(piece) != walk->next.position - position)
        return BAD_INDEX;
    TRY(zpz_source_read(walk->source, walk->bytes, record_size(piece), walk->start + position));
    if (!zpz_payload_open(piece, walk->bytes, &crc) || crc != record_crc(piece, walk->bytes))
        return BAD_INDEX;
    walk->next.position = position;
    return NO_FAULT;
}

/* Adds the entries of the piece at *position, and moves that to the piece before. */
static struct zpz_fault add_piece(struct walk *walk, uint64_t *position)
{
    struct zpz_record piece;

    TRY(read_piece(walk, &piece, *position));

    struct cursor cursor = {.data = walk->bytes + piece.head_size, .size = piece.coded_size};
    struct place entry = {0, 0};
    size_t count = 0;

    *position = cursor_varint(&cursor);
    while (count < INDEX_PIECE_ENTRIES && cursor.position < cursor.size) {
        entry.position += cursor_varint(&cursor);
        entry.offset += cursor_varint(&cursor);
        walk->piece[count++] = entry;
    }
    if (count == 0 || cursor.position < cursor.size || !cursor_is_good(&cursor))
        return BAD_INDEX;
    while (count > 0)
        TRY(add_entry(walk, walk->piece[--count]));
    return NO_FAULT;
}

static struct zpz_fault add_stream(struct walk *walk)
{
    const struct zpz_record *end = &walk->end;

    if (end->offset > INT64_MAX - walk->index->decoded_size)
        return damage("the total length is out of range");
    walk->next = (struct place){end->position, end->offset};
    if (end->index_position == 0 && end->offset > 0)
        TRY(add_entry(walk, (struct place){walk->header.head_size, 0}));
    for (uint64_t position = end->index_position; position > 0;)
        TRY(add_piece(walk, &position));
    if (walk->next.position != walk->header.head_size || walk->next.offset != 0)
        return BAD_INDEX;
    walk->index->stream_count++;
    walk->index->decoded_size += end->offset;
    return NO_FAULT;
}

static struct zpz_fault add_all_streams(struct walk *walk)
{
    TRY(check_format(walk));
    for (uint64_t stop = walk->source->size; stop > 0; stop = walk->start) {
        TRY(skip_padding(walk, &stop));
        TRY(find_stream(walk, stop));
        TRY(add_stream(walk));
    }
    return NO_FAULT;
}

static void put_in_order(const struct zpz_file_index *index)
{
    struct zpz_index_entry *entries = index_entries(index);
    size_t count = index_count(index);

    for (size_t i = 0; i < count; i++)
        entries[i].offset = index->decoded_size - entries[i].offset;
    for (size_t i = 0; i < count / 2; i++) {
        struct zpz_index_entry held = entries[i];

        entries[i] = entries[count - 1 - i];
        entries[count - 1 - i] = held;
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

struct zpz_fault zpz_file_index_describe(const struct zpz_file_index *index,
                                         const zpz_source *source, size_t number, zpz_block *block)
{
    const struct zpz_index_entry *entry = &index_entries(index)[number];
    uint64_t end = number + 1 < index_count(index) ? entry[1].offset : index->decoded_size;
    uint8_t bytes[RECORD_HEAD_MAX];
    size_t size = min_size(sizeof bytes, entry->coded_size);
    struct zpz_record head;

    TRY(zpz_source_read(source, bytes, size, entry->position));

    bool is_known = zpz_record_parse_head(&head, bytes, size).status == ZPZ_OK &&
                    head.type == RECORD_BLOCK && zpz_method_of(head.method) != NULL;

    *block = (zpz_block){.position = entry->position,
                         .coded_size = entry->coded_size,
                         .offset = entry->offset,
                         .decoded_size = end - entry->offset,
                         .method = is_known ? (zpz_method)head.method : ZPZ_METHOD_UNKNOWN};
    return NO_FAULT;
}
