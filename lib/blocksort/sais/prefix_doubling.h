/* SPDX-License-Identifier: BSD-2-Clause */

/* Suffix sorting by prefix doubling, which suits a string with many distinct symbols. */

#ifndef ZPZ_BLOCKSORT_SAIS_PREFIX_DOUBLING_H
#define ZPZ_BLOCKSORT_SAIS_PREFIX_DOUBLING_H

#include "parallel/team.h"

/*
 * As zpz_sort_suffixes(). Also returns false, after linear work, if groups shrink too slowly. That
 * may depend on the team. But it needs more space than SA-IS does, so whether a string can be
 * sorted at all does not.
 */
bool zpz_sort_suffixes_by_doubling(const uint32_t *text, size_t size, size_t alphabet,
                                   uint32_t *space, size_t space_size, struct zpz_team *team);

#endif
