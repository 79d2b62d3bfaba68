/* SPDX-License-Identifier: BSD-2-Clause */

/* Measuring and copying matches, for every part of the library that has them. */

#ifndef ZPZ_SUPPORT_MATCH_H
#define ZPZ_SUPPORT_MATCH_H

#include "support/bytes.h"

/* match_length() reads up to this far past the end, and copy_match() writes as far. */
#define MATCH_SLACK ((size_t)32)

/* How many bytes from `here` on, before `end`, equal those `distance` back. */
static ALWAYS_INLINE size_t match_length(const uint8_t *here, size_t distance, const uint8_t *end)
{
    const uint8_t *next = here;

    do {
        uint64_t differing = load_le64(next) ^ load_le64(next - distance);

        if (differing != 0) {
            next += trailing_zeros(differing) / 8;
            break;
        }
        next += 8;
    } while (next < end);
    return (size_t)((next < end ? next : end) - here);
}

/* Writes exactly `length` bytes. Each round doubles what can be copied at once. */
static inline void copy_match_exactly(uint8_t *out, size_t length, size_t distance)
{
    const uint8_t *from = out - distance;

    while (length > 0) {
        size_t count = min_size(length, (size_t)(out - from));

        memcpy(out, from, count);
        out += count;
        length -= count;
    }
}

/* Copies in steps of 16 bytes, each of which may read what the one before wrote. */
static ALWAYS_INLINE void copy_with_slack(uint8_t *out, const uint8_t *from, size_t length)
{
    memcpy(out, from, 16);
    memcpy(out + 16, from + 16, 16);
    if (UNLIKELY(length > 32))
        for (size_t done = 32; done < length; done += 16)
            memcpy(out + done, from + done, 16);
}

static ALWAYS_INLINE void copy_match(uint8_t *out, size_t length, size_t distance)
{
    /* For a short distance, its least multiple from 16 up, at which the pattern repeats too. */
    static const uint8_t periods[16] = {0,  16, 16, 18, 16, 20, 18, 21,
                                        16, 18, 20, 22, 24, 26, 28, 30};
    const uint8_t *from = out - distance;

    if (LIKELY(distance >= 16)) {
        copy_with_slack(out, from, length);
        return;
    }
    if (distance >= 8) {
        memcpy(out, from, 8);
        memcpy(out + 8, from + 8, 8);
    } else if (distance == 1) {
        memset(out, *from, 16);
    } else {
#pragma GCC unroll 16
        for (size_t i = 0; i < 16; i++)
            out[i] = from[i];
    }
    for (size_t done = 16; done < length; done += 16)
        memcpy(out + done, out + done - periods[distance], 16);
}

#endif
