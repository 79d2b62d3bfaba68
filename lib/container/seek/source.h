/* SPDX-License-Identifier: BSD-2-Clause */

/* Reading from a reader's source. */

#ifndef ZPZ_CONTAINER_SEEK_SOURCE_H
#define ZPZ_CONTAINER_SEEK_SOURCE_H

#include <zpz/reader.h>

#include "support/codec.h"

/* Reads exactly `size` bytes. */
struct zpz_fault zpz_source_read(const zpz_source *source, uint8_t *buffer, size_t size,
                                 uint64_t position);

#endif
