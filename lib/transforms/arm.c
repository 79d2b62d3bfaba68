/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * A branch/call/jump filter for 32-bit ARM in ARM mode: the targets of BL and BLX are made
 * absolute. B stays relative, since it mostly jumps within a function, and converting it loses.
 */

#include "transforms/branch_filter.h"
#include "transforms/kinds.h"

/* High bytes. BL is taken only with the condition "always", and BLX has an operand bit in bit 0. */
#define BL  0xEBU
#define BLX 0xFAU

#define OPERAND_MASK UINT32_C(0x00FFFFFF)

static ALWAYS_INLINE bool is_relative(uint32_t word)
{
    return word >> 24 == BL || word >> 25 == BLX >> 1;
}

static ALWAYS_INLINE uint32_t converted(uint32_t word, uint32_t address, bool undoing)
{
    uint32_t sum = word + (undoing ? -(address / 4) : address / 4);

    return (word & ~OPERAND_MASK) | (sum & OPERAND_MASK);
}

static void convert(uint8_t *code, size_t size, uint32_t position, uint32_t origin, bool undoing)
{
    convert_words(code, size, position + origin, undoing, is_relative, converted);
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

/* The high bytes of sums, moves, loads, stores and branches. Only BEQ and BNE have a condition. */
static const struct zpz_opcodes opcodes = {.alignment = WORD_SIZE,
                                           .place = 3,
                                           .count_least = 64,
                                           .spread_least = 2,
                                           .is_typical = {[0x0A] = true,
                                                          [0x1A] = true,
                                                          [0xE0] = true,
                                                          [0xE1] = true,
                                                          [0xE2] = true,
                                                          [0xE3] = true,
                                                          [0xE5] = true,
                                                          [0xE7] = true,
                                                          [0xE8] = true,
                                                          [0xE9] = true,
                                                          [0xEA] = true,
                                                          [0xEB] = true,
                                                          [0xED] = true,
                                                          [0xEE] = true}};

static bool has_opcodes(const uint8_t *probe)
{
    return zpz_has_opcodes(&opcodes, probe);
}

/* Moves between registers start with E1 A0, and loads and stores with E5. */
static bool is_code(const uint8_t *probe)
{
    return count_in_head(probe, 0xFB, 0xE1) >= 6 && count_in_head(probe, 0xFF, 0xA0) >= 2 &&
           has_opcodes(probe);
}

static void count(const uint8_t *code, size_t size, uint32_t address,
                  struct operand_repeats *repeats)
{
    count_words(code, size, address, repeats, is_relative, converted);
}

static enum zpz_recognition recognise(const struct zpz_scan *scan, struct zpz_candidate *found)
{
    static const struct zpz_aligned_code code = {&filter, &opcodes,    WORD_SIZE,
                                                 is_code, has_opcodes, count};

    return zpz_recognise_aligned_code(&code, scan, found);
}

const struct zpz_region_transform zpz_arm_transform = {
    .name = "arm",
    .listed_as = ZPZ_TRANSFORM_ARM,
    .first_version = 3,
    .skips_trial = true,
    .claims = is_code,
    .recognise = recognise,
    .split = split,
    .join = join,
};
