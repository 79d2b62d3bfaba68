/* SPDX-License-Identifier: BSD-2-Clause */

/* Predicts the lengths of a prefix code from the counts of its symbols. */

#ifndef ZPZ_DEFLATE_PREDICTION_HUFFMAN_H
#define ZPZ_DEFLATE_PREDICTION_HUFFMAN_H

#include "deflate/syntax/deflate.h"

/* There are 3 to FIRST_DISTANCE symbols, whose counts add up to less than 2^23. */
void zpz_predict_lengths(const uint32_t *counts, unsigned symbol_count, unsigned longest,
                         uint8_t *lengths);

#endif
