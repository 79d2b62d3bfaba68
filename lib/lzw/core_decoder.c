/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * LZW decoding (Welch, 1984). core_encoder.c describes the algorithm.
 *
 * The decoder rebuilds the encoder's dictionary one step behind it: each new entry is the previous
 * string plus the first byte of the current one. The classic decoder stores one byte for each
 * entry, and follows the links to its prefixes a byte at a time. Here an entry holds the last chunk
 * of its string, up to LZW_CHUNK_SIZE bytes, so most strings are written by a single 16-byte copy.
 *
 * A code may name the very entry that it completes (the KwKwK case). To need no branch for that,
 * each string starts the next entry at once, as itself plus its own first byte, which is the right
 * value in the KwKwK case. That last byte is pending: the next string overwrites it with its own
 * first byte.
 *
 * A fast loop runs while both buffers have room to spare. Control codes, changes of width and the
 * ends of the buffers are handled one code at a time.
 */

#include "lzw/core_decoder.h"

#define ENTRY_SIZE sizeof(struct zpz_lzw_entry)

static uint32_t table_size(const struct zpz_lzw_core_decoder *core)
{
    return 1U << core->dialect.table_bits;
}

/* The table has one spare entry, which is started when the table fills but never completed. */
static uint8_t *held_string(struct zpz_lzw_core_decoder *core)
{
    return (uint8_t *)&core->table[table_size(core) + 1];
}

size_t zpz_lzw_core_decoder_size(unsigned table_bits)
{
    size_t entries = (size_t)1 << table_bits;

    return sizeof(struct zpz_lzw_core_decoder) + (entries + 1) * ENTRY_SIZE + entries + ENTRY_SIZE;
}

static void reset_table(struct zpz_lzw_core_decoder *core)
{
    core->width = core->dialect.literal_bits + 1;
    core->next = lzw_first_free(&core->dialect);
    core->just_cleared = true;
}

void zpz_lzw_core_decoder_start(struct zpz_lzw_core_decoder *core,
                                const struct zpz_lzw_dialect *dialect, uint64_t output_left)
{
    uint32_t byte_count = min_unsigned(lzw_clear_code(dialect), 256);

    *core = (struct zpz_lzw_core_decoder){.output_left = output_left, .dialect = *dialect};
    reset_table(core);
    for (uint32_t code = 0; code < core->next; code++)
        core->table[code] = (struct zpz_lzw_entry){{(uint8_t)code}, 0, code < byte_count};
}

/* Writes up to ENTRY_SIZE bytes past the string. */
static ALWAYS_INLINE void write_string(const struct zpz_lzw_entry *table, uint32_t code,
                                       uint8_t *out)
{
    const struct zpz_lzw_entry *entry = &table[code];
    size_t offset = (entry->length - 1U) / LZW_CHUNK_SIZE * LZW_CHUNK_SIZE;

    memcpy(out + offset, entry, ENTRY_SIZE);
    while (offset > 0) {
        entry = &table[entry->prefix];
        offset -= LZW_CHUNK_SIZE;
        memcpy(out + offset, entry->tail, LZW_CHUNK_SIZE);
    }
}

/* Starts an entry as a string plus its own first byte. Returns the address of that pending byte. */
static ALWAYS_INLINE uint8_t *start_entry(struct zpz_lzw_entry *entry,
                                          const struct zpz_lzw_entry *string, uint32_t code,
                                          uint8_t first, bool is_short)
{
    unsigned length = string->length;
    unsigned offset = is_short ? length : length % LZW_CHUNK_SIZE;

    *entry = *string;
    entry->length = (uint16_t)(length + 1);
    if (!is_short)
        entry->prefix = offset == 0 ? (uint16_t)code : string->prefix;
    entry->tail[offset] = first;
    return &entry->tail[offset];
}

static uint8_t *pending_byte(struct zpz_lzw_core_decoder *core)
{
    struct zpz_lzw_entry *entry = &core->table[core->next];

    return &entry->tail[(entry->length - 1U) % LZW_CHUNK_SIZE];
}

/* The fast loop */

/* The value of `next` at which the codes widen, or the table is full. */
static uint32_t next_width_limit(const struct zpz_lzw_core_decoder *core)
{
    if (core->width == core->dialect.width_max)
        return table_size(core);
    return (1U << core->width) - core->dialect.early_change;
}

/*
 * Decodes up to `count` codes from a bit position, and returns how many. Stops before a control
 * code, a bad code or a string that does not fit.
 */
static ALWAYS_INLINE size_t decode_codes(struct zpz_lzw_core_decoder *core, const uint8_t *in,
                                         size_t position, size_t count, uint8_t **next_out,
                                         const uint8_t *out_end, enum bit_order order, bool growing)
{
    struct zpz_lzw_entry *table = core->table;
    const unsigned width = core->width;
    uint32_t next = growing ? core->next : core->next - 1;
    uint8_t *pending = growing ? pending_byte(core) : NULL;
    uint8_t *out = *next_out;
    size_t done = 0;

    for (; done < count && out < out_end; done++, position += width) {
        uint32_t code = bits_at(in, position, width, order);

        if (UNLIKELY(code > next))
            break;

        size_t length = table[code].length;

        if (LIKELY(length - 1 < LZW_CHUNK_SIZE - 1)) {
            uint8_t first = table[code].tail[0];

            memcpy(out, &table[code], ENTRY_SIZE);
            if (growing) {
                uint8_t *started = start_entry(&table[++next], &table[code], code, first, true);

                *pending = first;
                pending = started;
            }
        } else {
            if (length - 1 >= (size_t)(out_end - out))
                break;
            write_string(table, code, out);
            if (growing) {
                uint8_t *started = start_entry(&table[++next], &table[code], code, *out, false);

                *pending = *out;
                pending = started;
            }
        }
        out += length;
    }
    core->next = growing ? next : next + 1;
    *next_out = out;
    return done;
}

static size_t dispatch_codes(struct zpz_lzw_core_decoder *core, const uint8_t *in, size_t position,
                             size_t count, uint8_t **out, const uint8_t *out_end)
{
    bool high_first = core->dialect.order == HIGH_FIRST;

    if (core->next == table_size(core))
        return high_first ? decode_codes(core, in, position, count, out, out_end, HIGH_FIRST, false)
                          : decode_codes(core, in, position, count, out, out_end, LOW_FIRST, false);
    count = min_size(count, next_width_limit(core) - core->next);
    return high_first ? decode_codes(core, in, position, count, out, out_end, HIGH_FIRST, true)
                      : decode_codes(core, in, position, count, out, out_end, LOW_FIRST, true);
}

/* The spare bits must be those of io->in[-1]. Returns whether it took any code. */
static bool decode_fast(struct zpz_lzw_core_decoder *core, struct zpz_io *io)
{
    size_t in_size = min_size(io->in_size, SIZE_MAX / 16);
    size_t room = clamp_size(io->out_size, core->output_left);

    if (in_size <= BITS_SLACK || room <= 2 * ENTRY_SIZE)
        return false;

    uint8_t *out = io->out;
    size_t position = 8 - core->bit_count;
    size_t count = 8 * (in_size - BITS_SLACK) / core->width;

    count = dispatch_codes(core, io->in - 1, position, count, &out, out + room - ENTRY_SIZE);
    position += count * core->width;
    io_skip(io, (position - 1) / 8);
    core->bit_count = -position & 7;
    core->bits = io->in[-1];
    if (core->dialect.order == LOW_FIRST)
        core->bits >>= 8 - core->bit_count;
    core->group_fill += (unsigned)count;
    core->output_left -= (size_t)(out - io->out);
    io_wrote(io, (size_t)(out - io->out));
    return count > 0;
}

/* One code at a time */

static void end_group(struct zpz_lzw_core_decoder *core)
{
    if (!core->dialect.grouped)
        return;
    core->padding = lzw_group_padding(core);
    core->group_fill = core->bits = core->bit_count = 0;
}

static void widen_if_due(struct zpz_lzw_core_decoder *core)
{
    if (!core->just_cleared && core->width < core->dialect.width_max &&
        core->next >= next_width_limit(core)) {
        end_group(core);
        core->width++;
    }
}

static bool read_code(struct zpz_lzw_core_decoder *core, struct zpz_io *io, uint32_t *code)
{
    bool high_first = core->dialect.order == HIGH_FIRST;
    unsigned width = core->width;
    size_t skipped = min_size(core->padding, io->in_size);

    io_skip(io, skipped);
    core->padding -= (unsigned)skipped;
    for (; core->bit_count < width; core->bit_count += 8, io_skip(io, 1)) {
        if (io->in_size == 0)
            return false;
        core->bits = high_first ? core->bits << 8 | *io->in
                                : core->bits | (uint32_t)*io->in << core->bit_count;
    }
    core->bit_count -= width;
    *code = core->bits >> (high_first ? core->bit_count : 0) & ((1U << width) - 1);
    core->bits >>= high_first ? 0 : width;
    core->group_fill++;
    return true;
}

static void hold_string(struct zpz_lzw_core_decoder *core, uint32_t code)
{
    struct zpz_lzw_entry *table = core->table;
    uint8_t *string = held_string(core);

    write_string(table, code, string);
    core->held_size = table[code].length;
    core->held_written = 0;
    if (core->next == table_size(core))
        return;
    if (!core->just_cleared) {
        *pending_byte(core) = *string;
        core->next++;
    }
    start_entry(&table[core->next], &table[code], code, *string, false);
    core->just_cleared = false;
}

static bool write_held(struct zpz_lzw_core_decoder *core, struct zpz_io *io)
{
    size_t before = core->held_written;
    size_t size = before + clamp_size(core->held_size - before, core->output_left);
    bool done = io_write(io, held_string(core), size, &core->held_written);

    core->output_left -= core->held_written - before;
    return done;
}

static bool is_in_table(const struct zpz_lzw_core_decoder *core, uint32_t code)
{
    return code < table_size(core) && code < core->next + !core->just_cleared;
}

enum zpz_lzw_event zpz_lzw_decode(struct zpz_lzw_core_decoder *core, struct zpz_io *io)
{
    const uint8_t *first_input = io->in;
    const uint32_t clear = lzw_clear_code(&core->dialect);

    for (uint32_t code = 0;;) {
        if (!write_held(core, io))
            return LZW_NEED_OUTPUT;
        if (core->output_left == 0)
            return LZW_SIZE_REACHED;
        if (core->pause_when_full && core->next == table_size(core))
            return LZW_PAUSED;
        widen_if_due(core);

        bool can_overflow = core->width == 9 && core->next == table_size(core);

        if (io->in > first_input && !core->just_cleared && core->padding == 0 && !can_overflow &&
            decode_fast(core, io))
            continue;
        if (!read_code(core, io, &code))
            return LZW_NEED_INPUT;
        core->may_have_overflowed |= can_overflow && code == 0;
        if (!is_in_table(core, code))
            return LZW_BAD_CODE;
        if (core->table[code].length > 0) {
            hold_string(core, code);
        } else if (code == clear) {
            end_group(core);
            reset_table(core);
        } else {
            return code > clear ? LZW_END_CODE : LZW_BAD_LITERAL;
        }
    }
}
