/* SPDX-License-Identifier: BSD-2-Clause */

/* The filters, and the evidence that each is chosen by. */

#include "transforms/filters.h"

#include "support/bytes.h"

#define X86_CALL      0xE8
#define X86_CALL_SIZE ((size_t)5)

#define ARM64_CALL        UINT32_C(0x94000000)
#define ARM64_TARGET_MASK UINT32_C(0x03FFFFFF)

#define RECENT_BITS 10

/* The letters in their new order. */
static const char letters[] = "aeiouybcdgfhrlsmnpqjktwvxz";

/* Choosing */

/* Counts how often the operands of supposed calls repeat, as they are and as absolute targets. */
struct poll {
    uint32_t recent[2][1 << RECENT_BITS];
    size_t repeats[2];
};

static void poll_call(struct poll *poll, uint32_t relative, uint32_t absolute)
{
    const uint32_t forms[2] = {relative, absolute};

    for (int i = 0; i < 2; i++) {
        uint32_t *slot = &poll->recent[i][forms[i] * 0x9E3779B1U >> (32 - RECENT_BITS)];

        poll->repeats[i] += *slot == forms[i];
        *slot = forms[i];
    }
}

static bool absolute_wins(const struct poll *poll, size_t size)
{
    return poll->repeats[1] > poll->repeats[0] + size / 16384 + 8;
}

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

static bool suits_x86(const uint8_t *block, size_t size)
{
    struct poll poll = {0};

    for (size_t at = 0; (at = next_x86_call(block, size, at)) < size; at += X86_CALL_SIZE)
        poll_call(&poll, load_le32(block + at + 1), load_le32(block + at + 1) + (uint32_t)at);
    return absolute_wins(&poll, size);
}

/* Looks at a quarter of the block. */
static bool suits_arm64(const uint8_t *block, size_t size)
{
    struct poll poll = {0};

    for (size_t at = 0; at + 4 <= size; at += at % (4 * KIB) == 4 * KIB - 4 ? 12 * KIB + 4 : 4) {
        uint32_t word = load_le32(block + at);

        if (UNLIKELY((word & ~ARM64_TARGET_MASK) == ARM64_CALL))
            poll_call(&poll, word, ARM64_CALL | ((word + (uint32_t)at / 4) & ARM64_TARGET_MASK));
    }
    return absolute_wins(&poll, size / 4);
}

static bool suits_letters(const uint8_t *block, size_t size)
{
    size_t stride = size / 2048 | 1;
    size_t count = 0;

    for (size_t at = 0; at < size; at += stride)
        count += (uint8_t)(block[at] - 'a') < 26;
    return count * stride > size / 8 * 3;
}

unsigned zpz_choose_filters(const uint8_t *block, size_t size)
{
    return (suits_x86(block, size) ? FILTER_BCJ_X86 : 0U) |
           (suits_arm64(block, size) ? FILTER_BCJ_ARM64 : 0U) |
           (suits_letters(block, size) ? FILTER_ALPHABET : 0U);
}

/* Filtering */

static uint32_t reverse_low_bytes(uint32_t word)
{
    return (word & 0xFF00FF00) | (word >> 16 & 0xFF) | (word & 0xFF) << 16;
}

/* A target has 25 bits, and its last byte stays 0 or 0xFF. Its high bytes go first, to sort by. */
static void convert_x86(uint8_t *data, size_t size, uint32_t place, bool undoing)
{
    for (size_t at = 0; (at = next_x86_call(data, size, at)) < size; at += X86_CALL_SIZE) {
        uint32_t word = load_le32(data + at + 1);
        uint32_t here = place + (uint32_t)at;

        word = undoing ? reverse_low_bytes(word) - here : reverse_low_bytes(word + here);
        store_le32(data + at + 1, (word & 0xFFFFFF) | -(word & 0x1000000));
    }
}

static void convert_arm64(uint8_t *data, size_t size, uint32_t place, bool undoing)
{
    for (size_t at = -place & 3; at + 4 <= size; at += 4) {
        uint32_t word = load_le32(data + at);
        uint32_t here = (place + (uint32_t)at) / 4;

        if ((word & ~ARM64_TARGET_MASK) == ARM64_CALL)
            store_le32(data + at,
                       ARM64_CALL | ((word + (undoing ? -here : here)) & ARM64_TARGET_MASK));
    }
}

static void convert_letters(uint8_t *data, size_t size, bool undoing)
{
    uint8_t map[256];

    for (unsigned byte = 0; byte < 256; byte++)
        map[byte] = (uint8_t)byte;
    for (unsigned i = 0; i < 26; i++) {
        unsigned from = undoing ? 'a' + i : (unsigned)letters[i];
        unsigned to = undoing ? (unsigned)letters[i] : 'a' + i;

        map[from] = (uint8_t)to;
        map[from - 'a' + 'A'] = (uint8_t)(to - 'a' + 'A');
    }
#pragma GCC unroll 8
    for (size_t at = 0; at < size; at++)
        data[at] = map[data[at]];
}

void zpz_apply_filters(unsigned filters, uint8_t *data, size_t size, size_t place)
{
    if (filters & FILTER_BCJ_X86)
        convert_x86(data, size, (uint32_t)place, false);
    if (filters & FILTER_BCJ_ARM64)
        convert_arm64(data, size, (uint32_t)place, false);
    if (filters & FILTER_ALPHABET)
        convert_letters(data, size, false);
}

void zpz_undo_filters(unsigned filters, uint8_t *data, size_t size, size_t place)
{
    if (filters & FILTER_ALPHABET)
        convert_letters(data, size, true);
    if (filters & FILTER_BCJ_ARM64)
        convert_arm64(data, size, (uint32_t)place, true);
    if (filters & FILTER_BCJ_X86)
        convert_x86(data, size, (uint32_t)place, true);
}
