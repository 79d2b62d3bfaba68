/* SPDX-License-Identifier: BSD-2-Clause */

/* Tells text from other data, and finds its lines for the recognisers. */

#ifndef ZPZ_TRANSFORMS_TEXT_H
#define ZPZ_TRANSFORMS_TEXT_H

#include "support/byte_vector.h"
#include "transforms/transform.h"

/* Kinds of text change seldom, so only probes this far apart look for them. */
#define TEXT_PROBE_SPACING (4 * PROBE_SIZE)

/* No recogniser takes a longer line for one of its own. */
#define LINE_SIZE_MAX (8 * KIB)

static ALWAYS_INLINE bool is_digit(uint8_t byte)
{
    return (uint8_t)(byte - '0') < 10;
}

/*
 * Whether PROBE_SIZE bytes look like text, in any encoding that extends ASCII. A bright image has
 * no control characters either, but it lacks the breaks between words. Two control characters
 * are let through, since they separate the cells of some tables.
 */
static inline bool is_text(const uint8_t *probe)
{
    byte_vector controls = {0};
    byte_vector breaks = {0};

    for (size_t i = 0; i < PROBE_SIZE; i += sizeof(byte_vector)) {
        byte_vector bytes;

        LOAD_BYTES(bytes, probe + i);

        byte_vector is_space = (byte_vector)(bytes - '\t' < 5);
        byte_vector is_separator = (byte_vector)((bytes == 0x01) | (bytes == 0x1F));

        controls -= (byte_vector)(bytes < ' ') & ~(is_space | is_separator);
        breaks -= is_space | (byte_vector)((bytes == ' ') | (bytes == ','));
    }

    sum_vector sums[2] = {PAIR_SUMS(controls), PAIR_SUMS(breaks)};

    return total_of(&sums[0]) <= 2 && total_of(&sums[1]) > 0;
}

/* With its line feed. Returns 0 if there is none within reach. */
static inline size_t line_size_at(const struct zpz_scan *scan, size_t start)
{
    const uint8_t *line = scan->data + start;
    const uint8_t *end = memchr(line, '\n', min_size(scan->size - start, LINE_SIZE_MAX));

    return end == NULL ? 0 : (size_t)(end - line) + 1;
}

/* The start of the line after the probe's, or of that line itself if it may start there. */
static inline size_t first_line_at_probe(const struct zpz_scan *scan)
{
    return scan->probe + (scan->probe == scan->floor ? 0 : line_size_at(scan, scan->probe));
}

/* What a line adds to a running penalty. A region ends where the penalty grows large. */
enum line_fit {
    LINE_FITS = -1,
    LINE_IS_EMPTY = 0,
    LINE_NEARLY_FITS = 1,
    LINE_MISFITS = 2
};

typedef enum line_fit line_test(const void *context, const uint8_t *line, size_t size,
                                size_t number);

static inline enum line_fit fit_if(bool condition)
{
    return condition ? LINE_FITS : LINE_MISFITS;
}

/* Returns the end of the last line that passes, before many of the recent ones fail. */
static inline size_t end_of_fitting_lines(const struct zpz_scan *scan, size_t start,
                                          line_test *fits, const void *context)
{
    size_t end = start;
    int penalty = 0;

    for (size_t at = start, number = 0, size = 0;
         penalty < 32 && (size = line_size_at(scan, at)) > 0; at += size) {
        enum line_fit fit = fits(context, scan->data + at, size, number++);

        penalty = penalty + fit < 0 ? 0 : penalty + fit;
        end = fit == LINE_FITS && penalty < 16 ? at + size : end;
    }
    return end;
}

#endif
