/* SPDX-License-Identifier: BSD-2-Clause */

/* Verifies a block's CRC without decoding it. */

#ifndef ZPZ_CONTAINER_SEEK_BLOCK_CHECK_H
#define ZPZ_CONTAINER_SEEK_BLOCK_CHECK_H

#include "container/seek/file_index.h"

/* The status is ZPZ_E_UNSUPPORTED if the block's head has no literal CRC. */
struct zpz_fault zpz_check_coded_block(const struct zpz_index_entry *entry,
                                       const zpz_source *source);

#endif
