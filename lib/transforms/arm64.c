/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * A branch/call/jump filter for ARM64, as in xz: the targets of BL and the pages of ADRP are made
 * absolute.
 *
 * ADRP counts in pages of 4 KiB, and a program in an archive need not start on one. So the one
 * parameter is an origin, which is added to every position. It also aligns the instructions.
 */

#include "transforms/branch_filter.h"
#include "transforms/kinds.h"

#define PAGE_BITS      12
#define PAGE_SIZE_MASK ((1U << PAGE_BITS) - 1)

#define BL        UINT32_C(0x94000000)
#define BL_MASK   UINT32_C(0xFC000000)
#define ADRP      UINT32_C(0x90000000)
#define ADRP_MASK UINT32_C(0x9F000000)

/* Origins are tried in the steps in which tar aligns its members. */
#define ORIGIN_STEP 512U

/* Code has at least so many typical words in a probe. */
#define TYPICAL_LEAST 64

static ALWAYS_INLINE bool is_relative(uint32_t word)
{
    return (word & BL_MASK) == BL || (word & ADRP_MASK) == ADRP;
}

/* The page number has its two low bits at 29, and the other 19 at 5. */
static uint32_t add_to_page(uint32_t word, uint32_t pages)
{
    uint32_t page = ((word >> 29 & 3) | (word >> 3 & 0x1FFFFC)) + pages;

    return (word & 0x9F00001F) | (page & 3) << 29 | (page & 0x1FFFFC) << 3;
}

static ALWAYS_INLINE uint32_t converted(uint32_t word, uint32_t position, bool undoing)
{
    if ((word & BL_MASK) == BL)
        return BL | ((word + (undoing ? -(position / 4) : position / 4)) & ~BL_MASK);
    return add_to_page(word, undoing ? -(position >> PAGE_BITS) : position >> PAGE_BITS);
}

static void convert(uint8_t *code, size_t size, uint32_t position, uint32_t origin, bool undoing)
{
    convert_words(code, size, position + origin, undoing, is_relative, converted);
}

static const struct zpz_branch_filter filter = {
    .parameter_size = 2, .parameter_max = PAGE_SIZE_MASK, .convert = convert};

static bool split(struct zpz_transform_task *task)
{
    return zpz_branch_filter_split(&filter, task);
}

static bool join(struct zpz_transform_task *task)
{
    return zpz_branch_filter_join(&filter, task);
}

/* Recognising */

/* The high bytes of the commonest instructions: moves, sums, loads, stores and branches. */
static const struct zpz_opcodes opcodes = {
    .alignment = WORD_SIZE,
    .place = 3,
    .count_least = TYPICAL_LEAST,
    .is_typical = {
        [0x11] = true, [0x14] = true, [0x17] = true, [0x2A] = true, [0x34] = true, [0x35] = true,
        [0x39] = true, [0x51] = true, [0x52] = true, [0x54] = true, [0x6B] = true, [0x71] = true,
        [0x8B] = true, [0x90] = true, [0x91] = true, [0x94] = true, [0x97] = true, [0xA8] = true,
        [0xA9] = true, [0xAA] = true, [0xB0] = true, [0xB4] = true, [0xB5] = true, [0xB9] = true,
        [0xCB] = true, [0xD0] = true, [0xD1] = true, [0xD2] = true, [0xD5] = true, [0xD6] = true,
        [0xEB] = true, [0xF0] = true, [0xF1] = true, [0xF8] = true, [0xF9] = true}};

/* The high bytes in a table of numbers may be typical too, but they are near each other. */
static bool is_code(const uint8_t *probe)
{
    uint8_t moves = 0;
    uint8_t loads = 0;

    for (size_t i = 0; i < PROBE_SIZE; i++) {
        moves = (uint8_t)(moves + (probe[i] == 0x91 || probe[i] == 0xAA));
        loads = (uint8_t)(loads + ((probe[i] | 0x40) == 0xF9));
    }
    return moves >= 3 && loads >= 3 && moves + loads >= TYPICAL_LEAST / 4 &&
           zpz_has_opcodes(&opcodes, probe);
}

static void count(const uint8_t *code, size_t size, uint32_t address,
                  struct operand_repeats *repeats)
{
    count_words(code, size, address, repeats, is_relative, converted);
}

static enum zpz_recognition recognise(const struct zpz_scan *scan, struct zpz_candidate *found)
{
    static const struct zpz_aligned_code code = {&filter, &opcodes, ORIGIN_STEP,
                                                 is_code, is_code,  count};

    return zpz_recognise_aligned_code(&code, scan, found);
}

const struct zpz_region_transform zpz_arm64_transform = {
    .name = "arm64",
    .listed_as = ZPZ_TRANSFORM_ARM64,
    .first_version = 2,
    .skips_trial = true,
    .claims = is_code,
    .recognise = recognise,
    .split = split,
    .join = join,
};
