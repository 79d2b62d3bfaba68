/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * A branch/call/jump filter for RISC-V, with or without compressed instructions. It takes JAL as a
 * call or a jump, and an AUIPC whose register is the base of the next instruction: JALR, ADDI, a
 * load or a store. Such a pair holds a 32-bit operand between them. Unlike xz's filter, this one
 * leaves every opcode and register in its place, so it needs no escape for other bytes.
 *
 * Nothing is disassembled: any even address can start an instruction. What is converted is passed
 * over whole, and so is an AUIPC by itself. That was judged by the opcode of the word after it and,
 * if this is neither JAL nor AUIPC, by its base register. No later conversion changes those.
 */

#include "transforms/branch_filter.h"
#include "transforms/kinds.h"

#define OPCODE_MASK 0x7FU
#define LOAD        0x03U
#define STORE       0x23U
#define OP_IMM      0x13U
#define AUIPC       0x17U
#define JALR        0x67U
#define JAL         0x6FU
#define FLOATING    0x04U /* Added to LOAD or STORE. */

#define PAIR_SIZE (2 * WORD_SIZE)

/* An operand has 20 bits above these in JAL and AUIPC, and its other 12 in the next instruction. */
#define LOW_MASK UINT32_C(0xFFF)
#define LOW_SIGN UINT32_C(0x800)

/* JAL must link to x0 or x1, so that its register has only bit 7. */
static ALWAYS_INLINE void jal_or_auipc_at(const uint8_t *code, halfword_vector *marks)
{
    halfword_vector first;

    LOAD_BYTES(first, code);
    *marks = HALFWORDS_MATCH(first, 0xF7F, JAL) | HALFWORDS_MATCH(first, OPCODE_MASK, AUIPC);
}

/* The target counts halfwords, and is stored high bits first, so that near ones sort together. */
static ALWAYS_INLINE uint32_t absolute_jal(uint32_t word, uint32_t address)
{
    uint32_t target = address / 2 + ((word >> 12 & 0x80000) | (word >> 1 & 0x7F800) |
                                     (word >> 10 & 0x400) | (word >> 21 & 0x3FF));

    return (word & LOW_MASK) | (target >> 4 & 0xF000) | (target & 0xFF00) << 8 | target << 24;
}

static ALWAYS_INLINE uint32_t relative_jal(uint32_t word, uint32_t address)
{
    uint32_t offset = ((word & 0xF000) << 4 | (word >> 8 & 0xFF00) | word >> 24) - address / 2;

    return (word & LOW_MASK) | (offset & 0x80000) << 12 | (offset & 0x7F800) << 1 |
           (offset & 0x400) << 10 | (offset & 0x3FF) << 21;
}

static ALWAYS_INLINE bool is_store(uint32_t word)
{
    return (word & OPCODE_MASK & ~FLOATING) == STORE;
}

/* For an AUIPC at the start of so many bytes. OP_IMM is nearly always ADDI there. */
static ALWAYS_INLINE bool is_pair(const uint8_t *code, size_t size)
{
    static const bool takes_low_bits[OPCODE_MASK + 1] = {[LOAD] = true,   [LOAD + FLOATING] = true,
                                                         [STORE] = true,  [STORE + FLOATING] = true,
                                                         [OP_IMM] = true, [JALR] = true};

    return size >= PAIR_SIZE && takes_low_bits[code[WORD_SIZE] & OPCODE_MASK] &&
           (load_le32(code) >> 7 & 31) == (load_le32(code + WORD_SIZE) >> 15 & 31);
}

/* The low 12 bits are signed. A store has the lowest five where the others have their target. */
static ALWAYS_INLINE uint32_t operand_of_pair(const uint8_t *code)
{
    uint32_t second = load_le32(code + WORD_SIZE);
    uint32_t low = is_store(second) ? (second >> 20 & 0xFE0) | (second >> 7 & 31) : second >> 20;

    return (load_le32(code) & ~LOW_MASK) + (low ^ LOW_SIGN) - LOW_SIGN;
}

static ALWAYS_INLINE void set_operand_of_pair(uint8_t *code, uint32_t operand)
{
    uint32_t second = load_le32(code + WORD_SIZE);

    store_le32(code, (load_le32(code) & LOW_MASK) | ((operand + LOW_SIGN) & ~LOW_MASK));
    store_le32(code + WORD_SIZE,
               is_store(second)
                   ? (second & 0x01FFF07F) | (operand & 0xFE0) << 20 | (operand & 31) << 7
                   : (second & 0x000FFFFF) | operand << 20);
}

static void convert(uint8_t *code, size_t size, uint32_t position, uint32_t origin, bool undoing)
{
    uint32_t address = position + origin;
    struct halfword_walk walk = walk_halfwords(code, size, address);

    for (size_t at = 0; (at = next_marked(&walk, at, jal_or_auipc_at)) < size; at += WORD_SIZE) {
        uint32_t word = load_le32(code + at);
        uint32_t here = address + (uint32_t)at;

        if ((word & OPCODE_MASK) == JAL) {
            store_le32(code + at, undoing ? relative_jal(word, here) : absolute_jal(word, here));
        } else if (is_pair(code + at, size - at)) {
            set_operand_of_pair(code + at, operand_of_pair(code + at) + (undoing ? -here : here));
            at += WORD_SIZE;
        }
    }
}

static const struct zpz_branch_filter filter = {
    .parameter_size = 1, .parameter_max = HALFWORD_SIZE - 1, .convert = convert};

static bool split(struct zpz_transform_task *task)
{
    return zpz_branch_filter_split(&filter, task);
}

static bool join(struct zpz_transform_task *task)
{
    return zpz_branch_filter_join(&filter, task);
}

/* Recognising */

/* The low bytes of the commonest instructions, compressed or not. */
static const struct zpz_opcodes opcodes = {
    .alignment = HALFWORD_SIZE,
    .place = 0,
    .count_least = 64,
    .spread_least = 8,
    .is_typical = {
        [0x03] = true, [0x13] = true, [0x17] = true, [0x1C] = true, [0x22] = true, [0x23] = true,
        [0x26] = true, [0x2A] = true, [0x33] = true, [0x4A] = true, [0x4E] = true, [0x63] = true,
        [0x6F] = true, [0x82] = true, [0x83] = true, [0x93] = true, [0x9B] = true, [0x9C] = true,
        [0xA2] = true, [0xA6] = true, [0xAA] = true, [0xB3] = true, [0xE3] = true, [0xEF] = true}};

static bool has_opcodes(const uint8_t *probe)
{
    return zpz_has_opcodes(&opcodes, probe);
}

/* Moves to the argument registers hold 85 or 87. Loads and ADDI start with 03, 13, 83 or 93. */
static bool is_code(const uint8_t *probe)
{
    return count_in_head(probe, 0xFD, 0x85) >= 2 && count_in_head(probe, 0x6F, LOAD) >= 5 &&
           has_opcodes(probe);
}

static void count(const uint8_t *code, size_t size, uint32_t address,
                  struct operand_repeats *repeats)
{
    struct halfword_walk walk = walk_halfwords(code, size, address);

    for (size_t at = 0; (at = next_marked(&walk, at, jal_or_auipc_at)) < size; at += WORD_SIZE) {
        uint32_t word = load_le32(code + at);
        uint32_t here = address + (uint32_t)at;

        if ((word & OPCODE_MASK) == JAL) {
            count_operand(repeats, word, absolute_jal(word, here));
        } else if (is_pair(code + at, size - at)) {
            count_operand(repeats, operand_of_pair(code + at), operand_of_pair(code + at) + here);
            at += WORD_SIZE;
        }
    }
}

static enum zpz_recognition recognise(const struct zpz_scan *scan, struct zpz_candidate *found)
{
    static const struct zpz_aligned_code code = {&filter, &opcodes,    HALFWORD_SIZE,
                                                 is_code, has_opcodes, count};

    return zpz_recognise_aligned_code(&code, scan, found);
}

const struct zpz_region_transform zpz_riscv_transform = {
    .name = "riscv",
    .listed_as = ZPZ_TRANSFORM_RISCV,
    .first_version = 3,
    .skips_trial = true,
    .claims = is_code,
    .recognise = recognise,
    .split = split,
    .join = join,
};
