/* SPDX-License-Identifier: BSD-2-Clause */

/* Names LMS substrings by hashing, which suits the usual text, in which few are distinct. */

#ifndef ZPZ_BLOCKSORT_SAIS_LMS_HASH_H
#define ZPZ_BLOCKSORT_SAIS_LMS_HASH_H

#include "blocksort/sais/lms.h"

/*
 * Replaces each of the `count` LMS positions by the rank of its substring, and returns the number
 * of ranks. Returns 0, with the positions overwritten, if the table fills up or has too many
 * collisions.
 */
size_t zpz_name_lms_by_hashing(const uint8_t *text, size_t size, uint32_t *lms, size_t count,
                               uint8_t *scratch, size_t scratch_size);

#endif
