/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Forged streams with random copies. They do not depend on what the match finder finds, and the
 * block that stores each byte is known.
 */

#ifndef TESTS_PATCHWORK_H
#define TESTS_PATCHWORK_H

#include "forge.h"

#define PATCH_SIZE      ((size_t)1024)
#define PATCH_COUNT_MAX 200

struct patchwork {
    struct bytes coded;
    struct bytes data;
    struct bytes origins; /* For each byte of the data, the number of the block that stores it. */
    size_t block_count;
    size_t positions[PATCH_COUNT_MAX + 1]; /* Of each block, and of what follows the last. */
};

/*
 * Blocks of PATCH_SIZE bytes. Every seventh has no literals, and every fifth is outside the window.
 * The first has no copies.
 */
struct patchwork patchwork_new(struct lie lie, size_t block_count, unsigned window_code,
                               uint64_t seed);
void patchwork_free(struct patchwork *patchwork);

/* Whether damage to this block costs the byte at this offset. */
bool patchwork_depends(const struct patchwork *patchwork, size_t offset, size_t block);

/* As forge_window_block(), with the list that the library's coder makes of these copies. */
void forge_copies(struct forge *forge, struct bytes data, const struct forged_copy *copies,
                  size_t count);

#endif
