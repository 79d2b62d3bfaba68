/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * A branch/call/jump filter for 32-bit ARM in Thumb-2 mode: the targets of BL, BLX and B.W are made
 * absolute. Each is two halfwords, with an operand of 24 bits that counts halfwords:
 *
 *   1 1 1 1 0 S imm10     1 L J1 X J2 imm11     L and X are 11 for BL, 10 for BLX, 01 for B.W
 *
 * Nothing is disassembled: any even address can start a branch. A branch is passed over whole, and
 * keeps all bits by which the halfword before it was judged.
 *
 * BLX counts from an address that is rounded down to a word, so the origin goes up to 3.
 */

#include "transforms/branch_filter.h"
#include "transforms/kinds.h"

/* In a little-endian word, which has the first halfword in its low bits. */
#define OPCODE_MASK UINT32_C(0xD000F800)
#define X_BIT       (UINT32_C(1) << 28)
#define S_SHIFT     10
#define J_BITS      UINT32_C(0x28000000)

static ALWAYS_INLINE void branches_at(const uint8_t *code, halfword_vector *marks)
{
    halfword_vector first;
    halfword_vector second;

    LOAD_BYTES(first, code);
    LOAD_BYTES(second, code + HALFWORD_SIZE);
    *marks = HALFWORDS_MATCH(first, 0xF800, 0xF000) &
             (HALFWORDS_MATCH(second, 0xC000, 0xC000) | HALFWORDS_MATCH(second, 0xD000, 0x9000));
}

/* J1 and J2 are the two bits below the sign S, but are stored inverted unless that is set. */
static ALWAYS_INLINE uint32_t with_j_bits_flipped(uint32_t word)
{
    return word ^ (((word >> S_SHIFT & 1) - 1) & J_BITS);
}

static ALWAYS_INLINE uint32_t converted(uint32_t word, uint32_t address, bool undoing)
{
    uint32_t bits = with_j_bits_flipped(word);
    uint32_t here = (word & X_BIT ? address : address & ~UINT32_C(3)) / 2;
    uint32_t operand = (bits & 0x400) << 13 | (bits >> 7 & 0x400000) | (bits >> 6 & 0x200000) |
                       (bits & 0x3FF) << 11 | (bits >> 16 & 0x7FF);

    operand += undoing ? -here : here;
    bits = (operand >> 13 & 0x400) | (operand & 0x400000) << 7 | (operand & 0x200000) << 6 |
           (operand >> 11 & 0x3FF) | (operand & 0x7FF) << 16;
    return (word & OPCODE_MASK) | with_j_bits_flipped(bits);
}

static void convert(uint8_t *code, size_t size, uint32_t position, uint32_t origin, bool undoing)
{
    uint32_t address = position + origin;
    struct halfword_walk walk = walk_halfwords(code, size, address);

    for (size_t at = 0; (at = next_marked(&walk, at, branches_at)) < size; at += WORD_SIZE)
        store_le32(code + at, converted(load_le32(code + at), address + (uint32_t)at, undoing));
}

static const struct zpz_branch_filter filter = {
    .parameter_size = 1, .parameter_max = WORD_SIZE - 1, .convert = convert};

static bool split(struct zpz_transform_task *task)
{
    return zpz_branch_filter_split(&filter, task);
}

static bool join(struct zpz_transform_task *task)
{
    return zpz_branch_filter_join(&filter, task);
}

/* Recognising */

/* The high bytes of the commonest first halfwords. */
static const struct zpz_opcodes opcodes = {
    .alignment = HALFWORD_SIZE,
    .place = 1,
    .count_least = 80,
    .spread_least = 5,
    .is_typical = {
        [0x2B] = true, [0x42] = true, [0x44] = true, [0x46] = true, [0x47] = true, [0x4B] = true,
        [0x60] = true, [0x68] = true, [0x69] = true, [0x93] = true, [0x9B] = true, [0xB1] = true,
        [0xBF] = true, [0xD0] = true, [0xD1] = true, [0xE7] = true, [0xE8] = true, [0xE9] = true,
        [0xEA] = true, [0xEB] = true, [0xED] = true, [0xEE] = true, [0xF0] = true, [0xF1] = true,
        [0xF4] = true, [0xF7] = true, [0xF8] = true}};

static bool has_opcodes(const uint8_t *probe)
{
    return zpz_has_opcodes(&opcodes, probe);
}

/* Moves between registers start with 46, and many instructions of 32 bits with F0 or F8. */
static bool is_code(const uint8_t *probe)
{
    return count_in_head(probe, 0xFF, 0x46) >= 2 && count_in_head(probe, 0xF7, 0xF0) >= 3 &&
           has_opcodes(probe);
}

static void count(const uint8_t *code, size_t size, uint32_t address,
                  struct operand_repeats *repeats)
{
    struct halfword_walk walk = walk_halfwords(code, size, address);

    for (size_t at = 0; (at = next_marked(&walk, at, branches_at)) < size; at += WORD_SIZE) {
        uint32_t word = load_le32(code + at);

        count_operand(repeats, word, converted(word, address + (uint32_t)at, false));
    }
}

static enum zpz_recognition recognise(const struct zpz_scan *scan, struct zpz_candidate *found)
{
    static const struct zpz_aligned_code code = {&filter, &opcodes,    HALFWORD_SIZE,
                                                 is_code, has_opcodes, count};

    return zpz_recognise_aligned_code(&code, scan, found);
}

const struct zpz_region_transform zpz_thumb_transform = {
    .name = "thumb",
    .listed_as = ZPZ_TRANSFORM_ARM,
    .first_version = 3,
    .skips_trial = true,
    .claims = is_code,
    .recognise = recognise,
    .split = split,
    .join = join,
};
