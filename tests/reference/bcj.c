/* SPDX-License-Identifier: BSD-2-Clause */
/* The BCJ filters of docs/spec/bwt.md, which lz77 uses too. */
#include "reference.h"

void unfilter_arm64(uint8_t *block, struct stretch stretch)
{
    for (size_t i = stretch.from, p = stretch.position; i + 4 <= stretch.to; i++, p++) {
        uint32_t word = get_word(block + i);

        if (p % 4 == 0 && word >> 26 == 0x25)
            put_word(block + i, (word & 0xFC000000) | ((word - (uint32_t)(p / 4)) & 0x03FFFFFF));
    }
}

static void unfilter_operand(uint8_t *operand, size_t p)
{
    uint8_t swapped[4] = {operand[2], operand[1], operand[0], operand[3]};
    uint32_t word = get_word(swapped) - (uint32_t)p;

    put_word(operand, word);
    operand[3] = word >> 24 & 1 ? 0xFF : 0;
}

void unfilter_x86(uint8_t *block, struct stretch stretch)
{
    for (size_t i = stretch.from; i + 5 <= stretch.to; i++) {
        if (block[i] != 0xE8)
            continue;
        if (block[i + 4] == 0 || block[i + 4] == 0xFF)
            unfilter_operand(block + i + 1, stretch.position + i - stretch.from);
        i += 4;
    }
}
