/* SPDX-License-Identifier: BSD-2-Clause */

/* Writes and parses record heads. */

#include "container/format/record_head.h"

#include "container/format/head_sizes.h"
#include "support/crc32c.h"

/* The byte after a marker. */
#define KIND_HEADER    0
#define KIND_SKIPPABLE 29
#define KIND_INDEX     30
#define KIND_END       31
#define KIND_ID_MASK   0x1FU
#define KIND_RAW       0x20U
#define KIND_IN_WINDOW 0x20U /* Without KIND_CHAIN. */
#define KIND_ESCAPED   0x40U
#define KIND_CHAIN     0x80U
#define KIND_HAS_INDEX 0x80U

/* A prefix is one or more of these, and stands before a block's kind. */
#define HAS_PRIOR_CRC   0x20U
#define HAS_TAR_SECTION 0x40U
#define IS_EXTENDED     0x80U

#define FEATURE_REFERENCE 1U

/* The header's descriptor. */
#define SIZE_SHIFT_MASK 0x1FU
#define SIZE_SHIFT_MIN  10
#define SIZE_SHIFT_MAX  28
#define HAS_DICTIONARY  0x20U
#define HAS_WINDOW      0x40U

/* A window's size is one byte, of eight steps for each power of two. */
#define WINDOW_CODE_MAX 192

/* Far beyond real data, and low enough that no sum of window positions overflows. */
#define WINDOW_POSITION_MAX (UINT64_C(1) << 61)

/* With the top bit of a check fixed, no marker runs on into a payload, and no stream ends in 0. */
#define CHECK_MASK     0x7FFFU
#define END_CHECK_FLAG 0x8000U

static uint16_t check_of(const uint8_t *head, size_t size, unsigned flag)
{
    return (uint16_t)((zpz_crc32c(0, head, size) & CHECK_MASK) | flag);
}

static uint64_t window_of(unsigned code)
{
    return (uint64_t)(8 + code % 8) << (7 + code / 8);
}

static uint8_t window_code(uint64_t size)
{
    unsigned code = 0;

    while (code < WINDOW_CODE_MAX && window_of(code) < size)
        code++;
    return (uint8_t)code;
}

uint64_t zpz_record_round_window(uint64_t size)
{
    return window_of(window_code(size));
}

bool zpz_record_may_be_header(const uint8_t *data, size_t size)
{
    uint8_t magic[MARKER_SIZE + 1] = {[MARKER_SIZE] = KIND_HEADER};

    store_le32(magic, MARKER);
    return memcmp(data, magic, min_size(size, sizeof magic)) == 0;
}

/* Writing */

static uint8_t *put_le32(uint8_t *next, uint32_t value)
{
    store_le32(next, value);
    return next + 4;
}

static uint8_t *put_kind(uint8_t *head, unsigned kind)
{
    *put_le32(head, MARKER) = (uint8_t)kind;
    return head + MARKER_SIZE + 1;
}

static uint8_t *put_check(const uint8_t *head, uint8_t *next, unsigned flag)
{
    store_le16(next, check_of(head, (size_t)(next - head), flag));
    return next + 2;
}

static uint8_t *put_window(uint8_t *next, const struct zpz_record *record)
{
    *next = window_code(record->window);
    store_le16(next + 1, record->window_tag);
    return next + 3;
}

static uint8_t *put_header(uint8_t *head, const struct zpz_record *record)
{
    uint8_t *next = put_kind(head, KIND_HEADER);

    *next++ = (uint8_t)record->version;
    *next++ = (uint8_t)(record->size_shift | (record->has_dictionary ? HAS_DICTIONARY : 0) |
                        (record->window > 0 ? HAS_WINDOW : 0));
    next = put_check(head, next, 0);
    if (record->has_dictionary)
        next = put_le32(next, record->dictionary_id);
    if (record->window > 0)
        next = put_window(next, record);
    return record->has_dictionary || record->window > 0 ? put_check(head, next, 0) : next;
}

static uint8_t *put_window_fields(uint8_t *next, const struct zpz_record *block)
{
    next =
        put_varint(put_varint(put_window(next, block), block->window_position), block->copy_count);
    if (block->copy_count == 0)
        return next;
    next = put_varint(put_varint(next, block->copied_size), block->list_size);
    next = put_le32(next, block->list_crc);
    return block->is_extended ? next : put_le32(next, block->copied_crc);
}

static uint8_t *put_extension(uint8_t *next, const struct zpz_record *block)
{
    next = put_le32(next, block->data_crc);
    if (record_has_literal_crc(block))
        next = put_le32(next, block->literal_crc);
    next = put_varint(next, block->working_excess);

    uint8_t *end = next + 1;

    if (block->reference_size > 0)
        end = put_le32(put_varint(put_varint(end, FEATURE_REFERENCE), block->reference_size),
                       block->reference_crc);
    *next = (uint8_t)(end - next - 1);
    return end;
}

static uint8_t *put_block(uint8_t *head, const struct zpz_record *record)
{
    unsigned prefix = (record->has_prior_crc ? HAS_PRIOR_CRC : 0) |
                      (record->tar_table_size > 0 ? HAS_TAR_SECTION : 0) |
                      (record->is_extended ? IS_EXTENDED : 0);
    unsigned kind = (record->type == RECORD_INDEX ? KIND_INDEX : record->method) |
                    (record->raw ? KIND_RAW : 0) | (record->escaped ? KIND_ESCAPED : 0) |
                    (record->opens_chain ? KIND_CHAIN : 0) |
                    (record->window > 0 ? KIND_IN_WINDOW : 0);
    uint8_t *next = put_kind(head, prefix != 0 ? prefix : kind);

    if (prefix != 0)
        *next++ = (uint8_t)kind;
    next = put_sizes(put_varint(next, record->offset), record);
    if (record->window > 0)
        next = put_window_fields(next, record);
    if (record->tar_table_size > 0)
        next = put_varint(put_varint(next, record->tar_table_size), record->tar_section_size);
    if (record->is_extended)
        next = put_extension(next, record);
    next = put_check(head, next, 0);
    return record->has_prior_crc ? put_le32(next, record->prior_crc) : next;
}

static uint8_t *put_skippable(uint8_t *head, const struct zpz_record *record)
{
    uint8_t *next = put_kind(head, KIND_SKIPPABLE | (record->escaped ? KIND_ESCAPED : 0));

    next = put_varint(put_varint(next, record->offset), record->skippable_type);
    next = put_varint(next, record->coded_size);
    return put_check(head, record->escaped ? put_varint(next, record->first_escape) : next, 0);
}

static uint8_t *put_end(uint8_t *head, const struct zpz_record *record)
{
    bool has_index = record->index_position > 0;
    uint8_t *next = put_kind(head, KIND_END | (has_index ? KIND_HAS_INDEX : 0));

    next = put_varint(put_varint(next, record->offset), record->position);
    if (has_index)
        next = put_varint(next, record->index_position);
    return put_check(head, put_le32(next, record->stream_crc), END_CHECK_FLAG);
}

void zpz_record_write_head(struct zpz_record *record, uint8_t *out)
{
    const uint8_t *end = NULL;

    if (record->type == RECORD_HEADER)
        end = put_header(out, record);
    else if (record->type == RECORD_CHAINED_BLOCK)
        end = put_chained_head(out, record);
    else if (record->type == RECORD_SKIPPABLE)
        end = put_skippable(out, record);
    else if (record->type == RECORD_END)
        end = put_end(out, record);
    else
        end = put_block(out, record);
    record->head_size = (size_t)(end - out);
}

/* Parsing. What these functions return counts only if the cursor did not starve. */

#define DAMAGED_HEADER damage("the stream header is damaged")

static struct zpz_fault damage_unless(bool intact, const char *msg)
{
    return intact ? NO_FAULT : damage(msg);
}

static bool take_check(struct cursor *cursor, unsigned flag)
{
    uint16_t expected = check_of(cursor->data, cursor->position, flag);

    return cursor_little_endian(cursor, 2) == expected && cursor_is_good(cursor);
}

/* A code that is too large becomes one that is just too large. */
static void take_window(struct cursor *cursor, struct zpz_record *record)
{
    record->window = window_of(min_unsigned(cursor_byte(cursor), WINDOW_CODE_MAX + 1));
    record->window_tag = (uint16_t)cursor_little_endian(cursor, 2);
}

static void take_window_fields(struct cursor *cursor, struct zpz_record *block)
{
    take_window(cursor, block);
    block->window_position = cursor_varint(cursor);
    block->copy_count = take_size(cursor);
    if (block->copy_count == 0)
        return;
    block->copied_size = take_size(cursor);
    block->list_size = take_size(cursor);
    block->list_crc = cursor_little_endian(cursor, 4);
    block->copied_crc = block->is_extended ? 0 : cursor_little_endian(cursor, 4);
}

/* Returns whether the list names an unknown feature. A bad list gives a size that is too large. */
static bool take_features(struct cursor list, struct zpz_record *block)
{
    if (cursor_varint(&list) > FEATURE_REFERENCE)
        return true;
    block->reference_size = cursor_varint(&list);
    block->reference_crc = cursor_little_endian(&list, 4);
    if (!cursor_is_good(&list) || list.position < list.size || list.data[0] == 0 ||
        block->reference_size == 0 || block->copy_count == 0)
        block->reference_size = UINT64_MAX;
    return false;
}

/* Returns whether it names an unknown feature. */
static bool take_extension(struct cursor *cursor, struct zpz_record *block)
{
    block->data_crc = cursor_little_endian(cursor, 4);
    block->literal_crc = record_has_literal_crc(block) ? cursor_little_endian(cursor, 4) : 0;
    block->working_excess = take_size(cursor);

    uint8_t features_size = cursor_byte(cursor);

    cursor->malformed |= features_size > FEATURES_SIZE_MAX;

    const uint8_t *list = cursor_skip(cursor, cursor->malformed ? 0 : features_size);

    return list != NULL && features_size > 0 &&
           take_features((struct cursor){.data = list, .size = features_size}, block);
}

static bool window_fields_are_in_range(const struct zpz_record *block)
{
    return block->window <= ZPZ_WINDOW_MAX && block->window_position < WINDOW_POSITION_MAX &&
           block->copy_count <= ZPZ_BLOCK_SIZE_MAX / BYTES_PER_COPY_MIN &&
           block->copy_count <= block->copied_size && block->copied_size <= block->decoded_size &&
           block->list_size <= min_size(block->coded_size, COPY_LIST_MAX(block->copy_count)) &&
           record_literal_count(block) <= block->window;
}

static bool sizes_are_in_range(const struct zpz_record *record, size_t decoded_size_max)
{
    bool verbatim = record->raw || record->method == ZPZ_METHOD_STORED;
    size_t beside_method = record->list_size + record->tar_section_size;
    size_t verbatim_size = record_literal_count(record) + beside_method;

    return record->decoded_size <= decoded_size_max && payload_is_in_range(record, verbatim_size) &&
           (verbatim ? record->coded_size == verbatim_size
                     : record->coded_size > beside_method && record->coded_size < verbatim_size);
}

static bool tar_sizes_are_in_range(const struct zpz_record *block)
{
    return !block->opens_chain && block->tar_table_size <= TAR_TABLE_MAX(ZPZ_BLOCK_SIZE_MAX) &&
           (block->window > 0 || block->coded_size <= block->decoded_size) &&
           block->tar_section_size > TAR_SECTION_FRAMING &&
           block->tar_section_size <= block->tar_table_size + TAR_SECTION_FRAMING;
}

/* What the descriptor adds to the first nine bytes. */
static struct zpz_fault parse_header_fields(struct cursor *cursor, struct zpz_record *header,
                                            uint8_t descriptor)
{
    header->has_dictionary = descriptor & HAS_DICTIONARY;
    header->dictionary_id = header->has_dictionary ? cursor_little_endian(cursor, 4) : 0;
    if (descriptor & HAS_WINDOW)
        take_window(cursor, header);
    if ((header->has_dictionary || header->window > 0) && !take_check(cursor, 0))
        return DAMAGED_HEADER;
    return damage_unless(header->window <= ZPZ_WINDOW_MAX, "the stream's window is out of range");
}

static struct zpz_fault parse_header(struct cursor *cursor, struct zpz_record *record)
{
    record->version = cursor_byte(cursor);

    uint8_t descriptor = cursor_byte(cursor);

    record->type = RECORD_HEADER;
    if (!take_check(cursor, 0))
        return DAMAGED_HEADER;
    if (record->version == 0 || record->version > FORMAT_VERSION_NEWEST)
        return fault_of(ZPZ_E_UNSUPPORTED, "unknown format version: a newer zpz is needed");
    if (descriptor & ~(SIZE_SHIFT_MASK | HAS_DICTIONARY | (record->version > 1 ? HAS_WINDOW : 0)))
        return fault_of(ZPZ_E_UNSUPPORTED, "unknown stream feature: a newer zpz is needed");
    record->size_shift = descriptor & SIZE_SHIFT_MASK;
    if (record->size_shift < SIZE_SHIFT_MIN || record->size_shift > SIZE_SHIFT_MAX)
        return damage("the stream's block size is out of range");
    return parse_header_fields(cursor, record, descriptor);
}

static struct zpz_fault check_block(const struct zpz_record *block, unsigned prefix)
{
    if (block->method == KIND_HEADER || block->method > METHOD_ID_MAX ||
        (block->is_extended && block->opens_chain))
        return damage("a block has an impossible kind");
    return damage_unless((block->window == 0 || window_fields_are_in_range(block)) &&
                             (!(prefix & HAS_TAR_SECTION) || tar_sizes_are_in_range(block)) &&
                             sizes_are_in_range(block, ZPZ_BLOCK_SIZE_MAX) &&
                             block->working_excess <= ZPZ_BLOCK_SIZE_MAX - block->decoded_size &&
                             block->reference_size <= ZPZ_REFERENCE_MAX &&
                             block->offset <= INT64_MAX - (uint64_t)block->decoded_size,
                         "a block's sizes are out of range");
}

static struct zpz_fault parse_block(struct cursor *cursor, struct zpz_record *record, unsigned kind)
{
    unsigned prefix = kind & KIND_ID_MASK ? 0 : kind;

    kind = prefix != 0 ? cursor_byte(cursor) : kind;
    record->method = kind & KIND_ID_MASK;
    record->type = record->method == KIND_INDEX && prefix == 0 ? RECORD_INDEX : RECORD_BLOCK;
    record->has_prior_crc = prefix & HAS_PRIOR_CRC;
    record->is_extended = prefix & IS_EXTENDED;
    record->escaped = kind & KIND_ESCAPED;
    record->opens_chain = kind & KIND_CHAIN;
    record->raw = (kind & KIND_RAW) && (record->opens_chain || record->type == RECORD_INDEX);
    record->offset = cursor_varint(cursor);
    take_sizes(cursor, record);
    if ((kind & KIND_IN_WINDOW) && !record->raw)
        take_window_fields(cursor, record);
    record->tar_table_size = prefix & HAS_TAR_SECTION ? take_size(cursor) : 0;
    record->tar_section_size = prefix & HAS_TAR_SECTION ? take_size(cursor) : 0;

    bool is_too_new = record->is_extended && take_extension(cursor, record);

    if (!take_check(cursor, 0))
        return DAMAGED_HEAD;
    record->prior_crc = record->has_prior_crc ? cursor_little_endian(cursor, 4) : 0;
    if (is_too_new)
        return fault_of(ZPZ_E_UNSUPPORTED, "unknown block feature: a newer zpz is needed");
    if (record->type == RECORD_INDEX)
        return damage_unless(!record->raw && !record->opens_chain && record->decoded_size == 0 &&
                                 payload_is_in_range(record, INDEX_BODY_MAX),
                             "an index header is out of range");
    return check_block(record, prefix);
}

static struct zpz_fault parse_skippable(struct cursor *cursor, struct zpz_record *record,
                                        unsigned kind)
{
    record->type = RECORD_SKIPPABLE;
    record->escaped = kind & KIND_ESCAPED;
    record->offset = cursor_varint(cursor);
    record->skippable_type = cursor_varint(cursor);
    record->coded_size = take_size(cursor);
    record->first_escape = record->escaped ? take_size(cursor) : 0;
    if (!take_check(cursor, 0))
        return DAMAGED_HEAD;
    if (kind & (KIND_RAW | KIND_CHAIN))
        return damage("a block has an impossible kind");
    return damage_unless(record->coded_size == 0 ? !record->escaped
                                                 : payload_is_in_range(record, ZPZ_BLOCK_SIZE_MAX),
                         "a skippable record's sizes are out of range");
}

static struct zpz_fault parse_end(struct cursor *cursor, struct zpz_record *record, bool has_index)
{
    record->type = RECORD_END;
    record->offset = cursor_varint(cursor);
    record->position = cursor_varint(cursor);
    record->index_position = has_index ? cursor_varint(cursor) : 0;
    record->stream_crc = cursor_little_endian(cursor, 4);
    if (!take_check(cursor, END_CHECK_FLAG) || has_index != (record->index_position > 0) ||
        record->index_position >= record->position)
        return fault_with_cause(ZPZ_E_DATA, ZPZ_CAUSE_END_RECORD, "the end record is damaged");
    return NO_FAULT;
}

static struct zpz_fault parse(struct cursor *cursor, struct zpz_record *record)
{
    uint8_t first = cursor_byte(cursor);

    if (starts_chained_block(first))
        return take_chained_head(cursor, record, first) ? NO_FAULT : DAMAGED_HEAD;
    for (unsigned i = 0; i < MARKER_SIZE; i++)
        if ((i == 0 ? first : cursor_byte(cursor)) != (uint8_t)(MARKER >> (8 * i)))
            return DAMAGED_MARKER;

    uint8_t kind = cursor_byte(cursor);

    if (kind == KIND_HEADER)
        return parse_header(cursor, record);
    if ((kind & ~KIND_HAS_INDEX) == KIND_END)
        return parse_end(cursor, record, kind & KIND_HAS_INDEX);
    if ((kind & KIND_ID_MASK) == KIND_SKIPPABLE)
        return parse_skippable(cursor, record, kind);
    return parse_block(cursor, record, kind);
}

struct zpz_fault zpz_record_parse_head(struct zpz_record *record, const uint8_t *data, size_t size)
{
    struct cursor cursor = {.data = data, .size = size};

    *record = (struct zpz_record){0};

    struct zpz_fault fault = parse(&cursor, record);

    record->head_size = cursor.position;
    if (cursor.starved)
        return WANT_INPUT;
    if (cursor.malformed && fault.status == ZPZ_OK)
        return DAMAGED_HEAD;
    return fault;
}
