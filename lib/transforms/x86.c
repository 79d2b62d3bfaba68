/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * A branch/call/jump filter for x86 and x86-64, as in 7-Zip and xz, that also takes the operands
 * addressed from the instruction pointer.
 *
 * Nothing is disassembled. An operand is whatever follows a call's opcode, or a ModR/M byte for
 * RIP-relative addressing after a common opcode. It is passed over whole, converted or not, so no
 * conversion changes a byte that decides about another. Targets are stored high byte first, so
 * that near ones sort together.
 */

#include "transforms/branch_filter.h"
#include "transforms/kinds.h"

#define CALL         0xE8
#define MOVE         0x8B /* Or 0x89, the other way. */
#define OPERAND_SIZE ((size_t)4)

/* The one parameter: which operands are converted. 32-bit code has absolute data addresses. */
#define CALLS     1U
#define ADDRESSES 2U

/* Code has at least so many operands and moves in a probe. */
#define OPERANDS_LEAST 3
#define MOVES_LEAST    11

/* Operands within 2^27 either way are converted, modulo 2^28. */
#define RANGE_BITS 28
#define RANGE_MASK ((UINT32_C(1) << RANGE_BITS) - 1)
#define RANGE_HALF (UINT32_C(1) << (RANGE_BITS - 1))

static ALWAYS_INLINE bool is_in_range(uint32_t operand)
{
    return operand + RANGE_HALF <= RANGE_MASK;
}

/* The last bytes of the opcodes of mov, lea, cmp, add, call and the common vector moves. */
static ALWAYS_INLINE bool takes_address(uint8_t opcode)
{
    static const bool table[256] = {
        [0x03] = true, [0x10] = true, [0x11] = true, [0x28] = true, [0x29] = true,
        [0x2B] = true, [0x39] = true, [0x3B] = true, [0x58] = true, [0x59] = true,
        [0x63] = true, [0x6F] = true, [0x7E] = true, [0x7F] = true, [0x80] = true,
        [0x83] = true, [0x88] = true, [0x89] = true, [0x8A] = true, [0x8B] = true,
        [0x8D] = true, [0xB6] = true, [0xC6] = true, [0xC7] = true, [0xFF] = true};

    return table[opcode];
}

/* A mask with bit 7 set in at least the lowest byte of the word that is 0. */
static ALWAYS_INLINE uint64_t zero_bytes(uint64_t word)
{
    return (word - repeat_byte(1)) & ~word & repeat_byte(0x80);
}

/* The next operand whose opcode lies at `from` or later, or `size` if there is none. */
static ALWAYS_INLINE size_t next_operand(const uint8_t *code, size_t size, size_t from)
{
    for (size_t at = from; at + 1 + OPERAND_SIZE <= size;) {
        uint64_t word = load_le64(code + at);
        uint64_t marks = zero_bytes(word ^ repeat_byte(CALL)) |
                         zero_bytes((word & repeat_byte(0xC7)) ^ repeat_byte(0x05));

        if (marks == 0) {
            at += 8;
            continue;
        }
        at += trailing_zeros(marks) / 8;
        if (at + 1 + OPERAND_SIZE <= size &&
            (code[at] == CALL || (at > from && takes_address(code[at - 1]))))
            return at + 1;
        at++;
    }
    return size;
}

static ALWAYS_INLINE unsigned kind_of(const uint8_t *operand)
{
    return operand[-1] == CALL ? CALLS : ADDRESSES;
}

/* The last byte keeps the sign and the highest bits, so that it still shows the range. */
static ALWAYS_INLINE uint32_t reverse_low_bytes(uint32_t word)
{
    return (word & 0xFF00FF00) | (word >> 16 & 0xFF) | (word & 0xFF) << 16;
}

static void convert(uint8_t *code, size_t size, uint32_t position, uint32_t kinds, bool undoing)
{
    for (size_t at = 0; (at = next_operand(code, size, at)) < size; at += OPERAND_SIZE) {
        uint32_t word = load_le32(code + at);
        uint32_t here = position + (uint32_t)at;

        if (!(kinds & kind_of(code + at)) || !is_in_range(word))
            continue;
        word = undoing ? reverse_low_bytes(word) - here : reverse_low_bytes(word + here);
        store_le32(code + at, ((word + RANGE_HALF) & RANGE_MASK) - RANGE_HALF);
    }
}

static const struct zpz_branch_filter filter = {
    .parameter_size = 1, .parameter_max = CALLS | ADDRESSES, .convert = convert};

static bool split(struct zpz_transform_task *task)
{
    return zpz_branch_filter_split(&filter, task);
}

static bool join(struct zpz_transform_task *task)
{
    return zpz_branch_filter_join(&filter, task);
}

/* Recognising */

/* Other data has such bytes too, but seldom before a number that is neither tiny nor random. */
static bool is_plausible(uint32_t operand)
{
    return operand + (UINT32_C(1) << 26) < UINT32_C(1) << 27 && (operand & 0xFFFF) + 1 > 256;
}

static bool is_code(const uint8_t *probe)
{
    unsigned count = 0;
    uint16_t moves = 0;

    for (size_t i = 0; i < PROBE_SIZE; i++)
        moves = (uint16_t)(moves + ((probe[i] | 2) == MOVE));
    if (moves < MOVES_LEAST)
        return false;
    for (size_t at = 0; (at = next_operand(probe, PROBE_SIZE, at)) < PROBE_SIZE; at += OPERAND_SIZE)
        count += is_plausible(load_le32(probe + at));
    return count >= OPERANDS_LEAST;
}

static enum zpz_recognition recognise(const struct zpz_scan *scan, struct zpz_candidate *found)
{
    if (!is_code(scan->data + scan->probe))
        return NOT_RECOGNISED;

    struct zpz_stretches stretches = scan->stretches;
    struct operand_repeats repeats[2] = {0};
    size_t end = scan->probe + PROBE_SIZE;
    size_t previous = scan->probe;

    for (size_t at = scan->probe;; at += OPERAND_SIZE) {
        size_t limit = min_size(scan->size, end + CODE_GAP_MAX);

        if ((at = next_operand(scan->data, limit, at)) == limit)
            break;

        uint32_t operand = load_le32(scan->data + at);

        if (!is_plausible(operand))
            continue;
        stretch_at(&stretches, at, 1);
        count_operand(&repeats[kind_of(scan->data + at) == ADDRESSES], operand,
                      operand + (uint32_t)(at + stretches.copied));

        /* An operand by itself may be chance. */
        end = at - previous < PROBE_SIZE / 8 ? max_size(end, at + OPERAND_SIZE) : end;
        previous = at;
    }

    size_t size = end - scan->probe;
    unsigned kinds = (absolute_wins(&repeats[0], size) ? CALLS : 0) |
                     (absolute_wins(&repeats[1], size) ? ADDRESSES : 0);

    *found = (struct zpz_candidate){.start = scan->probe,
                                    .end = end,
                                    .stream_count = 1,
                                    .parameter_size = 1,
                                    .parameters = {(uint8_t)kinds}};
    if (kinds != 0)
        return RECOGNISED;
    return size > CODE_GAP_MAX ? RECOGNISED_UNSUITED : NOT_RECOGNISED;
}

const struct zpz_region_transform zpz_x86_transform = {
    .name = "x86",
    .listed_as = ZPZ_TRANSFORM_X86,
    .first_version = 2,
    .skips_trial = true,
    .claims = is_code,
    .recognise = recognise,
    .split = split,
    .join = join,
};
