/* SPDX-License-Identifier: BSD-2-Clause */

/* Samples that are whole numbers times a power of two, as integers or in floating point. */

#ifndef ZPZ_METHODS_LPC_SAMPLE_FORMAT_H
#define ZPZ_METHODS_LPC_SAMPLE_FORMAT_H

#include "support/cursor.h"
#include "transforms/samples.h"

struct zpz_sample_format {
    uint8_t width; /* In bytes. */
    uint8_t lead;  /* The bytes before the first sample, fewer than the width. */
    bool is_big_endian;
    bool is_float;
    bool is_signed; /* Of integers. Only the encoder needs to know. */
    int exponent;   /* Of the power of two. For integers, the number of wasted bits. */
};

/* The size of the whole numbers of so much data. They are little-endian. */
static inline size_t whole_numbers_size(size_t size, struct zpz_sample_format format)
{
    return (size - format.lead) / format.width * min_unsigned(format.width, SAMPLE_WIDTH_MAX);
}

/* Formats are judged on spans from all over the data, whose size is a multiple of every width. */
#define SPAN_SIZE  ((size_t)1536)
#define SPAN_COUNT ((size_t)8)
#define SPANS_SIZE (SPAN_COUNT * SPAN_SIZE)

/* The size is at least SPANS_SIZE. */
void zpz_gather_spans(const uint8_t *data, size_t size, uint8_t *spans);

/* Finds the format whose whole numbers look cheapest. Returns false if none fits the spans. */
bool zpz_find_sample_format(const uint8_t *spans, struct zpz_sample_format *found);

/*
 * Writes the whole numbers, and up to three bytes more. The format and the patches go to `head`.
 * Returns their size, or 0 if they would pass the capacity or cost more than the format saves.
 */
size_t zpz_unscale_samples(const uint8_t *data, size_t size, struct zpz_sample_format format,
                           uint8_t *numbers, uint8_t *head, size_t capacity);

/* Moves past the format and the patches. Returns false unless they suit data of this size. */
bool zpz_read_sample_format(struct cursor *head, size_t size, struct zpz_sample_format *format);

/* The data starts with its whole numbers. zpz_read_sample_format() must have accepted the head. */
void zpz_scale_samples(struct cursor head, uint8_t *data, size_t size);

#endif
