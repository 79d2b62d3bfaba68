/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * The model of `lz77-opt-zp`. As in LZMA, the data is a series of packets, each a literal or a
 * match, and a literal is coded in the context of the byte before it and of the byte at the last
 * distance. But each step of the ZP coder takes one symbol out of 16, and kinds and literals have
 * a mixture of two CDFs with different contexts. docs/spec/lz77.md has the details.
 */

#ifndef ZPZ_LZ77_PACKET_MODEL_H
#define ZPZ_LZ77_PACKET_MODEL_H

#include <zpz/zp.h>

#include "lz77/optimal.h"

/* A packet starts with its kind: a literal, a repeat, or a new distance of some class. */
#define KIND_LITERAL      0U
#define KIND_FIRST_REPEAT 1U
#define KIND_FIRST_CLASS  (KIND_FIRST_REPEAT + REPEAT_COUNT)
#define CLASS_COUNT       (16 - KIND_FIRST_CLASS)

/* A length's symbol is the length, a group of 16, the group of 256, or that of all the rest. */
#define LENGTH_FIRST_GROUP 10U
#define LENGTH_BYTE        14U
#define LENGTH_WIDE        15U
#define LENGTH_BYTE_BASE   (LENGTH_FIRST_GROUP + 16 * (LENGTH_BYTE - LENGTH_FIRST_GROUP))
#define LENGTH_WIDE_BASE   (LENGTH_BYTE_BASE + 256)

#define PACKET_DISTANCE_BIAS 15U

/* Where each family of contexts starts, and so how many the one before has. */
enum packet_context {
    KIND_BY_STATE = 0,
    KIND_BY_BYTE = KIND_BY_STATE + 64,
    HIGH_BY_BYTE = KIND_BY_BYTE + 2 * 256,
    HIGH_BY_EXPECTED = HIGH_BY_BYTE + 256,
    LOW_BY_BYTE = HIGH_BY_EXPECTED + 3 * 256,
    LOW_AS_EXPECTED = LOW_BY_BYTE + 256 * 16,
    LOW_UNEXPECTED = LOW_AS_EXPECTED + 3 * 256,
    DISTANCE_SLOT = LOW_UNEXPECTED + 16 * 16,
    DISTANCE_LOW = DISTANCE_SLOT + CLASS_COUNT,
    LENGTH_BY_KIND = DISTANCE_LOW + 16 + CLASS_COUNT,
    LENGTH_IN_GROUP = LENGTH_BY_KIND + 16,
    LENGTH_LOW = LENGTH_IN_GROUP + 2 * (LENGTH_WIDE - LENGTH_FIRST_GROUP),
    PACKET_CONTEXT_COUNT = LENGTH_LOW + 2 * 16
};

/* The same for the weights of mixtures. */
enum packet_weight {
    KIND_WEIGHT = 0,
    HIGH_WEIGHT = KIND_WEIGHT + 3,
    LOW_WEIGHT = HIGH_WEIGHT + 3,
    UNEXPECTED_WEIGHT = LOW_WEIGHT + 3,
    PACKET_WEIGHT_COUNT
};

/* A CDF of 16 lanes for each context. A price may read the lane after the last. */
struct packet_model {
    int16_t lanes[16 * (PACKET_CONTEXT_COUNT + 1)];
    int32_t weights[PACKET_WEIGHT_COUNT];
};

struct context_pair {
    size_t first;
    size_t second;
    size_t weight;
};

static ALWAYS_INLINE unsigned byte_before(struct path path)
{
    return path.data[path.position - 1];
}

static ALWAYS_INLINE unsigned literals_up_to_two(struct path path)
{
    return min_unsigned(path.literal_count, 2);
}

static ALWAYS_INLINE struct context_pair kind_contexts(struct path path)
{
    size_t state = 4 * (path.state->history % 4) + min_unsigned(path.literal_count, 3);

    return (struct context_pair){
        KIND_BY_STATE + 4 * state + path.position % 4,
        KIND_BY_BYTE + (path.literal_count > 0 ? 256 + expected_byte(path) : byte_before(path)),
        KIND_WEIGHT + literals_up_to_two(path)};
}

static ALWAYS_INLINE size_t expectation_of(struct path path)
{
    return 256 * literals_up_to_two(path) + expected_byte(path);
}

static ALWAYS_INLINE struct context_pair high_contexts(struct path path)
{
    return (struct context_pair){HIGH_BY_BYTE + byte_before(path),
                                 HIGH_BY_EXPECTED + expectation_of(path),
                                 HIGH_WEIGHT + literals_up_to_two(path)};
}

static ALWAYS_INLINE struct context_pair low_contexts(struct path path, unsigned high)
{
    unsigned expected = expected_byte(path);
    bool as_expected = high == expected / 16;

    return (struct context_pair){
        LOW_BY_BYTE + 16 * byte_before(path) + high,
        zpz_zp_pick(as_expected, (uint32_t)(LOW_AS_EXPECTED + expectation_of(path)),
                    LOW_UNEXPECTED + 16 * (expected % 16) + high),
        zpz_zp_pick(as_expected, LOW_WEIGHT + literals_up_to_two(path), UNEXPECTED_WEIGHT)};
}

/* A distance is a class, a slot within it, so many raw bits, and four low bits. */
struct distance_parts {
    unsigned class;
    unsigned slot;
    unsigned raw_width;
};

static ALWAYS_INLINE struct distance_parts distance_parts_of(uint32_t distance)
{
    uint32_t high = (distance + PACKET_DISTANCE_BIAS) / 16;
    unsigned width = floor_log2(high | 8);

    /* Class 0 has the slots up to 15 as they are, which is what a width of 3 gives from 8 up. */
    return (struct distance_parts){width / 2 - 1, (high >> (width - 3)) - 8 * (~width & 1),
                                   width - 3};
}

static ALWAYS_INLINE size_t distance_low_context(unsigned class, unsigned slot)
{
    return DISTANCE_LOW + (class == 0 ? slot : 16 + class);
}

static ALWAYS_INLINE unsigned length_symbol_of(uint32_t rest)
{
    if (rest < LENGTH_FIRST_GROUP)
        return rest;
    if (rest < LENGTH_BYTE_BASE)
        return LENGTH_FIRST_GROUP + (rest - LENGTH_FIRST_GROUP) / 16;
    return rest < LENGTH_WIDE_BASE ? LENGTH_BYTE : LENGTH_WIDE;
}

static ALWAYS_INLINE size_t length_group_context(unsigned kind, unsigned symbol)
{
    return LENGTH_IN_GROUP + 2 * (symbol - LENGTH_FIRST_GROUP) + (kind >= KIND_FIRST_CLASS);
}

#endif
