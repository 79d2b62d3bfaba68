/* SPDX-License-Identifier: BSD-2-Clause */

/* Filters: reversible changes in place that make data sort better. */

#ifndef ZPZ_TRANSFORMS_FILTERS_H
#define ZPZ_TRANSFORMS_FILTERS_H

#include <zpz.h>

#include "support/system/compiler.h"

enum zpz_filter {
    FILTER_BCJ_X86 = ZPZ_TRANSFORM_X86, /* The targets of calls become absolute, and so repeat. */
    FILTER_BCJ_ARM64 = ZPZ_TRANSFORM_ARM64,   /* The same. */
    FILTER_ALPHABET = ZPZ_TRANSFORM_ALPHABET, /* Letters that behave alike become neighbours. */
    FILTERS_ALL = 7
};

/* The set of filters that suits this block. */
unsigned zpz_choose_filters(const uint8_t *block, size_t size);

/* On a stretch that starts at this position in its block. */
void zpz_apply_filters(unsigned filters, uint8_t *data, size_t size, size_t position);
void zpz_undo_filters(unsigned filters, uint8_t *data, size_t size, size_t position);

#endif
