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

/* The transforms with an origin of one byte */

static void build_with_origin(struct region *region, stretch_changer *change, unsigned most,
                              const char *name)
{
    unsigned origin = *take(&region->parameters, 1);

    require(origin <= most, "bad origin of machine code");
    trace(region->stretches.count > 1 ? "code among copies" : "code without copies");
    trace_number(name, origin);
    build_code(region, change, origin);
}

static uint32_t bits_of(uint32_t word, unsigned first, unsigned last)
{
    return word >> first & (UINT32_MAX >> (31 - (last - first)));
}

/* Takes as many low bits of the value as there is room for. */
static void set_bits(uint32_t *word, unsigned first, unsigned last, uint32_t value)
{
    *word ^= (bits_of(*word, first, last) ^ bits_of(value, 0, last - first)) << first;
}

/* ARM */

static void change_arm(uint8_t *bytes, size_t size, uint32_t position, unsigned origin)
{
    for (size_t i = 0; i + 4 <= size; i++) {
        uint32_t a = position + (uint32_t)i + origin, word = get_word(bytes + i), top = word >> 24;

        if (a % 4 == 0 && (top == 0xEB || top == 0xFA || top == 0xFB)) {
            trace(top == 0xEB ? "ARM, BL" : "ARM, BLX");
            set_bits(&word, 0, 23, word - a / 4);
            put_word(bytes + i, word);
        }
    }
}

void build_arm(struct region *region)
{
    build_with_origin(region, change_arm, 3, "ARM, origin");
}

/* Thumb */

static uint32_t convert_branch(uint32_t word, uint32_t a)
{
    uint32_t inverted = 1 - bits_of(word, 10, 10), operand = 0;

    trace(!bits_of(word, 28, 28)  ? "Thumb, BLX"
          : bits_of(word, 30, 30) ? "Thumb, BL"
                                  : "Thumb, B.W");
    set_bits(&operand, 23, 23, word >> 10);
    set_bits(&operand, 22, 22, word >> 29 ^ inverted);
    set_bits(&operand, 21, 21, word >> 27 ^ inverted);
    set_bits(&operand, 11, 20, word);
    set_bits(&operand, 0, 10, word >> 16);
    operand -= bits_of(word, 28, 28) ? a / 2 : a / 4 * 2;
    inverted = 1 - bits_of(operand, 23, 23);
    set_bits(&word, 10, 10, operand >> 23);
    set_bits(&word, 29, 29, operand >> 22 ^ inverted);
    set_bits(&word, 27, 27, operand >> 21 ^ inverted);
    set_bits(&word, 0, 9, operand >> 11);
    set_bits(&word, 16, 26, operand);
    return word;
}

static void change_thumb(uint8_t *bytes, size_t size, uint32_t position, unsigned origin)
{
    for (size_t i = (position + origin) % 2; i + 4 <= size;) {
        uint32_t a = position + (uint32_t)i + origin, word = get_word(bytes + i);
        bool branch = bits_of(word, 11, 15) == 0x1E && bits_of(word, 31, 31) &&
                      (bits_of(word, 28, 28) || bits_of(word, 30, 30));

        if (branch)
            put_word(bytes + i, convert_branch(word, a));
        i += branch ? 4 : 2;
    }
}

void build_thumb(struct region *region)
{
    build_with_origin(region, change_thumb, 3, "Thumb, origin");
}

/* RISC-V */

static uint32_t convert_jump(uint32_t word, uint32_t a)
{
    uint32_t target = bits_of(word, 12, 15) << 16 | bits_of(word, 16, 23) << 8 | word >> 24;
    uint32_t result = target - a / 2;

    trace("RISC-V, JAL");
    set_bits(&word, 21, 30, result);
    set_bits(&word, 20, 20, result >> 10);
    set_bits(&word, 12, 19, result >> 11);
    set_bits(&word, 31, 31, result >> 19);
    return word;
}

static bool are_pair(uint32_t first, uint32_t second)
{
    static const uint8_t opcodes[] = {0x03, 0x07, 0x13, 0x23, 0x27, 0x67};

    return memchr(opcodes, (int)bits_of(second, 0, 6), sizeof opcodes) != NULL &&
           bits_of(second, 15, 19) == bits_of(first, 7, 11);
}

static void convert_pair(uint8_t *bytes, uint32_t a)
{
    uint32_t first = get_word(bytes), second = get_word(bytes + 4);
    bool store = bits_of(second, 0, 6) == 0x23 || bits_of(second, 0, 6) == 0x27;
    unsigned place = store ? 7 : 20; /* of the low five bits */
    uint32_t low = bits_of(second, 25, 31) << 5 | bits_of(second, place, place + 4);
    uint32_t d = bits_of(first, 12, 31) * 4096 + (uint32_t)as_signed(low, 12) - a;

    trace(store ? "RISC-V, a pair with a store" : "RISC-V, a pair");
    set_bits(&first, 12, 31, (d + 2048) / 4096);
    set_bits(&second, 25, 31, d >> 5);
    set_bits(&second, place, place + 4, d);
    put_word(bytes, first);
    put_word(bytes + 4, second);
}

static void change_riscv(uint8_t *bytes, size_t size, uint32_t position, unsigned origin)
{
    for (size_t i = (position + origin) % 2; i + 4 <= size;) {
        uint32_t a = position + (uint32_t)i + origin, word = get_word(bytes + i);

        if (bits_of(word, 0, 11) == 0x06F || bits_of(word, 0, 11) == 0x0EF) {
            put_word(bytes + i, convert_jump(word, a));
            i += 4;
        } else if (bits_of(word, 0, 6) != 0x17) {
            i += 2;
        } else if (i + 8 <= size && are_pair(word, get_word(bytes + i + 4))) {
            convert_pair(bytes + i, a);
            i += 8;
        } else {
            trace("RISC-V, AUIPC alone");
            i += 4;
        }
    }
}

void build_riscv(struct region *region)
{
    build_with_origin(region, change_riscv, 1, "RISC-V, origin");
}
