/* SPDX-License-Identifier: BSD-2-Clause */

/* A list of copies as plain numbers. */

#include "dedup/copy_list.h"

#include <string.h>

#include "support/cursor.h"

static size_t put_number(uint8_t *out, size_t size, size_t capacity, uint64_t number)
{
    uint8_t bytes[10];
    size_t count = (size_t)(put_varint(bytes, number) - bytes);

    if (size + count <= capacity)
        memcpy(out + size, bytes, count);
    return size + count;
}

size_t zpz_copy_list_encode(struct zpz_copies copies, uint64_t position, uint8_t *out,
                            size_t capacity)
{
    size_t size = put_number(out, 0, capacity, copies.count);

    for (size_t i = 0; i < copies.count; i++) {
        position += copies.items[i].literals;
        size = put_number(out, size, capacity, copies.items[i].literals);
        size = put_number(out, size, capacity, copies.items[i].length);
        size = put_number(out, size, capacity, position - copies.items[i].source);
    }
    return size;
}

uint64_t zpz_copy_list_count(const uint8_t *in, size_t size)
{
    struct cursor cursor = {.data = in, .size = size};

    return cursor_varint(&cursor);
}

bool zpz_copy_list_decode(const uint8_t *in, size_t size, uint64_t position, size_t decoded_size,
                          struct zpz_decoded_copies *copies)
{
    struct cursor cursor = {.data = in, .size = size};
    uint64_t count = cursor_varint(&cursor);

    copies->count = copies->copied = 0;
    copies->least_source = UINT64_MAX;
    if (count > copies->capacity)
        return false;
    while (copies->count < count) {
        uint64_t literals = cursor_varint(&cursor);
        uint64_t length = cursor_varint(&cursor);
        uint64_t distance = cursor_varint(&cursor);

        position += literals;
        if (literals > decoded_size || length == 0 || length > decoded_size - literals ||
            distance < length || distance > position)
            return false;
        decoded_size -= (size_t)(literals + length);
        copies->items[copies->count++] =
            (struct zpz_copy){(uint32_t)literals, (uint32_t)length, position - distance};
        copies->copied += (size_t)length;
        copies->least_source = min_u64(copies->least_source, position - distance);
    }
    return cursor_is_good(&cursor);
}
