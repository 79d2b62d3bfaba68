/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Most strings fit one entry, and are written by copying it. Each string also drafts the next
 * entry, as itself plus its own first byte. That is right if the next code names the draft, and
 * otherwise only the last byte needs mending.
 *
 * A fast loop runs while both buffers have room to spare. All else goes one code at a time.
 */

#include "lzw/unpack.h"

#define ENTRY_SIZE sizeof(struct zpz_lzw_entry)

static uint32_t table_size(const struct zpz_lzw_unpacker *unpacker)
{
    return 1U << unpacker->dialect.table_bits;
}

/* The table has one entry more, for the draft that a full table never completes. */
static uint8_t *held_string(struct zpz_lzw_unpacker *unpacker)
{
    return (uint8_t *)&unpacker->table[table_size(unpacker) + 1];
}

size_t zpz_lzw_unpacker_size(unsigned table_bits)
{
    size_t entries = (size_t)1 << table_bits;

    return sizeof(struct zpz_lzw_unpacker) + (entries + 1) * ENTRY_SIZE + entries + ENTRY_SIZE;
}

static void empty_table(struct zpz_lzw_unpacker *unpacker)
{
    unpacker->width = unpacker->dialect.literal_bits + 1;
    unpacker->next = lzw_first_free(&unpacker->dialect);
    unpacker->fresh = true;
}

void zpz_lzw_unpacker_start(struct zpz_lzw_unpacker *unpacker,
                            const struct zpz_lzw_dialect *dialect, uint64_t quota)
{
    uint32_t byte_count = min_unsigned(lzw_clear_code(dialect), 256);

    *unpacker = (struct zpz_lzw_unpacker){.quota = quota, .dialect = *dialect};
    empty_table(unpacker);
    for (uint32_t code = 0; code < unpacker->next; code++)
        unpacker->table[code] = (struct zpz_lzw_entry){{(uint8_t)code}, 0, code < byte_count};
}

/* Writes up to ENTRY_SIZE bytes past the string. */
static ALWAYS_INLINE void write_string(const struct zpz_lzw_entry *table, uint32_t code,
                                       uint8_t *out)
{
    const struct zpz_lzw_entry *entry = &table[code];
    size_t place = (entry->length - 1U) / LZW_LINK_SIZE * LZW_LINK_SIZE;

    memcpy(out + place, entry, ENTRY_SIZE);
    while (place > 0) {
        entry = &table[entry->rest];
        place -= LZW_LINK_SIZE;
        memcpy(out + place, entry->tail, LZW_LINK_SIZE);
    }
}

/* Drafts an entry, and returns the byte in it that the next string mends. */
static ALWAYS_INLINE uint8_t *draft(struct zpz_lzw_entry *entry, const struct zpz_lzw_entry *string,
                                    uint32_t code, uint8_t first, bool is_short)
{
    unsigned length = string->length;
    unsigned place = is_short ? length : length % LZW_LINK_SIZE;

    *entry = *string;
    entry->length = (uint16_t)(length + 1);
    if (!is_short)
        entry->rest = place == 0 ? (uint16_t)code : string->rest;
    entry->tail[place] = first;
    return &entry->tail[place];
}

static uint8_t *drafted_byte(struct zpz_lzw_unpacker *unpacker)
{
    struct zpz_lzw_entry *entry = &unpacker->table[unpacker->next];

    return &entry->tail[(entry->length - 1U) % LZW_LINK_SIZE];
}

/* The fast loop */

/* The first free entry at which something other than a plain code is due. */
static uint32_t next_milestone(const struct zpz_lzw_unpacker *unpacker)
{
    if (unpacker->width == unpacker->dialect.width_max)
        return table_size(unpacker);
    return (1U << unpacker->width) - unpacker->dialect.early;
}

/* Takes up to `count` codes from a bit position, and returns how many. Stops at any oddity. */
static ALWAYS_INLINE size_t unpack_codes(struct zpz_lzw_unpacker *unpacker, const uint8_t *in,
                                         size_t position, size_t count, uint8_t **next_out,
                                         const uint8_t *out_end, enum bit_order order, bool growing)
{
    struct zpz_lzw_entry *table = unpacker->table;
    const unsigned width = unpacker->width;
    uint32_t next = growing ? unpacker->next : unpacker->next - 1;
    uint8_t *unmended = growing ? drafted_byte(unpacker) : NULL;
    uint8_t *out = *next_out;
    size_t done = 0;

    for (; done < count && out < out_end; done++, position += width) {
        uint32_t code = bits_at(in, position, width, order);

        if (UNLIKELY(code > next))
            break;

        size_t length = table[code].length;

        if (LIKELY(length - 1 < LZW_LINK_SIZE - 1)) {
            uint8_t first = table[code].tail[0];

            memcpy(out, &table[code], ENTRY_SIZE);
            if (growing) {
                uint8_t *drafted = draft(&table[++next], &table[code], code, first, true);

                *unmended = first;
                unmended = drafted;
            }
        } else {
            if (length - 1 >= (size_t)(out_end - out))
                break;
            write_string(table, code, out);
            if (growing) {
                uint8_t *drafted = draft(&table[++next], &table[code], code, *out, false);

                *unmended = *out;
                unmended = drafted;
            }
        }
        out += length;
    }
    unpacker->next = growing ? next : next + 1;
    *next_out = out;
    return done;
}

static size_t unpack_any_codes(struct zpz_lzw_unpacker *unpacker, const uint8_t *in,
                               size_t position, size_t count, uint8_t **out, const uint8_t *out_end)
{
    bool high_first = unpacker->dialect.order == HIGH_FIRST;

    if (unpacker->next == table_size(unpacker))
        return high_first
                   ? unpack_codes(unpacker, in, position, count, out, out_end, HIGH_FIRST, false)
                   : unpack_codes(unpacker, in, position, count, out, out_end, LOW_FIRST, false);
    count = min_size(count, next_milestone(unpacker) - unpacker->next);
    return high_first ? unpack_codes(unpacker, in, position, count, out, out_end, HIGH_FIRST, true)
                      : unpack_codes(unpacker, in, position, count, out, out_end, LOW_FIRST, true);
}

/* The spare bits must be those of io->in[-1]. Returns whether it took any code. */
static bool unpack_fast(struct zpz_lzw_unpacker *unpacker, struct zpz_io *io)
{
    size_t in_size = min_size(io->in_size, SIZE_MAX / 16);
    size_t room = clamp_size(io->out_size, unpacker->quota);

    if (in_size <= BITS_SLACK || room <= 2 * ENTRY_SIZE)
        return false;

    uint8_t *out = io->out;
    size_t position = 8 - unpacker->bit_count;
    size_t count = 8 * (in_size - BITS_SLACK) / unpacker->width;

    count = unpack_any_codes(unpacker, io->in - 1, position, count, &out, out + room - ENTRY_SIZE);
    position += count * unpacker->width;
    io_skip(io, (position - 1) / 8);
    unpacker->bit_count = -position & 7;
    unpacker->bits = io->in[-1];
    if (unpacker->dialect.order == LOW_FIRST)
        unpacker->bits >>= 8 - unpacker->bit_count;
    unpacker->group_fill += (unsigned)count;
    unpacker->quota -= (size_t)(out - io->out);
    io_wrote(io, (size_t)(out - io->out));
    return count > 0;
}

/* One code at a time */

static void end_group(struct zpz_lzw_unpacker *unpacker)
{
    if (!unpacker->dialect.grouped)
        return;
    unpacker->padding = lzw_group_padding(unpacker);
    unpacker->group_fill = unpacker->bits = unpacker->bit_count = 0;
}

static void widen_if_due(struct zpz_lzw_unpacker *unpacker)
{
    if (!unpacker->fresh && unpacker->width < unpacker->dialect.width_max &&
        unpacker->next >= next_milestone(unpacker)) {
        end_group(unpacker);
        unpacker->width++;
    }
}

static bool read_code(struct zpz_lzw_unpacker *unpacker, struct zpz_io *io, uint32_t *code)
{
    bool high_first = unpacker->dialect.order == HIGH_FIRST;
    unsigned width = unpacker->width;
    size_t skipped = min_size(unpacker->padding, io->in_size);

    io_skip(io, skipped);
    unpacker->padding -= (unsigned)skipped;
    for (; unpacker->bit_count < width; unpacker->bit_count += 8, io_skip(io, 1)) {
        if (io->in_size == 0)
            return false;
        unpacker->bits = high_first ? unpacker->bits << 8 | *io->in
                                    : unpacker->bits | (uint32_t)*io->in << unpacker->bit_count;
    }
    unpacker->bit_count -= width;
    *code = unpacker->bits >> (high_first ? unpacker->bit_count : 0) & ((1U << width) - 1);
    unpacker->bits >>= high_first ? 0 : width;
    unpacker->group_fill++;
    return true;
}

static void hold_string(struct zpz_lzw_unpacker *unpacker, uint32_t code)
{
    struct zpz_lzw_entry *table = unpacker->table;
    uint8_t *string = held_string(unpacker);

    write_string(table, code, string);
    unpacker->held_size = table[code].length;
    unpacker->held_written = 0;
    if (unpacker->next == table_size(unpacker))
        return;
    if (!unpacker->fresh) {
        *drafted_byte(unpacker) = *string;
        unpacker->next++;
    }
    draft(&table[unpacker->next], &table[code], code, *string, false);
    unpacker->fresh = false;
}

static bool write_held(struct zpz_lzw_unpacker *unpacker, struct zpz_io *io)
{
    size_t before = unpacker->held_written;
    size_t size = before + clamp_size(unpacker->held_size - before, unpacker->quota);
    bool done = io_write(io, held_string(unpacker), size, &unpacker->held_written);

    unpacker->quota -= unpacker->held_written - before;
    return done;
}

static bool is_in_table(const struct zpz_lzw_unpacker *unpacker, uint32_t code)
{
    return code < table_size(unpacker) && code < unpacker->next + !unpacker->fresh;
}

enum zpz_lzw_event zpz_lzw_unpack(struct zpz_lzw_unpacker *unpacker, struct zpz_io *io)
{
    const uint8_t *first_input = io->in;
    const uint32_t clear = lzw_clear_code(&unpacker->dialect);

    for (uint32_t code = 0;;) {
        if (!write_held(unpacker, io))
            return LZW_NEED_OUTPUT;
        if (unpacker->quota == 0)
            return LZW_QUOTA_MET;
        if (unpacker->pause_when_full && unpacker->next == table_size(unpacker))
            return LZW_PAUSED;
        widen_if_due(unpacker);

        bool can_overflow = unpacker->width == 9 && unpacker->next == table_size(unpacker);

        if (io->in > first_input && !unpacker->fresh && unpacker->padding == 0 && !can_overflow &&
            unpack_fast(unpacker, io))
            continue;
        if (!read_code(unpacker, io, &code))
            return LZW_NEED_INPUT;
        unpacker->may_have_overflowed |= can_overflow && code == 0;
        if (!is_in_table(unpacker, code))
            return LZW_BAD_CODE;
        if (unpacker->table[code].length > 0) {
            hold_string(unpacker, code);
        } else if (code == clear) {
            end_group(unpacker);
            empty_table(unpacker);
        } else {
            return code > clear ? LZW_END_CODE : LZW_BAD_LITERAL;
        }
    }
}
