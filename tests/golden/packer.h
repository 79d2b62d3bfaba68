/* SPDX-License-Identifier: BSD-2-Clause */

/* A writer of deflate streams. zlib will not do: some targets lack it, and it never strays. */

#ifndef TESTS_PACKER_H
#define TESTS_PACKER_H

#include "../lib/support/bytes.h"

enum matcher {
    MATCH_AS_LEVEL_6,
    MATCH_AS_LEVEL_1,
    MATCH_AS_LEVEL_9,
    MATCH_FOUR_BYTES,
    MATCH_NOTHING
};

struct packing {
    enum matcher matcher;
    const char *types; /* Of the blocks, in turn: s, f or d, or e for an empty stored one. */
    size_t block_tokens;
    bool strays; /* From what is predicted, in every way that deflate allows. */
};

/* Returns a zlib stream (RFC 1950). */
struct bytes pack_as_zlib(struct bytes plain, struct packing how);

#endif
