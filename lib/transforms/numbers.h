/* SPDX-License-Identifier: BSD-2-Clause */

/* Rewrites a column of text so that its numbers become differences. */

#ifndef ZPZ_TRANSFORMS_NUMBERS_H
#define ZPZ_TRANSFORMS_NUMBERS_H

#include "transforms/transform.h"

/*
 * The separator is what ends the column's cells. Returns the size written, or 0 if it would pass
 * the capacity or the text has few numbers. *values_start is where the shapes end.
 */
size_t zpz_parse_numbers(const uint8_t *text, size_t size, uint8_t separator, uint8_t *out,
                         size_t capacity, size_t *values_start);

/* Returns false unless the input stands for exactly `size` bytes of text. Safe on any bytes. */
bool zpz_print_numbers(const uint8_t *in, size_t in_size, uint8_t *text, size_t size);

#endif
