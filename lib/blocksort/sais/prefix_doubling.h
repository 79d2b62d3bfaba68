/* SPDX-License-Identifier: BSD-2-Clause */

/* A short cut to the suffix array of a string in which many symbols are distinct. */

#ifndef ZPZ_BLOCKSORT_SAIS_PREFIX_DOUBLING_H
#define ZPZ_BLOCKSORT_SAIS_PREFIX_DOUBLING_H

#include "support/compiler.h"

/* As zpz_sort_suffixes(). Also returns false, after linear work, if groups shrink too slowly. */
bool zpz_sort_suffixes_by_doubling(const uint32_t *text, size_t size, size_t alphabet,
                                   uint32_t *space, size_t space_size);

#endif
