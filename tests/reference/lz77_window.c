/* SPDX-License-Identifier: BSD-2-Clause */
/* The sequences of docs/spec/lz77.md, whichever way they are coded. */
#include "reference.h"

#include <string.h>

struct window empty_window(uint8_t *bytes, size_t end)
{
    return (struct window){.bytes = bytes, .end = end, .repeats = {1, 1, 1}};
}

size_t left_in_block(const struct window *window)
{
    return window->end - window->position;
}

/* The first repeat is 1 or has been used, so it lies within a window that is not empty. */
uint8_t expected_byte(const struct window *window)
{
    return window->bytes[window->position - window->repeats[0]];
}

void add_literals(struct window *window, const uint8_t *literals, uint64_t count)
{
    require(count <= left_in_block(window), "literals reach past the block");
    memcpy(window->bytes + window->position, literals, count);
    window->position += count;
}

void name_repeat(struct window *window, unsigned place)
{
    uint64_t distance = window->repeats[place];

    for (; place > 0; place--)
        window->repeats[place] = window->repeats[place - 1];
    window->repeats[0] = distance;
}

void name_new_distance(struct window *window, uint64_t distance)
{
    window->repeats[2] = distance;
    name_repeat(window, 2);
}

void add_match(struct window *window, uint64_t length)
{
    uint64_t distance = window->repeats[0];

    require(distance >= 1 && distance <= window->position, "bad distance of a match");
    require(length <= left_in_block(window), "a match reaches past the block");
    for (; length > 0; length--, window->position++)
        window->bytes[window->position] = window->bytes[window->position - distance];
}
