/* SPDX-License-Identifier: BSD-2-Clause */

/* Classes that are fitted to the ranks of one BWT. */

#ifndef ZPZ_BLOCKSORT_QLFC_CLASS_FIT_H
#define ZPZ_BLOCKSORT_QLFC_CLASS_FIT_H

#include "support/system/compiler.h"

#define FITTED_LOW_BITS_MAX 7U

/* Sets the low bits of 16 classes, which follow each other from rank 1 on. No rank may be 0. */
void zpz_fit_rank_classes(const uint8_t *ranks, size_t count, uint8_t low_bits[16]);

#endif
