/* SPDX-License-Identifier: BSD-2-Clause */

/* Arrays of numbers that change gradually, such as sound and images: how they are laid out. */

#ifndef ZPZ_TRANSFORMS_SAMPLES_H
#define ZPZ_TRANSFORMS_SAMPLES_H

#include "support/bytes.h"

#define SAMPLE_WIDTH_MAX    4U
#define SAMPLE_CHANNELS_MAX 8U
#define SAMPLE_SHIFT_LIMIT  24U
#define SAMPLE_ROW_MIN      24U

/* Less data does not show its layout. */
#define SAMPLES_JUDGED_LEAST ((size_t)256)

struct zpz_sample_layout {
    uint8_t width; /* In bytes. */
    bool is_big_endian;
    uint8_t lead; /* The bytes before the first sample, fewer than the width. */
    uint8_t channels;
    uint8_t shift; /* So many low bits of a difference are taken for noise. */
    uint32_t row;  /* The samples in a row of an image, or 0. */
};

static inline size_t sample_row_max(size_t data_size)
{
    return min_size(data_size / 4, 65536);
}

/* The layout in which neighbours differ least. Four bytes after the data must be readable. */
struct zpz_sample_layout zpz_find_sample_layout(const uint8_t *data, size_t size);

/* Returns the cost of a fixed number of bytes. The size is at least SAMPLES_JUDGED_LEAST. */
uint32_t zpz_choose_channels(const uint8_t *data, size_t size, struct zpz_sample_layout *layout);

/* Reads four bytes. Bits above the width are left as they come. */
static ALWAYS_INLINE uint32_t load_sample(const uint8_t *from, struct zpz_sample_layout layout)
{
    return layout.is_big_endian ? load_be32(from) >> (32 - 8 * layout.width) : load_le32(from);
}

/* Writes four bytes. */
static ALWAYS_INLINE void store_sample(uint8_t *to, struct zpz_sample_layout layout, uint32_t value)
{
    if (layout.is_big_endian)
        store_be32(to, value << (32 - 8 * layout.width));
    else
        store_le32(to, value);
}

/* It wraps at the width, so samples may be signed or unsigned. */
static ALWAYS_INLINE int32_t sample_difference(uint32_t a, uint32_t b, unsigned width)
{
    return (int32_t)((a - b) << (32 - 8 * width)) >> (32 - 8 * width);
}

/* Zigzag coding: 0, -1, 1, -2 and so on become 0, 1, 2, 3. */
static ALWAYS_INLINE uint32_t fold_sign(int32_t value)
{
    return (uint32_t)value << 1 ^ (uint32_t)(value >> 31);
}

static ALWAYS_INLINE int32_t unfold_sign(uint32_t value)
{
    return (int32_t)(value >> 1 ^ -(value & 1));
}

#endif
