/* SPDX-License-Identifier: BSD-2-Clause */
/* The window of docs/spec/container.md, apart from the fields of a block's head. */
#include "reference.h"

#include <stdlib.h>

void open_window(struct ring *ring, unsigned size_code)
{
    require(size_code <= 192, "bad size code of the window");
    *ring = (struct ring){.size = (uint64_t)(8 + size_code % 8) << (7 + size_code / 8)};
}

/* Memory grows with the data, since a window may be far larger than its stream. */
static void add_to_window(struct ring *ring, struct input literals)
{
    uint64_t end = ring->position + size_of(literals);

    require(size_of(literals) <= ring->size, "a block has more literals than the window holds");
    if (ring->position < ring->size && size_of(literals) > 0) {
        uint64_t room = end < ring->size ? end : ring->size;
        uint8_t *grown = room == (size_t)room ? realloc(ring->bytes, (size_t)room) : NULL;

        require(grown != NULL, "out of memory");
        ring->bytes = grown;
    }
    for (; ring->position < end; ring->position++)
        ring->bytes[ring->position % ring->size] = *take(&literals, 1);
}

void check_copies(const struct ring *ring, const struct window_head *head, uint64_t offset,
                  const struct copy *copies, size_t literal_count)
{
    uint64_t literals = 0, copied = 0;
    uint32_t crc = add_number_to_crc(add_number_to_crc(0, offset, 8), head->position, 8);

    for (const struct copy *c = copies; c < copies + head->copy_count; c++) {
        literals += c->literals;
        copied += c->length;
        if (c->source < head->reference_size)
            require(c->source + c->length <= head->reference_size,
                    "a copy reaches past the reference");
        else
            require(c->source - head->reference_size + ring->size >= head->position + literal_count,
                    "a copy comes from outside the window");
        crc = add_number_to_crc(crc, c->literals, 4);
        crc = add_number_to_crc(crc, c->length, 4);
        crc = add_number_to_crc(crc, c->source, 8);
    }
    require(copied == head->copied_size, "bad copied size");
    require(literals <= literal_count, "the copies have too many literals");
    require(crc == head->list_crc, "bad list CRC");
}

struct stretches find_stretches(const struct copy *copies, size_t count, size_t literal_count)
{
    struct stretch *list = zeroed(count + 1, sizeof *list);
    size_t from = 0, position = 0;

    for (size_t i = 0; i < count; i++) {
        list[i] = (struct stretch){from, from + copies[i].literals, position};
        from += copies[i].literals;
        position += copies[i].literals + copies[i].length;
    }
    list[count] = (struct stretch){from, literal_count, position};
    return (struct stretches){list, count + 1};
}

/* Returns the copy's share of the copy sum. */
static uint32_t fill_copy(const struct ring *ring, const struct window_head *head,
                          const struct copy *c, uint8_t *bytes)
{
    uint64_t source = c->source - head->reference_size;

    trace(source < head->position ? "a copy from an earlier block" : "a copy from its own block");
    if (head->reference_size > 0)
        trace("a copy from the window, in a block with a reference");
    if (source >= ring->size)
        trace("a copy from a window that has wrapped");
    for (uint64_t i = 0; i < c->length; i++)
        bytes[i] = ring->bytes[(source + i) % ring->size];
    return add_crc((uint32_t)c->source, bytes, c->length);
}

/* Returns the reference CRC, carried on over this copy. */
static uint32_t fill_from_reference(const struct input *reference, const struct copy *c,
                                    uint8_t *bytes, uint32_t crc)
{
    trace("a copy from the reference");
    for (uint64_t i = 0; i < c->length; i++)
        bytes[i] = reference->at[c->source + i];
    return add_crc(crc, bytes, c->length);
}

void fill_block(struct ring *ring, const struct window_head *head, const struct copy *copies,
                const struct input *reference, struct input literals, uint8_t *block)
{
    uint32_t sum = 0, reference_crc = 0;

    if (head->reference_size > 0) {
        require(reference != NULL, "a reference is needed");
        require(size_of(*reference) == head->reference_size, "wrong size of the reference");
    }
    add_to_window(ring, literals);
    for (const struct copy *c = copies; c < copies + head->copy_count; c++) {
        for (uint64_t i = 0; i < c->literals; i++)
            *block++ = *take(&literals, 1);
        if (c->source < head->reference_size)
            reference_crc = fill_from_reference(reference, c, block, reference_crc);
        else
            sum += fill_copy(ring, head, c, block);
        block += c->length;
    }
    while (size_of(literals) > 0)
        *block++ = *take(&literals, 1);
    require(reference_crc == head->reference_crc, "wrong reference");
    if (head->has_copy_sum) {
        require(sum == head->copy_sum, "bad copy sum");
        trace("a copy sum");
    }
}
