/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * BCJ (branch/call/jump) filters, as in 7-Zip and xz. Calls to one function have different relative
 * operands; made absolute, they repeat. Only calls are converted here, and x86 targets are stored
 * high byte first, so that near targets sort together.
 */

#include "transforms/bcj.h"

#include "support/bytes.h"
#include "transforms/operand_repeats.h"

#define X86_CALL      0xE8
#define X86_CALL_SIZE ((size_t)5)

#define ARM64_CALL        UINT32_C(0x94000000)
#define ARM64_TARGET_MASK UINT32_C(0x03FFFFFF)

/* The next call whose operand is within 16 MiB, or the end. Every operand is skipped whole. */
static size_t next_x86_call(const uint8_t *data, size_t size, size_t at)
{
    for (; at + X86_CALL_SIZE <= size; at += X86_CALL_SIZE) {
        const uint8_t *call = memchr(data + at, X86_CALL, size - at - (X86_CALL_SIZE - 1));

        if (call == NULL)
            break;
        at = (size_t)(call - data);
        if ((uint8_t)(call[4] + 1) <= 1)
            return at;
    }
    return size;
}

bool zpz_bcj_x86_suits(const uint8_t *block, size_t size)
{
    struct operand_repeats repeats = {0};

    for (size_t at = 0; (at = next_x86_call(block, size, at)) < size; at += X86_CALL_SIZE)
        count_operand(&repeats, load_le32(block + at + 1),
                      load_le32(block + at + 1) + (uint32_t)at);
    return absolute_wins(&repeats, size);
}

/* Looks at a quarter of the block. */
bool zpz_bcj_arm64_suits(const uint8_t *block, size_t size)
{
    struct operand_repeats repeats = {0};

    for (size_t at = 0; at + 4 <= size; at += at % (4 * KIB) == 4 * KIB - 4 ? 12 * KIB + 4 : 4) {
        uint32_t word = load_le32(block + at);

        if (UNLIKELY((word & ~ARM64_TARGET_MASK) == ARM64_CALL))
            count_operand(&repeats, word,
                          ARM64_CALL | ((word + (uint32_t)at / 4) & ARM64_TARGET_MASK));
    }
    return absolute_wins(&repeats, size / 4);
}

static uint32_t reverse_low_bytes(uint32_t word)
{
    return (word & 0xFF00FF00) | (word >> 16 & 0xFF) | (word & 0xFF) << 16;
}

/* A target has 25 bits, and its last byte stays 0 or 0xFF. Its high bytes go first, to sort by. */
void zpz_bcj_x86(uint8_t *data, size_t size, uint32_t position, bool undoing)
{
    for (size_t at = 0; (at = next_x86_call(data, size, at)) < size; at += X86_CALL_SIZE) {
        uint32_t word = load_le32(data + at + 1);
        uint32_t here = position + (uint32_t)at;

        word = undoing ? reverse_low_bytes(word) - here : reverse_low_bytes(word + here);
        store_le32(data + at + 1, (word & 0xFFFFFF) | -(word & 0x1000000));
    }
}

void zpz_bcj_arm64(uint8_t *data, size_t size, uint32_t position, bool undoing)
{
    for (size_t at = -position & 3; at + 4 <= size; at += 4) {
        uint32_t word = load_le32(data + at);
        uint32_t here = (position + (uint32_t)at) / 4;

        if ((word & ~ARM64_TARGET_MASK) == ARM64_CALL)
            store_le32(data + at,
                       ARM64_CALL | ((word + (undoing ? -here : here)) & ARM64_TARGET_MASK));
    }
}
