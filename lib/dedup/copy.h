/* SPDX-License-Identifier: BSD-2-Clause */

/* What deduplication makes of a block: literals, and between them copies of earlier literals. */

#ifndef ZPZ_DEDUP_COPY_H
#define ZPZ_DEDUP_COPY_H

#include "support/system/compiler.h"

/*
 * So many literals, and then `length` bytes from the window. The source is a window position: the
 * number of literals that came before it in the stream.
 */
struct zpz_copy {
    uint32_t literals;
    uint32_t length;
    uint64_t source;
};

/* In the order of the data. Any literals after the last copy end the block. */
struct zpz_copies {
    const struct zpz_copy *items;
    size_t count;
};

#endif
