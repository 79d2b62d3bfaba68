/* SPDX-License-Identifier: BSD-2-Clause */
/* Reading bytes, numbers and bits, and giving up. */
#include "reference.h"

#include <stdio.h>
#include <stdlib.h>

_Noreturn void fail(const char *message)
{
    fprintf(stderr, "%s\n", message);
    fflush(stdout);
    _Exit(1); /* not exit(), where a leak checker would add to the message */
}

void *zeroed(size_t count, size_t size)
{
    void *memory = calloc(count ? count : 1, size);

    require(memory != NULL, "out of memory");
    return memory;
}

const uint8_t *take(struct input *in, uint64_t size)
{
    require(size <= size_of(*in), "the input or a payload ends too soon");
    in->at += size;
    return in->at - size;
}

struct input take_input(struct input *in, uint64_t size)
{
    const uint8_t *bytes = take(in, size);

    return (struct input){bytes, bytes + size};
}

uint64_t take_number(struct input *in, unsigned size)
{
    const uint8_t *bytes = take(in, size);
    uint64_t value = 0;

    for (unsigned i = 0; i < size; i++)
        value |= (uint64_t)bytes[i] << 8 * i;
    return value;
}

uint64_t take_varint(struct input *in)
{
    uint64_t value = 0;

    for (unsigned i = 0; i < 9; i++) {
        uint64_t byte = take_number(in, 1);

        value |= (byte & 0x7F) << 7 * i;
        if (byte < 0x80) {
            require(byte != 0 || i == 0, "a varint ends with 0");
            return value;
        }
    }
    fail("a varint is too long");
}

unsigned take_bits(struct bits *in, unsigned count)
{
    unsigned value = 0;

    for (unsigned i = 0; i < count; i++, in->taken++) {
        require(in->taken / 8 < size_of(in->bytes), "a payload ends too soon");
        value = 2 * value + (in->bytes.at[in->taken / 8] >> (7 - in->taken % 8) & 1);
    }
    return value;
}

unsigned take_low_bits_first(struct bits *in, unsigned count)
{
    unsigned value = 0;

    for (unsigned i = 0; i < count; i++, in->taken++) {
        require(in->taken / 8 < size_of(in->bytes), "a payload ends too soon");
        value |= (in->bytes.at[in->taken / 8] >> in->taken % 8 & 1u) << i;
    }
    return value;
}

void skip_bits(struct input *in, uint64_t count)
{
    take(in, (count + 7) / 8);
}
