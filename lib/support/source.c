/* SPDX-License-Identifier: BSD-2-Clause */

/* Calls a source's read_at until all bytes are there, and checks each count that it returns. */

#include "support/source.h"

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
