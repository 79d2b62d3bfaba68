/* SPDX-License-Identifier: BSD-2-Clause */
/* The rle method of docs/spec/methods.md. */
#include "reference.h"

#include <string.h>

void decode_rle(struct input in, uint8_t *block, size_t n)
{
    bool literals = true;

    for (size_t done = 0; done < n; literals = !literals) {
        uint64_t length = take_varint(&in) + (literals ? 0 : 4);

        require(length <= n - done, "literals or a run reach past the block");
        if (literals)
            memcpy(block + done, take(&in, length), length);
        else
            memset(block + done, *take(&in, 1), length);
        done += length;
    }
    require(in.at == in.end, "the payload goes on after the block is whole");
}
