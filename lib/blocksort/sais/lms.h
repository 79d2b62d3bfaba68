/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * The terms of SA-IS, and the scan for LMS positions.
 *
 * A suffix is S-type if it is smaller than the next suffix, and L-type if it is larger; the last
 * one is L-type. An LMS ("leftmost S") position is an S-type suffix that follows an L-type one. An
 * LMS substring runs from one LMS position to the next, both included.
 *
 * No array of types is stored. A scan from the end finds them again where they are needed.
 */

#ifndef ZPZ_BLOCKSORT_SAIS_LMS_H
#define ZPZ_BLOCKSORT_SAIS_LMS_H

#include "support/bytes.h"

/* A string of bytes or of 32-bit symbols. Which it is, is a constant wherever it is used. */
struct symbols {
    const void *data;
    bool wide;
};

static ALWAYS_INLINE uint32_t symbol_at(struct symbols text, size_t position)
{
    return text.wide ? ((const uint32_t *)text.data)[position]
                     : ((const uint8_t *)text.data)[position];
}

#define LMS_BATCH ((size_t)1024)

/* Finds the LMS positions from the end, a batch at a time. Start at the last symbol. */
struct lms_scan {
    size_t position;
    uint32_t later_is_s;
    uint32_t found[LMS_BATCH + 1];
};

/*
 * Subtracting the next suffix from a suffix, as long numbers, borrows at just the S-type bytes.
 * Returns those for the 56 positions below `end`, the highest position in bit 0.
 */
static ALWAYS_INLINE uint64_t s_type_bytes(const uint8_t *end, uint64_t borrow)
{
    uint64_t is_s = 0;

#pragma GCC unroll 7
    for (unsigned word = 0; word < 7; word++) {
        uint64_t here = load_be64(end - 8 * word - 8);
        uint64_t next = load_be64(end - 8 * word - 7);
        uint64_t borrows = (~here & next) | (~(here ^ next) & (here - next - borrow));

        borrow = borrows >> 63;
        is_s |= ((borrows & repeat_byte(0x80)) * UINT64_C(0x0002040810204081) >> 56) << (8 * word);
    }
    return is_s;
}

static ALWAYS_INLINE size_t scan_lms_in_bytes(const uint8_t *text, struct lms_scan *scan)
{
    uint64_t later_is_s = scan->later_is_s;
    size_t position = scan->position;
    size_t count = 0;

    for (; position >= 56 && count + 28 <= LMS_BATCH; position -= 56) {
        uint64_t is_s = s_type_bytes(text + position, later_is_s);

        for (uint64_t lms = (is_s << 1 | later_is_s) & ~is_s & UINT64_MAX >> 8; lms != 0;
             lms &= lms - 1)
            scan->found[count++] = (uint32_t)(position - trailing_zeros(lms));
        later_is_s = is_s >> 55;
    }
    scan->position = position;
    scan->later_is_s = (uint32_t)later_is_s;
    return count;
}

/* Returns how many LMS positions it found, going down from where it was. */
static ALWAYS_INLINE size_t scan_lms(struct symbols text, struct lms_scan *scan)
{
    if (!text.wide && scan->position >= 56)
        return scan_lms_in_bytes(text.data, scan);

    size_t stop = scan->position - min_size(scan->position, 2 * LMS_BATCH);
    uint32_t later = symbol_at(text, scan->position);
    uint32_t later_is_s = scan->later_is_s;
    size_t count = 0;

#pragma GCC unroll 4
    for (size_t position = scan->position; position > stop; position--) {
        uint32_t symbol = symbol_at(text, position - 1);
        uint32_t is_s = symbol < later + later_is_s;

        scan->found[count] = (uint32_t)position;
        count += later_is_s > is_s;
        later = symbol;
        later_is_s = is_s;
    }
    scan->position = stop;
    scan->later_is_s = later_is_s;
    return count;
}

/* Lists the LMS positions so that the last is end[-1], and returns their count. */
static ALWAYS_INLINE size_t list_lms_positions(struct symbols text, size_t size, uint32_t *end)
{
    struct lms_scan scan = {.position = size - 1};
    uint32_t *next = end;

    while (scan.position > 0)
        for (size_t i = 0, found = scan_lms(text, &scan); i < found; i++)
            *--next = scan.found[i];
    return (size_t)(end - next);
}

#endif
