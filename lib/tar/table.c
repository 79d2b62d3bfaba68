/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Writes and reads a tar table by front coding, field by field. An entry names the fields that
 * differ from the last sector of its class, and gives for each the length of the common prefix and
 * then the rest, without trailing zeros. A header's checksum is kept as its difference from the
 * usual spelling, and a sector's place mostly follows from the size of the member before. Any
 * sector is kept exactly.
 */

#include "tar/table.h"

#include <string.h>

#include "support/crc32c.h"

#define CLASS_MASK 3U
#define HAS_GAP    4U

#define NUMBER_MAX (UINT64_C(1) << 54)

static const uint16_t field_starts[TAR_FIELDS + 1] = {TAR_NAME,  TAR_MODE,     TAR_SIZE,
                                                      TAR_TIME,  TAR_CHECKSUM, TAR_TYPE,
                                                      TAR_MAGIC, TAR_PREFIX,   SECTOR_SIZE};

/* The usual spelling is six octal digits, a zero byte and a space. This is its own inverse. */
static void toggle_checksum(uint8_t *sector, enum zpz_tar_class class)
{
    if (class == TAR_CLASS_PLAIN)
        return;

    uint32_t sum = tar_checksum(sector);

    for (size_t i = 6; i-- > 0; sum >>= 3)
        sector[TAR_CHECKSUM + i] ^= (uint8_t)('0' + (sum & 7));
    sector[TAR_CHECKSUM + 7] ^= ' ';
}

static void predict_place(struct zpz_tar_history *history, enum zpz_tar_class class,
                          uint64_t number)
{
    uint64_t size = 0;

    for (size_t i = TAR_SIZE; class == TAR_CLASS_MEMBER && i < TAR_TIME - 1; i++)
        size = size << 3 | (history->last[class][i] & 7U);
    history->least_number = number + 1;
    history->likely_gap = sectors_for(size);
}

/* The field must differ from the last one. */
static uint8_t *put_field(uint8_t *out, const uint8_t *field, const uint8_t *last, size_t size)
{
    size_t kept = 0;

    while (size > 0 && field[size - 1] == 0)
        size--;
    while (kept < size && field[kept] == last[kept])
        kept++;
    *out++ = (uint8_t)kept;
    *out++ = (uint8_t)(size - kept);
    memcpy(out, field + kept, size - kept);
    return out + size - kept;
}

uint8_t *zpz_tar_put_entry(struct zpz_tar_history *history, uint8_t *out, enum zpz_tar_class class,
                           uint64_t number, const uint8_t *sector)
{
    uint64_t gap = number - history->least_number;
    uint8_t *last = history->last[class];
    uint8_t toggled[SECTOR_SIZE];

    memcpy(toggled, sector, SECTOR_SIZE);
    toggle_checksum(toggled, class);
    *out++ = (uint8_t)(class | (gap == history->likely_gap ? 0 : HAS_GAP));
    if (gap != history->likely_gap)
        out = put_varint(out, gap);

    uint8_t *changed = out++;

    *changed = 0;
    for (unsigned i = 0; i < TAR_FIELDS; i++) {
        size_t start = field_starts[i];
        size_t size = field_starts[i + 1] - start;

        if (memcmp(toggled + start, last + start, size) != 0) {
            *changed |= (uint8_t)(1U << i);
            out = put_field(out, toggled + start, last + start, size);
        }
    }
    memcpy(last, toggled, SECTOR_SIZE);
    predict_place(history, class, number);
    return out;
}

static bool take_field(struct cursor *cursor, uint8_t *field, size_t size)
{
    size_t kept = cursor_byte(cursor);
    size_t count = cursor_byte(cursor);
    const uint8_t *bytes = cursor_skip(cursor, count);

    if (bytes == NULL || kept + count > size)
        return false;
    memcpy(field + kept, bytes, count);
    memset(field + kept + count, 0, size - kept - count);
    return true;
}

bool zpz_tar_next_entry(struct zpz_tar_table table, struct zpz_tar_entry *entry)
{
    struct zpz_tar_history *history = &entry->history;
    struct cursor cursor = {.data = table.data, .size = table.size, .position = entry->end};
    unsigned kind = cursor_byte(&cursor);
    uint64_t gap = kind & HAS_GAP ? cursor_varint(&cursor) : history->likely_gap;
    uint64_t number = history->least_number + gap;
    unsigned changed = cursor_byte(&cursor);

    if (!cursor_is_good(&cursor) || (kind & ~HAS_GAP) >= TAR_CLASSES || number >= NUMBER_MAX)
        return false;
    entry->class = (enum zpz_tar_class)(kind & CLASS_MASK);
    for (unsigned i = 0; i < TAR_FIELDS; i++)
        if ((changed >> i & 1) &&
            !take_field(&cursor, history->last[entry->class] + field_starts[i],
                        (size_t)field_starts[i + 1] - field_starts[i]))
            return false;
    memcpy(entry->sector, history->last[entry->class], SECTOR_SIZE);
    toggle_checksum(entry->sector, entry->class);
    predict_place(history, entry->class, number);
    entry->offset = number * SECTOR_SIZE;
    entry->end = cursor.position;
    return true;
}

bool zpz_tar_walk_to(struct zpz_tar_table table, struct zpz_tar_walk *walk, uint64_t offset)
{
    if (offset < walk->passed_end)
        *walk = (struct zpz_tar_walk){0};
    while (walk->entry.end == 0 || walk->entry.offset + SECTOR_SIZE <= offset) {
        uint64_t end = walk->entry.end == 0 ? 0 : walk->entry.offset + SECTOR_SIZE;

        if (!zpz_tar_next_entry(table, &walk->entry))
            return false;
        walk->passed_end = end;
    }
    return true;
}

/* Spans */

static bool next_within(struct zpz_tar_table table, struct zpz_tar_entry *entry, uint64_t offset,
                        size_t size)
{
    while (zpz_tar_next_entry(table, entry))
        if (entry->offset + SECTOR_SIZE > offset)
            return entry->offset < offset + size;
    return false;
}

/* Whether next_within() stopped at the end of the table or the span, and not at a bad entry. */
static bool stopped_cleanly(struct zpz_tar_table table, const struct zpz_tar_entry *entry,
                            uint64_t offset, size_t size)
{
    return entry->end == table.size || entry->offset >= offset + size;
}

/* The bytes of a sector that lie within a span. */
struct overlap {
    const uint8_t *bytes;
    size_t place; /* In the span. */
    size_t size;
};

static struct overlap overlap_of(const struct zpz_tar_entry *entry, uint64_t offset, size_t size)
{
    uint64_t start = max_u64(entry->offset, offset);
    uint64_t end = min_u64(entry->offset + SECTOR_SIZE, offset + size);

    return (struct overlap){entry->sector + (start - entry->offset), (size_t)(start - offset),
                            (size_t)(end - start)};
}

bool zpz_tar_table_fits(struct zpz_tar_table table, uint64_t offset, size_t size)
{
    struct zpz_tar_entry entry = {0};

    while (zpz_tar_next_entry(table, &entry))
        if (entry.offset + SECTOR_SIZE <= offset || entry.offset >= offset + size)
            return false;
    return entry.end == table.size;
}

size_t zpz_tar_table_within(struct zpz_tar_table table, uint64_t offset, size_t size, uint8_t *out)
{
    struct zpz_tar_history history = {0};
    struct zpz_tar_entry entry = {0};
    uint8_t *next = out;

    while (next_within(table, &entry, offset, size))
        next = zpz_tar_put_entry(&history, next, entry.class, entry.offset / SECTOR_SIZE,
                                 entry.sector);
    return stopped_cleanly(table, &entry, offset, size) ? (size_t)(next - out) : TAR_MALFORMED;
}

bool zpz_tar_restore(struct zpz_tar_table table, uint64_t offset, size_t size, uint8_t *span)
{
    return zpz_tar_restore_from(table, NULL, offset, size, span);
}

bool zpz_tar_restore_from(struct zpz_tar_table table, struct zpz_tar_walk *walk, uint64_t offset,
                          size_t size, uint8_t *span)
{
    struct zpz_tar_walk from_start = {0};

    if (walk == NULL)
        walk = &from_start;
    for (uint64_t at = offset; at < offset + size; at = walk->entry.offset + SECTOR_SIZE) {
        if (!zpz_tar_walk_to(table, walk, at))
            return walk->entry.end == table.size;
        if (walk->entry.offset >= offset + size)
            break;

        struct overlap overlap = overlap_of(&walk->entry, offset, size);

        memcpy(span + overlap.place, overlap.bytes, overlap.size);
    }
    return true;
}

uint32_t zpz_tar_crc_change(struct zpz_tar_table table, uint64_t offset, size_t size)
{
    static const uint8_t zeros[SECTOR_SIZE] = {0};
    struct zpz_tar_entry entry = {0};
    uint32_t change = 0;
    size_t reached = 0;

    while (next_within(table, &entry, offset, size)) {
        struct overlap overlap = overlap_of(&entry, offset, size);
        uint32_t own =
            zpz_crc32c(0, overlap.bytes, overlap.size) ^ zpz_crc32c(0, zeros, overlap.size);

        change = zpz_crc32c_combine(change, own, overlap.place + overlap.size - reached);
        reached = overlap.place + overlap.size;
    }
    return zpz_crc32c_combine(change, 0, size - reached);
}
