/* SPDX-License-Identifier: BSD-2-Clause */

/* Puts a block's literals together from their unpacked form. */

#ifndef ZPZ_DEFLATE_REBUILDER_H
#define ZPZ_DEFLATE_REBUILDER_H

#include "deflate/corrections/corrections.h"

/* What a block's literals are taken apart into. Each of the three has BLOCK_SLACK after it. */
struct unpacked_form {
    uint8_t *plain; /* The plain data of all fragments, joined. */
    size_t plain_size;
    const uint8_t *other; /* The bytes that are in no fragment. */
    size_t other_size;
    const uint8_t *corrections;
    size_t corrections_size;
};

/* The large state that both directions need. */
struct zpz_deflate_workspace {
    struct zpz_corrections corrections;
    struct zpz_deflate_predictor predictor;
    struct token tokens[PART_TOKENS_MAX];
};

/*
 * Writes exactly `size` bytes, and may store up to BLOCK_SLACK more. It changes the plain data.
 * Safe on any bytes: returns false if they do not make up that size.
 */
bool zpz_deflate_rebuild(const struct unpacked_form *form, struct zpz_deflate_workspace *workspace,
                         uint8_t *out, size_t size);

#endif
