/* SPDX-License-Identifier: BSD-2-Clause */

/* Chooses a set of filters, and runs them in their order. */

#include "transforms/filters.h"

#include "transforms/alphabet.h"
#include "transforms/bcj.h"

unsigned zpz_choose_filters(const uint8_t *block, size_t size)
{
    return (zpz_bcj_x86_suits(block, size) ? FILTER_BCJ_X86 : 0U) |
           (zpz_bcj_arm64_suits(block, size) ? FILTER_BCJ_ARM64 : 0U) |
           (zpz_alphabet_suits(block, size) ? FILTER_ALPHABET : 0U);
}

void zpz_apply_filters(unsigned filters, uint8_t *data, size_t size, size_t position)
{
    if (filters & FILTER_BCJ_X86)
        zpz_bcj_x86(data, size, (uint32_t)position, false);
    if (filters & FILTER_BCJ_ARM64)
        zpz_bcj_arm64(data, size, (uint32_t)position, false);
    if (filters & FILTER_ALPHABET)
        zpz_reorder_alphabet(data, size, false);
}

void zpz_undo_filters(unsigned filters, uint8_t *data, size_t size, size_t position)
{
    if (filters & FILTER_ALPHABET)
        zpz_reorder_alphabet(data, size, true);
    if (filters & FILTER_BCJ_ARM64)
        zpz_bcj_arm64(data, size, (uint32_t)position, true);
    if (filters & FILTER_BCJ_X86)
        zpz_bcj_x86(data, size, (uint32_t)position, true);
}
