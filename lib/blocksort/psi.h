/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * The psi array, the inverse of the LF mapping. It leads from each row to the row of the next
 * shorter suffix, so that following it spells the text forward.
 */

#ifndef ZPZ_BLOCKSORT_PSI_H
#define ZPZ_BLOCKSORT_PSI_H

#include "parallel/team.h"
#include "support/memory.h"

/* Up to this size an entry has room for its row's first byte, below the next row. */
#define PACKED_SIZE_MAX ((size_t)1 << 24)

/*
 * Fills `size` entries, and ends[b] with the row after the last that starts with byte b. The last
 * suffix leads back to `text_row`, so the entries are a permutation whatever the bytes are.
 */
void zpz_bwt_psi(const uint8_t *transform, size_t size, uint32_t text_row, uint32_t *entries,
                 uint32_t ends[256], struct zpz_team *team);

#endif
