/* SPDX-License-Identifier: BSD-2-Clause */

/* Arithmetic coding by counts, a symbol at a time. */

#ifndef ZPZ_ENTROPY_ARITHMETIC_H
#define ZPZ_ENTROPY_ARITHMETIC_H

#include <zpz/coders.h>

#include "support/system/compiler.h"

/* Serves either direction. */
struct zpz_arithmetic_coder {
    uint64_t value; /* The interval's low end; decoding, the code's distance from that. */
    uint64_t range;
    uint8_t *output;
    const uint8_t *input;
    size_t size;     /* Of the buffer. */
    size_t position; /* Runs on past the size. */
};

struct zpz_arithmetic_coder zpz_arithmetic_start_encoding(uint8_t *output, size_t capacity);
struct zpz_arithmetic_coder zpz_arithmetic_start_decoding(const uint8_t *input, size_t size);

/* The symbol's count must not be 0. */
void zpz_arithmetic_put(struct zpz_arithmetic_coder *coder, zpz_counts *counts, unsigned symbol);

/* Returns the length, which is above the capacity if the message did not fit. */
size_t zpz_arithmetic_finish(struct zpz_arithmetic_coder *coder);

/* Returns the symbol, or an error. */
int zpz_arithmetic_get(struct zpz_arithmetic_coder *coder, zpz_counts *counts);

#endif
