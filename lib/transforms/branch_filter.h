/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * What the branch/call/jump filters of `regions` share. References to one function or variable have
 * different relative operands; made absolute, they repeat. A filter changes them in place, and
 * keeps the bits by which it found them, so that its inverse finds the same ones in any bytes.
 *
 * Where instructions are aligned, the parameter is an origin, since a program in an archive can
 * start anywhere. A byte's address is its position in the block plus the origin.
 */

#ifndef ZPZ_TRANSFORMS_BRANCH_FILTER_H
#define ZPZ_TRANSFORMS_BRANCH_FILTER_H

#include "support/byte_vector.h"
#include "transforms/operand_repeats.h"
#include "transforms/transform.h"

#define HALFWORD_SIZE ((size_t)2)
#define WORD_SIZE     ((size_t)4)

/* A region of code has no longer gap that does not look like code. */
#define CODE_GAP_MAX (4 * KIB)

struct zpz_branch_filter {
    unsigned parameter_size;
    uint32_t parameter_max;

    /* Changes a stretch whose first byte has this position. */
    void (*convert)(uint8_t *code, size_t size, uint32_t position, uint32_t parameter,
                    bool undoing);
};

bool zpz_branch_filter_split(const struct zpz_branch_filter *filter,
                             struct zpz_transform_task *task);
bool zpz_branch_filter_join(const struct zpz_branch_filter *filter,
                            struct zpz_transform_task *task);

/* The bytes that are common at one place in aligned instructions, and rare at the others. */
struct zpz_opcodes {
    unsigned alignment; /* 2 or 4. */
    unsigned place;
    unsigned count_least; /* In a probe of code. */

    /*
     * How many high nibbles they must have there, or 0 for no test of their variety. In a table of
     * numbers they are near each other, or just a few of them recur.
     */
    unsigned spread_least;

    bool is_typical[256];
};

bool zpz_has_opcodes(const struct zpz_opcodes *opcodes, const uint8_t *probe);

/* An instruction set whose filter takes an origin. */
struct zpz_aligned_code {
    const struct zpz_branch_filter *filter;
    const struct zpz_opcodes *opcodes;
    uint32_t origin_step; /* Between the origins that are tried. A multiple of the alignment. */
    bool (*starts_region)(const uint8_t *probe);
    bool (*extends_region)(const uint8_t *probe); /* May be slower, and accept more. */

    /* Counts the operands of a stretch whose first byte has this address. */
    void (*count)(const uint8_t *code, size_t size, uint32_t address,
                  struct operand_repeats *repeats);
};

/* Grows a region from a probe of code, and finds the origin at which most operands repeat. */
enum zpz_recognition zpz_recognise_aligned_code(const struct zpz_aligned_code *code,
                                                const struct zpz_scan *scan,
                                                struct zpz_candidate *found);

/* Every probe of binary data pays for a recogniser's first test, so that reads only this much. */
#define PROBE_HEAD_SIZE ((size_t)128)

/* How many bytes in the head of a probe have this value under the mask. */
static ALWAYS_INLINE unsigned count_in_head(const uint8_t *probe, uint8_t mask, uint8_t value)
{
    byte_vector counts = {0};

#pragma GCC unroll 8
    for (size_t i = 0; i < PROBE_HEAD_SIZE; i += sizeof(byte_vector)) {
        byte_vector bytes;

        LOAD_BYTES(bytes, probe + i);
        counts -= (byte_vector)((bytes & mask) == value);
    }

    sum_vector sums = PAIR_SUMS(counts);

    return total_of(&sums);
}

/* Instructions of one word */

typedef bool word_test(uint32_t word);
typedef uint32_t word_converter(uint32_t word, uint32_t address, bool undoing);

static ALWAYS_INLINE void convert_words(uint8_t *code, size_t size, uint32_t address, bool undoing,
                                        word_test *is_relative, word_converter *converted)
{
    for (size_t at = (0 - (size_t)address) % WORD_SIZE; at + WORD_SIZE <= size; at += WORD_SIZE) {
        uint32_t word = load_le32(code + at);

        if (UNLIKELY(is_relative(word)))
            store_le32(code + at, converted(word, address + (uint32_t)at, undoing));
    }
}

static ALWAYS_INLINE void count_words(const uint8_t *code, size_t size, uint32_t address,
                                      struct operand_repeats *repeats, word_test *is_relative,
                                      word_converter *converted)
{
    for (size_t at = (0 - (size_t)address) % WORD_SIZE; at + WORD_SIZE <= size; at += WORD_SIZE) {
        uint32_t word = load_le32(code + at);

        if (is_relative(word))
            count_operand(repeats, word, converted(word, address + (uint32_t)at, false));
    }
}

/* Instructions of one or two halfwords */

typedef uint16_t halfword_vector __attribute__((vector_size(sizeof(byte_vector))));

/* Gives all ones in each lane whose little-endian halfword has this value under the mask. */
#define HALFWORDS_MATCH(vector, mask, value)                                                       \
    ((halfword_vector)(((vector)&LITTLE_ORDER(16, mask)) == LITTLE_ORDER(16, value)))

/* Sets all ones for each of eight halfwords that starts a wanted word, and 0 for the others. */
typedef void halfword_marker(const uint8_t *code, halfword_vector *marks);

/* Marks are gathered for 64 halfwords at a time, which saves most mispredicted branches. */
struct halfword_walk {
    const uint8_t *code;
    size_t size;
    size_t start; /* Of the halfwords that `marks` has a bit for. */
    size_t end;
    uint64_t marks;
};

static ALWAYS_INLINE struct halfword_walk walk_halfwords(const uint8_t *code, size_t size,
                                                         uint32_t address)
{
    return (struct halfword_walk){.code = code, .size = size, .end = address % HALFWORD_SIZE};
}

static ALWAYS_INLINE uint64_t bit_for_each_lane(const halfword_vector *marks)
{
    typedef uint8_t narrow_vector __attribute__((vector_size(8)));
    narrow_vector bytes = __builtin_convertvector(*marks, narrow_vector);

    /* Byte i keeps bit i, and the product adds all bytes up in the highest. */
    return (load_le64((const uint8_t *)&bytes) & UINT64_C(0x8040201008040201)) * repeat_byte(1) >>
           56;
}

static ALWAYS_INLINE void gather_marks(struct halfword_walk *walk, halfword_marker *mark)
{
    walk->start = walk->end;
#pragma GCC unroll 8
    for (unsigned bit = 0; bit < 64; bit += 8) {
        halfword_vector marks;

        if (walk->end + WORD_SIZE > walk->size)
            break;
        mark(walk->code + walk->end, &marks);
        walk->marks |= bit_for_each_lane(&marks) << bit;
        walk->end += sizeof marks;
    }
}

/* The next marked word at `from` or later, or the size. Bytes before `from` may have changed. */
static ALWAYS_INLINE size_t next_marked(struct halfword_walk *walk, size_t from,
                                        halfword_marker *mark)
{
    for (;;) {
        while (walk->marks == 0) {
            if (walk->end + WORD_SIZE > walk->size)
                return walk->size;
            gather_marks(walk, mark);
        }

        size_t at = walk->start + HALFWORD_SIZE * trailing_zeros(walk->marks);

        walk->marks &= walk->marks - 1;
        if (at >= from)
            return at + WORD_SIZE <= walk->size ? at : walk->size;
    }
}

#endif
