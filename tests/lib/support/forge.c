/* SPDX-License-Identifier: BSD-2-Clause */

/* A second .zpz writer, which can lie. */

#include "forge.h"

#include <zpz.h>

#include "expect.h"

#define KIND_SKIPPABLE 29U
#define KIND_INDEX     30U
#define KIND_END       31U
#define KIND_IN_WINDOW 0x20U
#define KIND_ESCAPED   0x40U
#define KIND_HAS_INDEX 0x80U

#define PREFIX_EXTENDED 0x80U

#define HAS_WINDOW 0x40U
#define WINDOW_TAG 0x1234U

const uint8_t marker[4] = {0x8F, 0xFA, 0xF0, 0xDA};

uint32_t reference_crc32c(uint32_t crc, struct bytes data)
{
    crc = ~crc;
    for (size_t i = 0; i < data.size; i++) {
        crc ^= data.data[i];
        for (int bit = 0; bit < 8; bit++)
            crc = (crc >> 1) ^ (crc & 1 ? 0x82F63B78 : 0);
    }
    return ~crc;
}

void append_varint(struct bytes *bytes, uint64_t value)
{
    for (; value >= 0x80; value >>= 7)
        bytes_append_byte(bytes, (uint8_t)(value | 0x80));
    bytes_append_byte(bytes, (uint8_t)value);
}

uint8_t take_byte(struct bytes *view)
{
    EXPECT(view->size > 0);
    uint8_t byte = view->data[0];
    *view = bytes_tail(*view, 1);
    return byte;
}

uint64_t take_varint(struct bytes *view)
{
    uint64_t value = 0;
    for (unsigned shift = 0;; shift += 7) {
        EXPECT(shift < 63);
        uint8_t byte = take_byte(view);
        value |= (uint64_t)(byte & 0x7F) << shift;
        if (byte < 0x80)
            return value;
    }
}

static void append_fixed(struct bytes *bytes, uint64_t value, unsigned size)
{
    for (unsigned i = 0; i < size; i++)
        bytes_append_byte(bytes, (uint8_t)(value >> (8 * i)));
}

static bool is_lie_due(const struct forge *forge, enum field field)
{
    return field == forge->lie.field && forge->occurrences[field] == forge->lie.occurrence;
}

/* The value to write for the next occurrence of a field. */
static uint64_t claim(struct forge *forge, enum field field, uint64_t truth)
{
    bool lying = is_lie_due(forge, field) && forge->lie.kind != LIE_PAD;
    forge->occurrences[field]++;
    if (!lying)
        return truth;
    if (forge->lie.kind == LIE_SET)
        return forge->lie.value;
    return forge->lie.kind == LIE_ADD ? truth + forge->lie.value : truth ^ forge->lie.value;
}

static void put_varint(struct forge *forge, struct bytes *bytes, enum field field, uint64_t truth)
{
    uint64_t padding =
        is_lie_due(forge, field) && forge->lie.kind == LIE_PAD ? forge->lie.value : 0;
    append_varint(bytes, claim(forge, field, truth));
    for (; padding > 0; padding--) {
        bytes->data[bytes->size - 1] |= 0x80;
        bytes_append_byte(bytes, 0);
    }
}

static void put_fixed(struct forge *forge, enum field field, uint64_t truth, unsigned size)
{
    append_fixed(&forge->coded, claim(forge, field, truth), size);
}

/* Returns the record's position. */
static size_t put_marker(struct forge *forge)
{
    size_t position = forge->coded.size;
    for (size_t i = 0; i < sizeof marker; i++)
        bytes_append_byte(&forge->coded, marker[i]);
    return position;
}

static uint32_t crc_to_write(const struct forge *forge, uint32_t crc)
{
    return forge->has_zero_crcs ? 0 : crc;
}

static void put_check(struct forge *forge, size_t position, unsigned top_bit)
{
    uint32_t crc = reference_crc32c(0, bytes_tail(forge->coded, position));
    put_fixed(forge, FIELD_CHECK, (crc_to_write(forge, crc) & 0x7FFF) | top_bit, 2);
}

static unsigned version_of(const struct forge *forge)
{
    return forge->version == 0 ? NEWEST_VERSION : forge->version;
}

void forge_header(struct forge *forge, unsigned shift)
{
    size_t position = put_marker(forge);
    bytes_append_byte(&forge->coded, 0);
    put_fixed(forge, FIELD_VERSION, version_of(forge), 1);
    put_fixed(forge, FIELD_DESCRIPTOR, shift, 1);
    put_check(forge, position, 0);
    forge->stream_crc = reference_crc32c(forge->stream_crc, bytes_tail(forge->coded, position));
}

void forge_window_header(struct forge *forge, unsigned shift, unsigned window_code)
{
    size_t position = forge->coded.size;
    forge_header(forge, shift | HAS_WINDOW);
    forge->window_code = window_code;
    put_fixed(forge, FIELD_WINDOW, window_code, 1);
    put_fixed(forge, FIELD_TAG, WINDOW_TAG, 2);
    put_check(forge, position, 0);
    forge->stream_crc =
        reference_crc32c(forge->stream_crc, bytes_tail(forge->coded, position + HEADER_SIZE));
}

/* Returns the payload's size if there is none. */
static size_t next_marker(struct bytes payload, size_t start)
{
    for (size_t place = start; place + sizeof marker <= payload.size; place++) {
        size_t matched = 0;
        while (matched < sizeof marker && payload.data[place + matched] == marker[matched])
            matched++;
        if (matched == sizeof marker)
            return place;
    }
    return payload.size;
}

static void put_payload(struct forge *forge, struct bytes payload, size_t escape)
{
    bytes_append(&forge->coded, bytes_head(payload, escape));
    while (escape < payload.size) {
        size_t next = next_marker(payload, escape + sizeof marker);
        uint64_t distance = next < payload.size ? next - escape : 0;
        uint64_t link = 0;
        for (unsigned i = 0; i < 4; i++)
            link |= (distance >> (7 * i) & 0x7F) << (8 * i);
        put_fixed(forge, FIELD_LINK, link, 4);
        bytes_append(&forge->coded, bytes_range(payload, escape + sizeof marker, next));
        escape = next;
    }
}

static void put_block_crc(struct forge *forge, size_t position, struct bytes data)
{
    struct bytes offset = NO_BYTES;
    append_fixed(&offset, forge->offset, 8);
    uint32_t crc = reference_crc32c(0, offset);
    crc = reference_crc32c(crc, bytes_tail(forge->coded, position));
    put_fixed(forge, FIELD_BLOCK_CRC, crc_to_write(forge, reference_crc32c(crc, data)), 4);
    forge->stream_crc =
        reference_crc32c(forge->stream_crc, bytes_tail(forge->coded, forge->coded.size - 4));
    bytes_free(&offset);
}

/* `more_fields` ends the head, ahead of its check. The kind may have a prefix in its second byte.
 */
static void put_record_with(struct forge *forge, unsigned kind, uint64_t size_or_type,
                            struct bytes more_fields, struct bytes payload, struct bytes data)
{
    size_t escape = forge->never_escape ? payload.size : next_marker(payload, 0);
    size_t position = put_marker(forge);
    if (kind > UINT8_MAX)
        bytes_append_byte(&forge->coded, (uint8_t)(kind >> 8));
    put_fixed(forge, FIELD_KIND, (kind & UINT8_MAX) | (escape < payload.size ? KIND_ESCAPED : 0),
              1);
    put_varint(forge, &forge->coded, FIELD_OFFSET, forge->offset);
    put_varint(forge, &forge->coded, FIELD_DECODED_SIZE, size_or_type);
    put_varint(forge, &forge->coded, FIELD_CODED_SIZE, payload.size);
    if (escape < payload.size)
        put_varint(forge, &forge->coded, FIELD_FIRST_ESCAPE, escape);
    bytes_append(&forge->coded, more_fields);
    put_check(forge, position, 0);
    put_payload(forge, payload, escape);
    put_block_crc(forge, position, data);
    forge->offset += data.size;
}

static void put_record(struct forge *forge, unsigned kind, uint64_t size_or_type,
                       struct bytes payload, struct bytes data)
{
    put_record_with(forge, kind, size_or_type, NO_BYTES, payload, data);
}

static void add_entry(struct forge *forge)
{
    struct bytes *entries = &forge->entries;
    if (forge->entry_count++ == 0) {
        put_varint(forge, entries, FIELD_PREVIOUS_INDEX, forge->last_index);
        forge->entry_position = 0;
        forge->entry_offset = 0;
    }
    put_varint(forge, entries, FIELD_ENTRY_POSITION, forge->coded.size - forge->entry_position);
    put_varint(forge, entries, FIELD_ENTRY_OFFSET, forge->offset - forge->entry_offset);
    forge->entry_position = forge->coded.size;
    forge->entry_offset = forge->offset;
}

/* Returns the prefix, placed as put_record_with() takes it. Without copies, literals is NULL. */
static unsigned put_extension(struct forge *forge, struct bytes *fields, struct bytes data,
                              const struct bytes *literals)
{
    append_fixed(fields,
                 claim(forge, FIELD_DATA_CRC, crc_to_write(forge, reference_crc32c(0, data))), 4);
    if (literals != NULL)
        append_fixed(fields, crc_to_write(forge, reference_crc32c(0, *literals)), 4);
    put_varint(forge, fields, FIELD_WORKING_EXCESS, 0);
    append_fixed(fields, claim(forge, FIELD_FEATURES_SIZE, forge->features.size), 1);
    bytes_append(fields, forge->features);
    return PREFIX_EXTENDED << 8;
}

void forge_block(struct forge *forge, unsigned kind, struct bytes payload, struct bytes data)
{
    struct bytes fields = NO_BYTES;
    if (forge->extends_all)
        kind |= put_extension(forge, &fields, data, NULL);
    add_entry(forge);
    put_record_with(forge, kind, data.size, fields, payload, data);
    bytes_free(&fields);
}

static bool is_extended(const struct forge *forge, struct forged_block block)
{
    return forge->extends_all || (version_of(forge) >= 3 && block.copy_count > 0);
}

static void put_copy_fields(struct forge *forge, struct bytes *fields, struct forged_block block)
{
    struct bytes triples = NO_BYTES;
    size_t copied = 0;
    uint32_t sum = 0;
    append_fixed(&triples, forge->offset, 8);
    append_fixed(&triples, forge->window_position, 8);
    for (size_t i = 0, place = 0; i < block.copy_count; place += block.copies[i++].length) {
        struct forged_copy copy = block.copies[i];
        append_fixed(&triples, copy.literals, 4);
        append_fixed(&triples, copy.length, 4);
        append_fixed(&triples, copy.source, 8);
        place += copy.literals;
        copied += copy.length;
        sum += reference_crc32c((uint32_t)copy.source,
                                bytes_range(block.data, place, place + copy.length));
    }
    put_varint(forge, fields, FIELD_COPIED_SIZE, copied);
    put_varint(forge, fields, FIELD_LIST_SIZE, block.list.size);
    append_fixed(fields, claim(forge, FIELD_LIST_CRC, reference_crc32c(0, triples)), 4);
    if (!is_extended(forge, block))
        append_fixed(fields, claim(forge, FIELD_COPY_SUM, sum), 4);
    bytes_free(&triples);
}

static struct bytes literals_of(struct forged_block block)
{
    struct bytes literals = NO_BYTES;
    for (size_t i = 0; i < block.copy_count; i++) {
        bytes_append(&literals, bytes_head(block.data, block.copies[i].literals));
        block.data = bytes_tail(block.data, block.copies[i].literals + block.copies[i].length);
    }
    bytes_append(&literals, block.data);
    return literals;
}

void forge_window_block(struct forge *forge, struct forged_block block)
{
    struct bytes fields = NO_BYTES;
    append_fixed(&fields, claim(forge, FIELD_WINDOW, forge->window_code), 1);
    append_fixed(&fields, claim(forge, FIELD_TAG, WINDOW_TAG), 2);
    put_varint(forge, &fields, FIELD_WINDOW_POSITION, forge->window_position);
    put_varint(forge, &fields, FIELD_COPY_COUNT, block.copy_count);
    if (block.copy_count > 0)
        put_copy_fields(forge, &fields, block);

    struct bytes payload = literals_of(block);
    unsigned prefix =
        is_extended(forge, block)
            ? put_extension(forge, &fields, block.data, block.copy_count > 0 ? &payload : NULL)
            : 0;
    size_t literal_count = payload.size;
    bytes_append(&payload, block.list);
    add_entry(forge);
    put_record_with(forge, prefix | ZPZ_METHOD_STORED | KIND_IN_WINDOW, block.data.size, fields,
                    payload, bytes_head(payload, literal_count));
    forge->offset += block.data.size - literal_count;
    forge->window_position += literal_count;
    bytes_free(&payload);
    bytes_free(&fields);
}

void forge_skippable(struct forge *forge, uint64_t type, struct bytes payload)
{
    put_record(forge, KIND_SKIPPABLE, type, payload, NO_BYTES);
}

void forge_index(struct forge *forge)
{
    forge->last_index = forge->coded.size;
    put_record(forge, KIND_INDEX, 0, forge->entries, NO_BYTES);
    forge->entries.size = 0;
    forge->entry_count = 0;
}

struct bytes forge_end(struct forge *forge)
{
    size_t position = put_marker(forge);
    put_fixed(forge, FIELD_END_KIND, KIND_END | (forge->last_index > 0 ? KIND_HAS_INDEX : 0), 1);
    put_varint(forge, &forge->coded, FIELD_TOTAL_SIZE, forge->offset);
    put_varint(forge, &forge->coded, FIELD_END_POSITION, position);
    if (forge->last_index > 0)
        put_varint(forge, &forge->coded, FIELD_LAST_INDEX, forge->last_index);
    put_fixed(forge, FIELD_STREAM_CRC, crc_to_write(forge, forge->stream_crc), 4);
    put_check(forge, position, 0x8000);
    bytes_free(&forge->entries);

    /* A lie that was never told would make a test pass or fail for the wrong reason. */
    EXPECT(forge->lie.field == FIELD_NONE ||
           forge->occurrences[forge->lie.field] > forge->lie.occurrence);
    return forge->coded;
}

struct bytes forge_stored(struct forge *forge, unsigned shift, struct bytes data, size_t block_size)
{
    forge_header(forge, shift);
    for (size_t start = 0; start < data.size; start += block_size) {
        if (forge->entry_count == INDEX_ENTRIES)
            forge_index(forge);
        struct bytes block = bytes_range(data, start, start + block_size);
        forge_block(forge, ZPZ_METHOD_STORED, block, block);
    }
    if (data.size > block_size)
        forge_index(forge);
    return forge_end(forge);
}

struct bytes forge_single(unsigned kind, struct bytes payload, struct bytes data)
{
    struct forge forge = {0};
    forge_header(&forge, 28);
    forge_block(&forge, kind, payload, data);
    return forge_end(&forge);
}

struct bytes forge_frame(struct bytes head, struct bytes payload, struct bytes data)
{
    struct bytes frame = NO_BYTES;
    bytes_append(&frame, head);
    bytes_append(&frame, payload);
    append_fixed(&frame, reference_crc32c(reference_crc32c(0, frame), data), 4);
    return frame;
}

struct bytes first_payload(struct bytes coded, unsigned kind)
{
    struct bytes view = bytes_tail(coded, HEADER_SIZE + sizeof marker);
    EXPECT_EQ(take_byte(&view), kind);
    EXPECT_EQ(take_varint(&view), 0);
    take_varint(&view);
    size_t size = (size_t)take_varint(&view);
    return bytes_range(view, 2, 2 + size);
}
