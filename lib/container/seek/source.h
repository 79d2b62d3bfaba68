/* SPDX-License-Identifier: BSD-2-Clause */

/* Reading from a reader's source. */

#ifndef ZPZ_CONTAINER_SEEK_SOURCE_H
#define ZPZ_CONTAINER_SEEK_SOURCE_H

#include <zpz/reader.h>

#include "support/source.h"

/* The stretch of a source that a buffer holds, so that small records share a read. */
struct zpz_buffered_span {
    uint64_t start;
    size_t size;
};

/* Fills the buffer, unless it has enough for any head at the position, or all up to the stop. */
struct zpz_fault zpz_source_peek(const zpz_source *source, struct zpz_buffered_span *held,
                                 uint8_t *buffer, size_t capacity, uint64_t position, uint64_t stop,
                                 const uint8_t **data, size_t *size);

#endif
