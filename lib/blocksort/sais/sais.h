/* SPDX-License-Identifier: BSD-2-Clause */

/* SA-IS in its general form. Both functions work in `space`, and write nothing else. */

#ifndef ZPZ_BLOCKSORT_SAIS_SAIS_H
#define ZPZ_BLOCKSORT_SAIS_SAIS_H

#include "blocksort/sais/lms.h"
#include "parallel/team.h"

/* Prefetching reads this many words past either end of the space. */
#define SORT_MARGIN ((size_t)128)

/*
 * Writes the rank of each LMS substring, in text order, to the last words of the space. Returns the
 * number of distinct ones. The space has at least size + 1024 words.
 */
size_t zpz_name_lms_by_induction(const uint8_t *text, size_t size, uint32_t *space,
                                 size_t space_size);

/*
 * Puts the suffix array of a string of symbols below `alphabet` at the start of the space. Returns
 * false if that is too small, which 3 * size + 2 words never are.
 */
bool zpz_sort_suffixes(const uint32_t *text, size_t size, size_t alphabet, uint32_t *space,
                       size_t space_size, struct zpz_team *team);

#endif
