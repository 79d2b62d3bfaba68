/* SPDX-License-Identifier: BSD-2-Clause */

/* Makes a tar, or a plain join, of members that a tape describes. */

#ifndef TESTS_FUZZ_MEMBERS_H
#define TESTS_FUZZ_MEMBERS_H

#include "fuzz.h"

/* The bytes of tape that describe one member. */
#define MEMBER_CHOICES_SIZE ((size_t)16)

struct packing {
    bool is_tar;
    bool has_end;      /* A tar's two sectors of zeros. */
    size_t first_size; /* If not 0, a member of so many zeros, which code quickly, comes first. */
    size_t block_size; /* Some members end near a multiple of it. */
    size_t size_max;   /* The data is cut there. */
};

struct members {
    struct bytes data; /* The caller frees it. */
    size_t first_edit; /* Where the first edited member starts, or 0. */
};

struct members tape_members(struct bytes tape, struct packing packing);

#endif
