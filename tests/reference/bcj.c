/* SPDX-License-Identifier: BSD-2-Clause */
/* The BCJ filters of docs/spec/bwt.md, which lz77 uses too. */
#include "reference.h"

static uint32_t get_word(const uint8_t *bytes)
{
    return (uint32_t)take_number(&(struct input){bytes, bytes + 4}, 4);
}

static void put_word(uint8_t *bytes, uint32_t word)
{
    for (unsigned i = 0; i < 4; i++)
        bytes[i] = (uint8_t)(word >> 8 * i);
}

void unfilter_arm64(uint8_t *block, size_t from, size_t to)
{
    for (size_t p = (from + 3) / 4 * 4; p + 4 <= to; p += 4) {
        uint32_t word = get_word(block + p);

        if (word >> 26 == 0x25)
            put_word(block + p, (word & 0xFC000000) | ((word - (uint32_t)(p / 4)) & 0x03FFFFFF));
    }
}

static void unfilter_operand(uint8_t *operand, size_t p)
{
    uint8_t swapped[4] = {operand[2], operand[1], operand[0], operand[3]};
    uint32_t word = get_word(swapped) - (uint32_t)p;

    put_word(operand, word);
    operand[3] = word >> 24 & 1 ? 0xFF : 0;
}

void unfilter_x86(uint8_t *block, size_t from, size_t to)
{
    for (size_t p = from; p + 5 <= to; p++) {
        if (block[p] != 0xE8)
            continue;
        if (block[p + 4] == 0 || block[p + 4] == 0xFF)
            unfilter_operand(block + p + 1, p);
        p += 4;
    }
}
