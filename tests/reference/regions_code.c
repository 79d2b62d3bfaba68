/* SPDX-License-Identifier: BSD-2-Clause */
/* The transforms for machine code of docs/spec/regions.md. */
#include "reference.h"

#include <string.h>

enum {
    CALLS = 1,
    ADDRESSES = 2
};

/* Changes the `size` bytes of a stretch, the first of which has this position. */
typedef void stretch_changer(uint8_t *bytes, size_t size, uint32_t position, unsigned parameter);

static void build_code(struct region *region, stretch_changer *change, unsigned parameter)
{
    size_t start = region->from, end = start + region->size;

    add_to_region(region, take(&region->streams[0], region->size), region->size);
    for (size_t i = 0; i < region->stretches.count; i++) {
        struct stretch s = region->stretches.list[i];
        size_t from = s.from > start ? s.from : start, to = s.to < end ? s.to : end;

        if (from < to)
            change(region->bytes + (from - start), to - from,
                   (uint32_t)(s.position + from - s.from), parameter);
    }
}

/* x86 */

static bool can_precede_address(uint8_t byte)
{
    static const uint8_t opcodes[] = {0x03, 0x10, 0x11, 0x28, 0x29, 0x2B, 0x39, 0x3B, 0x58,
                                      0x59, 0x63, 0x6F, 0x7E, 0x7F, 0x80, 0x83, 0x88, 0x89,
                                      0x8A, 0x8B, 0x8D, 0xB6, 0xC6, 0xC7, 0xFF};

    return memchr(opcodes, byte, sizeof opcodes) != NULL;
}

static void convert_operand(uint8_t *operand, uint32_t position)
{
    uint8_t swapped[4] = {operand[2], operand[1], operand[0], operand[3]};

    put_word(operand, (uint32_t)as_signed(get_word(swapped) - position, 28));
}

static void change_x86(uint8_t *bytes, size_t size, uint32_t position, unsigned parameter)
{
    for (size_t from = 0, i = 0; i + 5 <= size;) {
        bool call = bytes[i] == 0xE8;
        bool address = (bytes[i] & 0xC7) == 0x05 && i > from && can_precede_address(bytes[i - 1]);

        if (!call && !address) {
            i++;
            continue;
        }

        int64_t operand = as_signed(get_word(bytes + i + 1), 32);

        if (operand >= -(1 << 27) && operand < 1 << 27 && parameter & (call ? CALLS : ADDRESSES)) {
            trace(call ? "x86, a call" : "x86, an address");
            convert_operand(bytes + i + 1, position + (uint32_t)i + 1);
        }
        i = from = i + 5;
    }
}

void build_x86(struct region *region)
{
    unsigned parameter = *take(&region->parameters, 1);

    require(parameter <= (CALLS | ADDRESSES), "bad parameter of x86");
    trace(region->stretches.count > 1 ? "x86 among copies" : "x86 without copies");
    build_code(region, change_x86, parameter);
}

/* ARM64 */

static uint32_t convert_word(uint32_t word, uint32_t a)
{
    if (word >> 26 == 0x25) {
        trace("ARM64, BL");
        return (word & 0xFC000000) | ((word - a / 4) & 0x03FFFFFF);
    }
    if ((word & 0x9F000000) == 0x90000000) {
        uint32_t page = ((word >> 29 & 3) | (word >> 5 & 0x7FFFF) << 2) - a / 4096;

        trace("ARM64, ADRP");
        return (word & 0x9F00001F) | (page & 3) << 29 | (page >> 2 & 0x7FFFF) << 5;
    }
    return word;
}

static void change_arm64(uint8_t *bytes, size_t size, uint32_t position, unsigned origin)
{
    for (size_t i = 0; i + 4 <= size; i++) {
        uint32_t a = position + (uint32_t)i + origin;

        if (a % 4 == 0)
            put_word(bytes + i, convert_word(get_word(bytes + i), a));
    }
}

void build_arm64(struct region *region)
{
    unsigned origin = (unsigned)take_number(&region->parameters, 2);

    require(origin <= 4095, "bad origin of ARM64");
    trace(region->stretches.count > 1 ? "ARM64 among copies" : "ARM64 without copies");
    trace_number("ARM64, origin", origin);
    build_code(region, change_arm64, origin);
}
