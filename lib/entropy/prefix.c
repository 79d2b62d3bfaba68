/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Encoding with a prefix code, and table-driven decoding.
 *
 * The decoder looks up the next PREFIX_TABLE_BITS bits in a table that gives the symbol and the
 * length of its codeword. Each lookup depends on the one before, so a message can be split into
 * four parts whose lookups overlap in the CPU, as zstd does for its literals. There is no
 * second-level table: the block methods limit their codes to the table's width, and a longer
 * codeword from a caller's own code is found by linear search.
 *
 * The fast loops load and store 8 bytes at a time, and so stop short of the ends of the buffers.
 */

#include "entropy/prefix.h"

/* This many codewords fit 56 bits: of the greatest length, and of the width of the table. */
#define WRITTEN_AT_ONCE 3
#define READ_AT_ONCE    4

static uint32_t word_at_top(const zpz_prefix_code *code, unsigned byte)
{
    return (uint32_t)code->words[byte] << (ZPZ_PREFIX_LENGTH_MAX - code->lengths[byte]);
}

static bool starts_with(uint32_t top_bits, const zpz_prefix_code *code, unsigned byte)
{
    return code->lengths[byte] > 0 &&
           top_bits >> (ZPZ_PREFIX_LENGTH_MAX - code->lengths[byte]) == code->words[byte];
}

static bool words_are_in_range(const zpz_prefix_code *code)
{
    for (unsigned byte = 0; byte < 256; byte++)
        if (code->lengths[byte] > ZPZ_PREFIX_LENGTH_MAX ||
            (code->lengths[byte] > 0 && code->words[byte] >> code->lengths[byte] != 0))
            return false;
    return true;
}

static bool long_word_is_prefix_free(const zpz_prefix_code *code, unsigned byte)
{
    for (unsigned other = 0; other < 256; other++)
        if (other != byte && starts_with(word_at_top(code, byte), code, other))
            return false;
    return true;
}

/* Returns whether any of the entries was taken. The count is a power of two. */
static bool fill_entries(uint16_t *entries, size_t count, uint16_t entry)
{
    const uint64_t four_entries = entry * UINT64_C(0x0001000100010001);
    uint64_t taken = 0;

    if (count < 4) {
        taken = entries[0] | entries[count - 1];
        entries[0] = entries[count - 1] = entry;
        return taken != 0;
    }
    for (size_t i = 0; i < count; i += 4) {
        taken |= load_le64((const uint8_t *)(entries + i));
        memcpy(entries + i, &four_entries, sizeof four_entries);
    }
    return taken != 0;
}

bool zpz_prefix_table_init(struct zpz_prefix_table *table, const zpz_prefix_code *code)
{
    unsigned clashes = !words_are_in_range(code);

    table->code = code;
    memset(table->entries, 0, sizeof table->entries);
    for (unsigned byte = 0; byte < 256 && clashes == 0; byte++) {
        unsigned length = code->lengths[byte];

        if (length > PREFIX_TABLE_BITS)
            clashes = !long_word_is_prefix_free(code, byte);
        if (length == 0 || length > PREFIX_TABLE_BITS)
            continue;

        uint16_t *entries = &table->entries[code->words[byte] << (PREFIX_TABLE_BITS - length)];

        clashes |= fill_entries(entries, (size_t)1 << (PREFIX_TABLE_BITS - length),
                                (uint16_t)(byte << 8 | length));
    }
    return clashes == 0;
}

/* Encoding */

void zpz_prefix_append(const zpz_prefix_code *code, const uint8_t *symbols, size_t count,
                       uint8_t *output, size_t capacity, uint64_t *position)
{
    const uint8_t *end = symbols + count;

    if (*position / 8 + BITS_SLACK < capacity) {
        struct bit_writer writer = {.next = output + *position / 8, .count = *position % 8};
        const uint8_t *last = output + capacity - BITS_SLACK;

        writer.bits = writer.count == 0 ? 0 : *writer.next >> (8 - writer.count);
        for (; end - symbols >= WRITTEN_AT_ONCE && writer.next <= last;
             symbols += WRITTEN_AT_ONCE) {
#pragma GCC unroll 3
            for (int i = 0; i < WRITTEN_AT_ONCE; i++)
                bits_add(&writer, code->words[symbols[i]], code->lengths[symbols[i]], HIGH_FIRST);
            bits_flush(&writer, HIGH_FIRST);
        }
        *position = 8 * (uint64_t)(writer.next - output) + writer.count;
    }
    for (; symbols < end; symbols++)
        bits_append(output, capacity, position, code->words[*symbols], code->lengths[*symbols]);
}

zpz_status zpz_prefix_encode(const zpz_prefix_code *code, const uint8_t *symbols, size_t count,
                             uint8_t *output, size_t capacity, uint64_t *bit_count)
{
    struct zpz_prefix_table table;
    uint64_t position = 0;

    if (!zpz_prefix_table_init(&table, code))
        return ZPZ_E_USAGE;
    for (size_t i = 0; i < count; i++)
        if (code->lengths[symbols[i]] == 0)
            return ZPZ_E_USAGE;
    if (count > 0)
        zpz_prefix_append(code, symbols, count, output, capacity, &position);
    if (bit_count != NULL)
        *bit_count = position;
    return (position + 7) / 8 > capacity ? ZPZ_E_LIMIT : ZPZ_OK;
}

/* Decoding */

/* Takes a few symbols from each part, unless a part is near the end or meets a long word. */
static ALWAYS_INLINE bool decode_round(const uint16_t *entries, const uint8_t *input,
                                       uint64_t last_position, uint8_t *symbols, size_t stride,
                                       uint64_t *positions, size_t part_count)
{
#pragma GCC unroll 4
    for (size_t part = 0; part < part_count; part++)
        if (UNLIKELY(positions[part] >= last_position))
            return false;

    uint64_t moved[PREFIX_PARTS];

#pragma GCC unroll 4
    for (size_t part = 0; part < part_count; part++) {
        uint64_t bits = load_be64(input + positions[part] / 8) << (positions[part] % 8);
        unsigned entry = 0;
        unsigned sum = 0;

#pragma GCC unroll 4
        for (size_t i = 0; i < READ_AT_ONCE; i++) {
            entry = entries[bits >> (64 - PREFIX_TABLE_BITS)];
            symbols[part * stride + i] = (uint8_t)(entry >> 8);
            bits <<= entry & 63;
            sum += entry;
        }

        /* An empty entry takes no bits, and so is the last one too. */
        if (UNLIKELY(entry == 0))
            return false;
        moved[part] = positions[part] + (sum & 0xFF);
    }
    memcpy(positions, moved, part_count * sizeof *positions);
    return true;
}

/* Returns how many symbols each part gave. */
static ALWAYS_INLINE size_t decode_fast(const struct zpz_prefix_table *table, const uint8_t *input,
                                        size_t size, uint8_t *symbols, size_t count,
                                        uint64_t *shared_positions, size_t part_count)
{
    uint64_t last_position = size < BITS_SLACK ? 0 : 8 * (uint64_t)(size - BITS_SLACK);
    uint64_t positions[PREFIX_PARTS];
    size_t done = 0;

    memcpy(positions, shared_positions, part_count * sizeof *positions);
    while (count - done >= READ_AT_ONCE &&
           decode_round(table->entries, input, last_position, symbols + done, count, positions,
                        part_count))
        done += READ_AT_ONCE;
    memcpy(shared_positions, positions, part_count * sizeof *positions);
    return done;
}

static zpz_status decode_one(const struct zpz_prefix_table *table, const uint8_t *input,
                             size_t size, uint8_t *symbol, uint64_t *position)
{
    uint32_t bits = bits_within(input, size, *position, ZPZ_PREFIX_LENGTH_MAX);
    unsigned byte = table->entries[bits >> (ZPZ_PREFIX_LENGTH_MAX - PREFIX_TABLE_BITS)] >> 8U;

    while (byte < 256 && !starts_with(bits, table->code, byte))
        byte++;
    if (byte == 256)
        return *position >= 8 * (uint64_t)size ? ZPZ_E_TRUNCATED : ZPZ_E_DATA;
    *symbol = (uint8_t)byte;
    *position += table->code->lengths[byte];
    return *position > 8 * (uint64_t)size ? ZPZ_E_TRUNCATED : ZPZ_OK;
}

static zpz_status decode_part(const struct zpz_prefix_table *table, const uint8_t *input,
                              size_t size, uint8_t *symbols, size_t count, uint64_t *position)
{
    zpz_status status = ZPZ_OK;

    for (size_t done = 0; done < count && status == ZPZ_OK;) {
        done += decode_fast(table, input, size, symbols + done, count - done, position, 1);
        if (done < count)
            status = decode_one(table, input, size, &symbols[done++], position);
    }
    return status;
}

zpz_status zpz_prefix_decode_parts(const struct zpz_prefix_table *table, const uint8_t *input,
                                   size_t size, uint8_t *symbols, size_t count,
                                   uint64_t positions[PREFIX_PARTS])
{
    size_t part_size = prefix_part_size(count);
    size_t done = decode_fast(table, input, size, symbols, part_size, positions, PREFIX_PARTS);
    zpz_status status = ZPZ_OK;

    for (size_t part = 0; part < PREFIX_PARTS && status == ZPZ_OK; part++) {
        size_t start = part * part_size + done;
        size_t end = part == PREFIX_PARTS - 1 ? count : (part + 1) * part_size;

        status = decode_part(table, input, size, symbols + start, end - start, &positions[part]);
    }
    return status;
}

zpz_status zpz_prefix_decode(const zpz_prefix_code *code, const uint8_t *input, size_t size,
                             uint8_t *symbols, size_t count, uint64_t *bit_count)
{
    struct zpz_prefix_table table;
    uint64_t position = 0;
    zpz_status status = zpz_prefix_table_init(&table, code)
                            ? decode_part(&table, input, size, symbols, count, &position)
                            : ZPZ_E_DATA;

    if (bit_count != NULL)
        *bit_count = position;
    return status;
}
