/* SPDX-License-Identifier: BSD-2-Clause */

/*
 * Takes out of a block what is not worth sorting: long repeats, and stretches of noise. What is
 * kept passes through the filters, and is joined.
 */

#ifndef ZPZ_BLOCKSORT_PREPASS_PREPASS_H
#define ZPZ_BLOCKSORT_PREPASS_PREPASS_H

#include "support/cursor.h"
#include "support/memory.h"

/* After `kept` bytes that stay, `length` that go: a copy from `distance` back, or raw if that is 0.
 */
struct zpz_hole {
    uint32_t kept;
    uint32_t length;
    uint32_t distance;
};

struct zpz_sieve {
    struct zpz_hole *holes;
    size_t hole_count;
    size_t kept_size;
    size_t raw_size;
    unsigned filters;
};

/* Sorting codes a shorter repeat about as well, and learns from it too. */
#define HOLE_MIN ((size_t)192)

static inline size_t holes_size(size_t block_size)
{
    return (block_size / HOLE_MIN + 1) * sizeof(struct zpz_hole);
}

/* Fills in a sieve whose holes have their room. The scratch space is that of the sorter. */
void zpz_sieve_plan(struct zpz_sieve *sieve, const uint8_t *block, size_t size, uint8_t *scratch);

/* Writes the kept bytes. */
void zpz_sieve_keep(const struct zpz_sieve *sieve, const uint8_t *block, size_t size,
                    uint8_t *kept);

/* Writes the holes, with the raw bytes. Returns their size, or 0 if they do not fit. */
size_t zpz_sieve_write(const struct zpz_sieve *sieve, const uint8_t *block, uint8_t *out,
                       size_t capacity);

/* Checks the holes of a block of this size and moves past them. Returns false if they are bad. */
bool zpz_sieve_check(struct cursor *holes, size_t size, size_t *kept_size);

/* Rebuilds a block from checked holes, and from its kept bytes, which lie at its end. */
void zpz_sieve_restore(struct cursor holes, unsigned filters, uint8_t *block, size_t size,
                       size_t kept_size);

#endif
