/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * The classes of ranks and run lengths.
 *
 * A rank or a length is coded as one of 16 classes, and then the low bits that the class leaves
 * open. As in an Elias gamma code, the classes grow with the number: there are two for each power
 * of two.
 */

#ifndef ZPZ_BLOCKSORT_QLFC_CLASSES_H
#define ZPZ_BLOCKSORT_QLFC_CLASSES_H

#include "support/system/compiler.h"

/* The last class holds the lengths from 256 up, and the rank 0. */
#define LAST_CLASS 15U

/* A longer run is coded in parts. All but the last have rank 0, which leaves the list alone. */
#define RUN_LENGTH_MAX (256U + 4095U)

struct number_class {
    uint16_t base;
    uint16_t low_bits;
};

#define COMMON_CLASSES                                                                             \
    {1, 0}, {2, 0}, {3, 0}, {4, 1}, {6, 1}, {8, 2}, {12, 2}, {16, 3}, {24, 3}, {32, 4}, {48, 4},   \
        {64, 5}, {96, 5}, {128, 6},                                                                \
    {                                                                                              \
        192, 6                                                                                     \
    }

static const struct number_class rank_classes[16] = {COMMON_CLASSES, {0, 0}};
static const struct number_class length_classes[16] = {COMMON_CLASSES, {256, 12}};

#define TWICE(x)    x, x
#define TIMES_8(x)  TWICE(x), TWICE(x), TWICE(x), TWICE(x)
#define TIMES_32(x) TIMES_8(x), TIMES_8(x), TIMES_8(x), TIMES_8(x)

static ALWAYS_INLINE unsigned class_of(uint32_t number)
{
    /* clang-format off */
    static const uint8_t classes[257] = {
        LAST_CLASS, 0, 1, 2, TWICE(3), TWICE(4), TWICE(5), TWICE(5), TWICE(6), TWICE(6),
        TIMES_8(7), TIMES_8(8), TIMES_8(9), TIMES_8(9), TIMES_8(10), TIMES_8(10), TIMES_32(11),
        TIMES_32(12), TIMES_32(13), TIMES_32(13), TIMES_32(14), TIMES_32(14), LAST_CLASS};
    /* clang-format on */

    return classes[min_unsigned(number, 256)];
}

/* A running mean of classes, in units of 1/256. Its top five bits of twelve make a context. */
static ALWAYS_INLINE uint16_t moving_average(uint16_t mean, unsigned latest, unsigned shift)
{
    return (uint16_t)(mean + (((int32_t)(latest << 8) - mean) >> shift));
}

static ALWAYS_INLINE unsigned mean_context(uint16_t mean)
{
    return mean >> 7U;
}

#endif
