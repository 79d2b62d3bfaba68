/* SPDX-License-Identifier: BSD-2-Clause */

/* Alphabet reordering for text. */

#ifndef ZPZ_TRANSFORMS_ALPHABET_H
#define ZPZ_TRANSFORMS_ALPHABET_H

#include "support/system/compiler.h"

bool zpz_alphabet_suits(const uint8_t *block, size_t size);
void zpz_reorder_alphabet(uint8_t *data, size_t size, bool undoing);

#endif
