/* SPDX-License-Identifier: BSD-2-Clause */

/* Buffers the reads of a source, so that small records share one. */

#include "container/seek/source.h"

#include "container/format/record.h"

struct zpz_fault zpz_source_peek(const zpz_source *source, struct zpz_buffered_span *held,
                                 uint8_t *buffer, size_t capacity, uint64_t position, uint64_t stop,
                                 const uint8_t **data, size_t *size)
{
    uint64_t left = stop - position;

    if (position < held->start ||
        position + min_u64(RECORD_HEAD_MAX, left) > held->start + held->size) {
        *held = (struct zpz_buffered_span){position, clamp_size(capacity, left)};
        TRY(zpz_source_read(source, buffer, held->size, position));
    }

    size_t passed = (size_t)(position - held->start);

    *data = buffer + passed;
    *size = held->size - passed;
    return NO_FAULT;
}
