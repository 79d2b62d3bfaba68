/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * The transform by induced sorting, in linear time. sort/valleys.h has the terms.
 *
 * The last two passes read the text backward from each valley through one phrase, and only for its
 * bytes. So every occurrence of a phrase can read the same copy, and the passes run in the cache.
 */

#include "blocksort/forward_bwt.h"

#include "blocksort/sais/lms_hash.h"
#include "blocksort/sais/sais.h"
#include "support/histogram.h"

#define LOOK_AHEAD  ((size_t)48)
#define STORE_AHEAD 128 /* Bytes. Too many buckets fill at once for the processor to notice. */
#define SPARE_WORDS ((size_t)1024)

struct transformer {
    const uint8_t *text;
    size_t size;
    unsigned sample_shift;
    uint32_t *rows; /* rows[size] takes the writes that are not wanted. */
    uint8_t *before_valleys;

    uint32_t ends[256]; /* Of each byte's bucket. */
    uint32_t valley_counts[256];
    uint32_t falling_ends[256];
};

static size_t scratch_for(size_t words)
{
    return scratch_cost((words + SPARE_WORDS + 2 * SORT_MARGIN) * sizeof(uint32_t));
}

size_t zpz_bwt_forward_scratch(size_t size)
{
    return scratch_for(size + size / 8);
}

size_t zpz_bwt_forward_scratch_for_any(size_t size)
{
    return scratch_for(2 * size);
}

/*
 * Replaces the name of each valley's phrase by a place that has the same phrase behind it as the
 * valley has. A phrase that holds a start keeps its own place and lends it to no other.
 */
static void choose_places(struct transformer *transformer, uint32_t *names, size_t count,
                          uint32_t *copies, size_t name_count)
{
    struct symbols text = {transformer->text, false};
    struct valley_scan scan = {.place = transformer->size - 1};
    unsigned shift = transformer->sample_shift;
    uint32_t later = 0;

    memset(copies, 0, name_count * sizeof *copies);
    while (scan.place > 0) {
        for (size_t i = 0, found = scan_valleys(text, &scan); i < found; i++) {
            uint32_t place = scan.found[i];
            uint32_t *copy = &copies[names[--count]];

            PREFETCH(copies, (names + count)[-(ptrdiff_t)LOOK_AHEAD] * sizeof *copies);
            transformer->valley_counts[transformer->text[place]]++;
            if (LIKELY(((place - 1) ^ (later - 1)) >> shift == 0)) {
                *copy = (uint32_t)blend(-(uint64_t)(*copy == 0), later, *copy);
                later = *copy;
            }
            names[count + 1] = later;
            later = place;
        }
    }
    names[0] = later;
}

/* Leaves the valleys in order at the front of the space, as choose_places() gives them. */
static bool sort_valleys(struct transformer *transformer, size_t space_size)
{
    const uint8_t *text = transformer->text;
    size_t size = transformer->size;
    uint32_t *space = transformer->rows;
    size_t count = list_lms_positions((struct symbols){text, false}, size, space + space_size);
    uint32_t *names = space + space_size - count;

    if (count == 0)
        return true;

    size_t name_count = zpz_name_lms_by_hashing(text, size, names, count, (uint8_t *)space,
                                                (space_size - count) * sizeof *space);

    if (name_count == 0)
        name_count = zpz_name_lms_by_induction(text, size, space, space_size);
    if (2 * count + name_count > space_size ||
        !zpz_sort_suffixes(names, count, name_count, space, space_size - count))
        return false;
    choose_places(transformer, names, count, space + count, name_count);
    for (size_t i = 0; i < count; i++) {
        PREFETCH(names, space[i + LOOK_AHEAD] * sizeof *names);
        space[i] = names[space[i]];
    }
    return true;
}

/* Moves the valleys to the ends of their buckets. */
static void spread_valleys(struct transformer *transformer)
{
    size_t left = 0;

    zpz_count_bytes(transformer->text, transformer->size, transformer->ends);
    for (unsigned byte = 0; byte < 256; byte++) {
        transformer->ends[byte] += byte > 0 ? transformer->ends[byte - 1] : 0;
        left += transformer->valley_counts[byte];
    }
    for (unsigned byte = 256; byte-- > 0;) {
        size_t count = transformer->valley_counts[byte];

        left -= count;
        memmove(transformer->rows + transformer->ends[byte] - count, transformer->rows + left,
                count * sizeof *transformer->rows);
    }
}

/* The cursor of a finished bucket rests on the spare row, so no branch has to ask. */
static void place_falling(struct transformer *transformer)
{
    const uint8_t *text = transformer->text;
    uint32_t *rows = transformer->rows;
    uint8_t *before_valleys = transformer->before_valleys;
    size_t cursors[256];

    for (unsigned byte = 0; byte < 256; byte++)
        cursors[byte] = byte > 0 ? transformer->ends[byte - 1] : 0;
    rows[cursors[text[transformer->size - 1]]++] = (uint32_t)transformer->size - 1;
    for (unsigned byte = 0; byte < 256; byte++) {
        size_t end = transformer->ends[byte];

        for (size_t i = byte > 0 ? transformer->ends[byte - 1] : 0; i < cursors[byte]; i++) {
            size_t place = rows[i];

            PREFETCH(text, rows[i + LOOK_AHEAD]);
            if (UNLIKELY(place-- == 0))
                continue;

            size_t before = text[place];
            size_t row = cursors[before];

            cursors[before] = row + (before >= byte);
            rows[row] = (uint32_t)place;
            PREFETCH(rows + row, STORE_AHEAD);
        }
        transformer->falling_ends[byte] = (uint32_t)cursors[byte];
        cursors[byte] = transformer->size;
#pragma GCC unroll 4
        for (size_t i = end - transformer->valley_counts[byte]; i < end; i++) {
            uint32_t place = rows[i] - 1;
            uint8_t before = text[place];

            PREFETCH(text, rows[i + LOOK_AHEAD]);
            *before_valleys++ = before;
            PREFETCH(rows + cursors[before], STORE_AHEAD);
            rows[cursors[before]++] = place;
        }
    }
    transformer->before_valleys = before_valleys;
}

/* Goes down through a part of a bucket, places the rising suffixes, and writes each row's byte. */
static ALWAYS_INLINE void finish_rows(struct transformer *transformer, size_t *cursors,
                                      uint32_t *starts, unsigned byte, size_t end, size_t start,
                                      bool rising)
{
    const uint8_t *text = transformer->text;
    const uint8_t *before_valleys = transformer->before_valleys;
    const size_t start_mask = ((size_t)1 << transformer->sample_shift) - 1;
    uint32_t *rows = transformer->rows;
    uint8_t *bytes = (uint8_t *)rows + 3 * transformer->size;

#pragma GCC unroll 4
    for (size_t i = end - 1; i + 1 > start; i--) {
        size_t place = rows[i];

        PREFETCH(text, (rows + i)[-(ptrdiff_t)LOOK_AHEAD]);
        if (UNLIKELY((place & start_mask) == 0)) {
            starts[place >> transformer->sample_shift] = (uint32_t)i;
            if (place == 0)
                continue;
        }

        size_t before = text[--place];
        size_t stops = before >= byte + rising;
        size_t row = cursors[before] + stops - 1;

        cursors[before] = row;
        rows[row] = (uint32_t)place;
        PREFETCH(rows + row, -STORE_AHEAD);

        /* A valley's byte lies outside the phrase, so the copy may have another. */
        if (rising) {
            before = (size_t)blend(-(uint64_t)stops, before_valleys[-1], before);
            before_valleys -= stops;
        }
        bytes[i] = (uint8_t)before;
    }
    transformer->before_valleys = (uint8_t *)before_valleys;
}

/* The bytes overwrite only rows that have been read. */
static uint8_t *place_rising(struct transformer *transformer, uint32_t *starts)
{
    size_t cursors[256];

    for (unsigned byte = 0; byte < 256; byte++)
        cursors[byte] = transformer->ends[byte];
    for (unsigned byte = 256; byte-- > 0;) {
        size_t middle = transformer->falling_ends[byte];

        finish_rows(transformer, cursors, starts, byte, transformer->ends[byte], middle, true);
        cursors[byte] = transformer->size;
        finish_rows(transformer, cursors, starts, byte, middle,
                    byte > 0 ? transformer->ends[byte - 1] : 0, false);
    }
    return (uint8_t *)transformer->rows + 3 * transformer->size;
}

uint8_t *zpz_bwt_forward(const uint8_t *text, size_t size, uint8_t *scratch, size_t scratch_size,
                         unsigned sample_shift, uint32_t *starts)
{
    size_t words = (scratch_size - SCRATCH_ALIGNMENT) / sizeof(uint32_t);
    uint32_t *rows = (uint32_t *)scratch_take(&scratch, 0) + SORT_MARGIN;
    struct transformer transformer = {.text = text,
                                      .size = size,
                                      .sample_shift = sample_shift,
                                      .rows = rows,
                                      .before_valleys = (uint8_t *)(rows + size + 2)};

    if (!sort_valleys(&transformer, min_size(words - 2 * SORT_MARGIN, 2 * size + SPARE_WORDS)))
        return NULL;
    spread_valleys(&transformer);
    place_falling(&transformer);

    uint8_t *transform = place_rising(&transformer, starts);

    memmove(transform + 1, transform, starts[0]);
    transform[0] = text[size - 1];
    return transform;
}
