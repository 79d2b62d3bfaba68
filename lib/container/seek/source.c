/* SPDX-License-Identifier: BSD-2-Clause */

/* Calls a source's read_at until all bytes are there, and checks each count that it returns. */

#include "container/seek/source.h"

#include "container/format/record.h"

struct zpz_fault zpz_source_read(const zpz_source *source, uint8_t *buffer, size_t size,
                                 uint64_t position)
{
    for (size_t done = 0; done < size;) {
        ptrdiff_t count =
            source->read_at(source->handle, buffer + done, size - done, position + done);

        if (count < 0 || (size_t)count > size - done)
            return fault_of(ZPZ_E_IO, "the input cannot be read");
        if (count == 0)
            return fault_of(ZPZ_E_TRUNCATED, "unexpected end of input: the file has shrunk");
        done += (size_t)count;
    }
    return NO_FAULT;
}

struct zpz_fault zpz_source_look(const zpz_source *source, struct zpz_buffered_span *held,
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
