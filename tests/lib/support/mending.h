/* SPDX-License-Identifier: BSD-2-Clause */

/* The functions of repair, on a file in memory. */

#ifndef TESTS_MENDING_H
#define TESTS_MENDING_H

#include <zpz/reader.h>

#include "bytes.h"

struct mending {
    zpz_status status;
    uint64_t sound_size;
    uint64_t memory_wanted;
    size_t writes;
};

/* The file grows by a write at or across its end. The options may be NULL. */
struct mending mend(struct bytes *file, const zpz_options *options);

int shows_parity(struct bytes file);

/* What zpz_repair_fd() makes of this content, with that status. */
struct bytes repaired(struct bytes content, zpz_status wanted);

#endif
