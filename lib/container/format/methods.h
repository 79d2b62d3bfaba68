/* SPDX-License-Identifier: BSD-2-Clause */

/* The table of block methods. */

#ifndef ZPZ_CONTAINER_FORMAT_METHODS_H
#define ZPZ_CONTAINER_FORMAT_METHODS_H

#include "methods/method.h"

/* NULL for an id that this version does not know. `stored` has a name and no functions. */
const struct zpz_block_method *zpz_method_of(unsigned id);

/* Whether the method is known, and a stream of this format version may hold it. */
bool zpz_method_exists_in(unsigned id, unsigned version);

bool zpz_method_can_chain(unsigned id);

/* Scratch space for a block of a known method. */
size_t zpz_method_scratch(zpz_direction direction, unsigned id, size_t size);

/* Of the methods that need no working size beyond the data. */
size_t zpz_largest_decode_scratch(size_t size);

/* The most memory for a chain's model. That of `lz77` stays below it, also while it grows. */
size_t zpz_largest_carried_model(void);

#endif
