/* SPDX-License-Identifier: BSD-2-Clause */

/* Mends a file from its parity records. */

#ifndef ZPZ_CONTAINER_SEEK_PARITY_REPAIR_H
#define ZPZ_CONTAINER_SEEK_PARITY_REPAIR_H

#include "container/seek/source.h"

/* Does what zpz_repair_by_parity() describes, apart from the message and memory_wanted. */
struct zpz_fault zpz_mend_file(zpz_parity_repair *file, uint64_t memory_limit,
                               const struct zpz_allocator *allocator);

#endif
