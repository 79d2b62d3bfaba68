/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * The terms of induced sorting (Nong, Zhang and Chan, 2009). A suffix *rises* if it sorts before
 * the next, and otherwise *falls*; the last one falls. A *valley* is a rising suffix after a
 * falling one, and a *phrase* runs from one valley to the next, both included. The literature calls
 * these S, L, LMS and LMS substrings.
 */

#ifndef ZPZ_BLOCKSORT_SAIS_LMS_H
#define ZPZ_BLOCKSORT_SAIS_LMS_H

#include "support/bytes.h"

/* A string of bytes or of 32-bit symbols. Which it is, is a constant wherever it is used. */
struct symbols {
    const void *data;
    bool wide;
};

static ALWAYS_INLINE uint32_t symbol_at(struct symbols text, size_t place)
{
    return text.wide ? ((const uint32_t *)text.data)[place] : ((const uint8_t *)text.data)[place];
}

#define VALLEY_BATCH ((size_t)1024)

/* Finds the valleys from the last, a batch at a time. Start with the place of the last symbol. */
struct valley_scan {
    size_t place;
    uint32_t later_rises;
    uint32_t found[VALLEY_BATCH + 1];
};

/*
 * Subtracting a string from its next suffix borrows at just the bytes that rise. Returns those for
 * the 56 places below `end`, the highest place in bit 0.
 */
static ALWAYS_INLINE uint64_t rising_bytes(const uint8_t *end, uint64_t borrow)
{
    uint64_t rises = 0;

#pragma GCC unroll 7
    for (unsigned word = 0; word < 7; word++) {
        uint64_t here = load_be64(end - 8 * word - 8);
        uint64_t next = load_be64(end - 8 * word - 7);
        uint64_t borrows = (~here & next) | (~(here ^ next) & (here - next - borrow));

        borrow = borrows >> 63;
        rises |= ((borrows & repeat_byte(0x80)) * UINT64_C(0x0002040810204081) >> 56) << (8 * word);
    }
    return rises;
}

static ALWAYS_INLINE size_t scan_byte_valleys(const uint8_t *text, struct valley_scan *scan)
{
    uint64_t later_rises = scan->later_rises;
    size_t place = scan->place;
    size_t count = 0;

    for (; place >= 56 && count + 28 <= VALLEY_BATCH; place -= 56) {
        uint64_t rises = rising_bytes(text + place, later_rises);

        for (uint64_t valleys = (rises << 1 | later_rises) & ~rises & UINT64_MAX >> 8; valleys != 0;
             valleys &= valleys - 1)
            scan->found[count++] = (uint32_t)(place - trailing_zeros(valleys));
        later_rises = rises >> 55;
    }
    scan->place = place;
    scan->later_rises = (uint32_t)later_rises;
    return count;
}

/* Returns how many valleys it found, going down from where it was. */
static ALWAYS_INLINE size_t scan_valleys(struct symbols text, struct valley_scan *scan)
{
    if (!text.wide && scan->place >= 56)
        return scan_byte_valleys(text.data, scan);

    size_t stop = scan->place - min_size(scan->place, 2 * VALLEY_BATCH);
    uint32_t later = symbol_at(text, scan->place);
    uint32_t later_rises = scan->later_rises;
    size_t count = 0;

#pragma GCC unroll 4
    for (size_t place = scan->place; place > stop; place--) {
        uint32_t symbol = symbol_at(text, place - 1);
        uint32_t rises = symbol < later + later_rises;

        scan->found[count] = (uint32_t)place;
        count += later_rises > rises;
        later = symbol;
        later_rises = rises;
    }
    scan->place = stop;
    scan->later_rises = later_rises;
    return count;
}

/* Lists the valleys so that the last is end[-1], and returns their count. */
static ALWAYS_INLINE size_t list_lms_positions(struct symbols text, size_t size, uint32_t *end)
{
    struct valley_scan scan = {.place = size - 1};
    uint32_t *next = end;

    while (scan.place > 0)
        for (size_t i = 0, found = scan_valleys(text, &scan); i < found; i++)
            *--next = scan.found[i];
    return (size_t)(end - next);
}

#endif
